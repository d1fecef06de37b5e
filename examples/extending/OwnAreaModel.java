import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.io.Tables;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.arealevel.AreaData;
import org.quadrat.smallarea.arealevel.AreaModel;
import org.quadrat.smallarea.arealevel.AreaPrediction;
import org.quadrat.smallarea.comparison.EstimatorComparison;

/** Adds a small-area model, then bootstraps it, benchmarks it, and compares it with the built-in estimators. */
public class OwnAreaModel {
    /** Shrinks each direct estimate towards the mean of all, with the area variance estimated by moments. */
    static final class TowardsTheMean extends AreaModel {
        @Override
        protected AreaPrediction predict(AreaData data) {
            int[] rows = data.sampledRows();
            double[] y = data.responses();
            double[] psi = data.samplingVariances();
            double mean = Arrays.stream(y).average().orElseThrow();
            double variance = Arrays.stream(y).map(value -> Math.pow(value - mean, 2)).sum() / (y.length - 1);
            double areaVariance = Math.max(0, variance - Arrays.stream(psi).average().orElseThrow());
            double[] synthetic = new double[data.size()];
            Arrays.fill(synthetic, mean);
            double[] estimates = synthetic.clone();
            for (int k = 0; k < rows.length; k++) {
                estimates[rows[k]] += areaVariance / (areaVariance + psi[k]) * (y[k] - mean);
            }
            return AreaPrediction.of(estimates).withBootstrap(synthetic, areaVariance);
        }
    }

    public static void main(String[] arguments) throws Exception {
        RandomStreams random = RandomStreams.of(1);
        AreaModel model = new TowardsTheMean();
        Table counties = Tables.read(Path.of("examples/fars/oranges.csv"));
        double[] holdings = counties.numbers("holdings");
        double total = Arrays.stream(counties.numbers("census_total")).sum();
        AreaData data = AreaData.of(counties, "county", Formula.parse("direct ~ 1"), "variance");
        AreaEstimates estimates = model.estimate(data, 200, random, Execution.standard()).benchmarked(holdings, total);
        System.out.println(estimates.areas().get(0));
        double sum = IntStream.range(0, holdings.length)
                .mapToDouble(d -> holdings[d] * estimates.areas().get(d).estimate())
                .sum();
        if (!(Math.abs(sum / total - 1) < 1e-12)) {
            throw new AssertionError("The benchmarked estimates should add up to " + total + ", not " + sum);
        }

        // The cubic mean is almost flat, so the best possible MSE is near that with A = 0.25 and psi = 0.1 known.
        double best = 0.25 * 0.1 / (0.25 + 0.1);
        var scores = EstimatorComparison.published(EstimatorComparison.MeanFunction.CUBIC, random)
                .withModel("towards-the-mean", model, 50)
                .run(List.of(EstimatorComparison.Estimator.DIRECT), 400, random, Execution.standard());
        scores.forEach(score -> System.out.println(score.label() + ": " + score.averageSquaredError()));
        var own = scores.get(1);
        if (!(Math.abs(own.averageSquaredError() / best - 1) < 0.05 && own.mseAbsoluteRelativeBias() < 0.1)) {
            throw new AssertionError("The MSE should be near " + best + ", and the bootstrap should find it: " + own);
        }
    }
}
