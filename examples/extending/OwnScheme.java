import java.io.Serializable;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.evaluation.Evaluation;
import org.quadrat.design.evaluation.PreparedDesign;
import org.quadrat.design.evaluation.Score;
import org.quadrat.io.Tables;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.VarianceForm;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Scheme;

/** Adds Bernoulli sampling as a selection scheme, estimates from one sample, and evaluates the scheme. */
public class OwnScheme {
    /** Takes each unit independently with the same probability, so that the sample size is random. */
    record Bernoulli(int frameSize, double probability) implements Scheme, Serializable {
        @Override
        public Sample draw(RandomStreams random) {
            var generator = random.generator();
            int[] units = IntStream.range(0, frameSize)
                    .filter(unit -> generator.nextDouble() < probability)
                    .toArray();
            Stage stage = Stage.ofUnits(units.length)
                    .withProbabilities(Arrays.stream(units).mapToDouble(unit -> probability).toArray());
            double[] weights = Arrays.stream(units).mapToDouble(unit -> 1 / probability).toArray();
            return Sample.of(units, SurveyDesign.of(weights, List.of(stage)).with(VarianceForm.poisson()));
        }
    }

    public static void main(String[] arguments) throws Exception {
        double[] price = Tables.read(Path.of("examples/lucas/population.csv")).numbers("price");
        int n = 500;
        double p = (double) n / price.length;
        Scheme scheme = new Bernoulli(price.length, p);

        Sample sample = scheme.draw(RandomStreams.of(1));
        double variance = sample.observeFrame(price).total().variance();
        double expected = Arrays.stream(sample.units())
                .mapToDouble(unit -> (1 - p) * Math.pow(price[unit] / p, 2))
                .sum();
        if (!(Math.abs(variance / expected - 1) < 1e-9)) {
            throw new AssertionError("The total's variance should be " + expected + ", but is " + variance);
        }

        PreparedDesign design = PreparedDesign.of("bernoulli", price.length, n, scheme);
        Evaluation evaluation =
                Evaluation.of(List.of(design), "bernoulli", price, 2000, RandomStreams.of(1), Execution.standard());
        double simple = Arrays.stream(price)
                        .map(value -> Math.pow(value - evaluation.trueMean(), 2))
                        .sum()
                / (price.length - 1)
                * (1 - p)
                / n;
        Score score = evaluation.scores().get(0);
        System.out.println("MSE over simple random: " + score.mse() / simple + "; coverage: " + score.coverage());
        if (!(Math.abs(score.mse() / simple - 1) < 0.12 && Math.abs(score.coverage() - 0.95) < 0.02)) {
            throw new AssertionError("The mean should be as precise as a simple random sample's: " + score);
        }
    }
}
