package org.quadrat.smallarea.arealevel;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.ModelFit;

/**
 * Mukhopadhyay and Maiti's (2004) estimator: Fay–Herriot with a Nadaraya–Watson smoother in place of the regression.
 * The kernel is a product of Gaussians, with bandwidths by leave-one-out. The time grows as the square of the number of
 * areas.
 *
 * <p>Each area is smoothed from the others, since one that helps to fit itself hides its own effect. The smoother then
 * misses the area's true value with variance V = A + Σw²(A + ψ), and A makes the mean of V + ψ equal the mean squared
 * residual, or is 0. The direct estimate has the weight γ = V/(V + ψ), and the MSE is γψ + 2·g3.
 */
public final class KernelEstimator extends AreaModel {
    private KernelEstimator() {}

    public static KernelEstimator create() {
        return new KernelEstimator();
    }

    @Override
    protected AreaPrediction predict(AreaData data) {
        double[][] all = data.predictors.columns();
        int[] varying = IntStream.range(0, all.length)
                .filter(c -> Vectors.min(all[c]) < Vectors.max(all[c]))
                .toArray();
        if (varying.length == 0) {
            throw new InputException("The kernel estimator needs at least one covariate.", "formula");
        }
        double[][] x = Arrays.stream(varying).mapToObj(c -> all[c]).toArray(double[][]::new);
        double[] spreads = Arrays.stream(x)
                .mapToDouble(column -> Math.sqrt(Vectors.variance(column)))
                .toArray();
        int m = data.y.length;
        UnaryOperator<double[]> bandwidths = logs -> Vectors.of(x.length, c -> spreads[c] * Math.exp(logs[c]));
        ToDoubleFunction<double[]> error = logs -> {
            double[] widths = bandwidths.apply(logs);
            return Vectors.sum(
                    m,
                    k -> Vectors.square(data.y[k] - Vectors.dot(weights(data, x, widths, data.sampled[k], k), data.y)));
        };
        double[] start = IntStream.rangeClosed(-5, 4)
                .mapToObj(k -> Vectors.of(x.length, c -> k / 2.0))
                .min(Comparator.comparingDouble(error))
                .orElseThrow();
        Minimiser.Minimum best = Minimiser.minimise(
                error, start, Vectors.of(x.length, c -> -4), Vectors.of(x.length, c -> 4), 0.3, 0.01);
        double[] widths = bandwidths.apply(best.point());
        int[] places = data.placeInSample();
        double[] smooth = new double[data.size()];
        double[] squaredWeights = new double[data.size()];
        double[] noise = new double[data.size()];
        for (int row = 0; row < smooth.length; row++) {
            double[] w = weights(data, x, widths, row, places[row]);
            smooth[row] = Vectors.dot(w, data.y);
            squaredWeights[row] = Vectors.dot(w, w);
            noise[row] = Vectors.sum(m, k -> w[k] * w[k] * data.psi[k]);
        }
        double[] residuals = Vectors.of(m, k -> data.y[k] - smooth[data.sampled[k]]);
        // The bandwidths were tuned to these residuals, which Akaike's final prediction error allows for.
        double squares = Vectors.dot(residuals, residuals) * (m + x.length) / (m - x.length);
        double a = Math.max(
                0,
                (squares - Vectors.sum(data.psi) - Vectors.sum(Vectors.select(noise, data.sampled)))
                        / (m + Vectors.sum(Vectors.select(squaredWeights, data.sampled))));
        double[] miss = Vectors.of(data.size(), row -> a * (1 + squaredWeights[row]) + noise[row]);
        double[] total = Vectors.of(m, k -> miss[data.sampled[k]] + data.psi[k]);
        double varianceOfMiss = 2 * Vectors.dot(total, total) / m / m;
        double[] gamma = Vectors.of(data.size(), row -> places[row] < 0 ? 0 : miss[row] / total[places[row]]);
        double[] mse = Vectors.of(
                data.size(),
                row -> (1 - gamma[row]) * miss[row]
                        + (places[row] < 0
                                ? 0
                                : 2 * Vectors.square(1 - gamma[row]) * varianceOfMiss / total[places[row]]));

        Map<String, Double> parameters = new LinkedHashMap<>(Map.of("area_variance", a));
        IntStream.range(0, x.length)
                .forEach(c ->
                        parameters.put("bandwidth_" + data.predictors.names().get(varying[c]), widths[c]));
        ModelFit fit = ModelFit.of(
                List.of(),
                new double[0],
                new double[0],
                parameters,
                Vectors.select(smooth, data.sampled),
                Vectors.of(m, k -> residuals[k] / Math.sqrt(total[k])),
                best.converged(),
                List.of(
                        Notice.approximation(
                                "The MSE holds the smoother's average bias. At the edges of the covariates' range, the bias is larger.")));
        return new AreaPrediction(
                Vectors.of(
                        data.size(), row -> smooth[row] + (places[row] < 0 ? 0 : gamma[row] * residuals[places[row]])),
                Vectors.of(data.size(), row -> (1 - gamma[row]) * a),
                mse,
                fit,
                AreaPrediction.independent(smooth, a));
    }

    /** The sampled areas' weights at a row, without the one left out. The nearest has weight even when all are far. */
    private static double[] weights(AreaData data, double[][] x, double[] widths, int row, int leftOut) {
        double[] weights = new double[data.sampled.length];
        for (int c = 0; c < x.length; c++) {
            for (int k = 0; k < weights.length; k++) {
                weights[k] += k == leftOut
                        ? Double.POSITIVE_INFINITY
                        : Vectors.square((x[c][data.sampled[k]] - x[c][row]) / widths[c]) / 2;
            }
        }
        double nearest = Vectors.min(weights);
        double[] kernel = Vectors.of(weights.length, k -> Math.exp(nearest - weights[k]));
        double total = Vectors.sum(kernel);
        return Vectors.of(kernel.length, k -> kernel[k] / total);
    }
}
