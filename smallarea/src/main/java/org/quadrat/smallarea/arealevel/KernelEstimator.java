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
 * The kernel is a product of Gaussians, with bandwidths by leave-one-out. A is the mean squared residual less the mean
 * sampling variance, or 0. The time grows as the square of the number of areas.
 */
public final class KernelEstimator extends AreaModel {
    private KernelEstimator() {}

    public static KernelEstimator create() {
        return new KernelEstimator();
    }

    @Override
    AreaPrediction predict(AreaData data) {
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
        double[] smooth = Vectors.of(data.size(), row -> Vectors.dot(weights(data, x, widths, row, -1), data.y));
        double[] residuals = Vectors.of(m, k -> data.y[k] - smooth[data.sampled[k]]);
        double a = Math.max(0, Vectors.dot(residuals, residuals) / m - Vectors.mean(data.psi));
        double varianceOfA = 2 * Vectors.sum(m, k -> Vectors.square(a + data.psi[k])) / m / m;
        int[] places = data.placeInSample();
        double[] gamma = Vectors.of(data.size(), row -> places[row] < 0 ? 0 : a / (a + data.psi[places[row]]));
        double[] mse = Vectors.of(data.size(), row -> {
            double[] w = weights(data, x, widths, row, -1);
            double g3 = places[row] < 0 ? 0 : varianceOfA / (a + data.psi[places[row]]);
            return (1 - gamma[row]) * a
                    + Vectors.square(1 - gamma[row]) * (Vectors.sum(m, k -> w[k] * w[k] * (a + data.psi[k])) + 2 * g3);
        });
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
                Vectors.of(m, k -> residuals[k] / Math.sqrt(a + data.psi[k])),
                best.converged(),
                List.of(
                        Notice.approximation(
                                "The MSE leaves out the smoother's bias, which is largest at the edges of the covariates' range.")));
        return new AreaPrediction(
                Vectors.of(
                        data.size(), row -> smooth[row] + (places[row] < 0 ? 0 : gamma[row] * residuals[places[row]])),
                Vectors.of(data.size(), row -> (1 - gamma[row]) * a),
                mse,
                fit,
                AreaPrediction.independent(data, smooth, a));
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
