import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.io.Tables;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.estimation.Statistic;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Selection;

/** Estimates a geometric mean, with its standard error found in three ways. */
public class OwnStatistic {
    static double geometricMean(double[] y, double[] w, int[] rows) {
        double logs = IntStream.range(0, y.length).mapToDouble(i -> w[i] * Math.log(y[i])).sum();
        return Math.exp(logs / Arrays.stream(w).sum());
    }

    /** The derivative of the geometric mean G by a row's weight is G times log(y / G) over the sum of weights. */
    static double[] influence(double[] y, double[] w, int[] rows) {
        double mean = geometricMean(y, w, rows);
        double size = Arrays.stream(w).sum();
        return Arrays.stream(y).map(value -> mean * Math.log(value / mean) / size).toArray();
    }

    public static void main(String[] arguments) throws Exception {
        double[] price = Tables.read(Path.of("examples/lucas/population.csv")).numbers("price");
        Sample sample = Selection.simpleRandom().scheme(price.length, 400).draw(RandomStreams.of(1));
        double[] y = Arrays.stream(sample.units()).mapToDouble(unit -> price[unit]).toArray();

        Statistic valueOnly = Statistic.of(OwnStatistic::geometricMean);
        Estimate analytic =
                sample.observe(y).estimate(Statistic.of(OwnStatistic::geometricMean, OwnStatistic::influence));
        Estimate numerical = sample.observe(y).estimate(valueOnly);
        Estimate jackknife = Replicates.jackknife(sample.design()).observe(y).estimate(valueOnly);
        System.out.println("Geometric mean price: " + analytic);

        Estimate logs = sample.observe(Arrays.stream(y).map(Math::log).toArray()).mean();
        double deltaMethod = Math.exp(logs.value()) * logs.standardError();
        check(analytic, deltaMethod, 1e-9);
        check(numerical, deltaMethod, 1e-6);
        check(jackknife, deltaMethod, 0.01);
    }

    static void check(Estimate estimate, double standardError, double tolerance) {
        if (!(Math.abs(estimate.standardError() / standardError - 1) < tolerance)) {
            throw new AssertionError("The standard error should be " + standardError + ": " + estimate);
        }
    }
}
