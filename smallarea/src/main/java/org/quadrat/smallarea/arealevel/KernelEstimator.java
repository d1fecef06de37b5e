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
 * Mukhopadhyay and Maiti's (2004) estimator, which is Fay–Herriot with a Nadaraya–Watson smoother in place of the
 * regression. The kernel is a product of Gaussians, whose bandwidths minimise the leave-one-out error. The time grows
 * as the square of the number of areas.
 *
 * <p>Each area is smoothed from the other areas only, since an area that helped to fit itself would hide its own
 * effect. With the smoother's weights w, its error for the area's true value has the variance V = A + Σw²(A + ψ). The
 * area variance A is chosen so that the mean of V + ψ equals the mean squared residual, and is 0 if that would make it
 * negative. The direct estimate then has the weight γ = V/(V + ψ), and the MSE is γψ + 2·g3, where g3 allows for the
 * estimation of V. At the edges of the covariates' range the smoother is more biased than this MSE shows.
 */
public final class KernelEstimator extends AreaModel {
    private KernelEstimator() {}

    /** Returns the estimator, which needs data with at least one covariate that varies. */
    public static KernelEstimator create() {
        return new KernelEstimator();
    }

    @Override
    boolean isBest() {
        return true;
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
        // The bandwidths were tuned to these residuals, which makes them too small. Akaike's final prediction error
        // corrects for that, counting each bandwidth as one parameter.
        double squares = Vectors.dot(residuals, residuals) * (m + x.length) / (m - x.length);
        double a = Math.max(
                0,
                (squares - Vectors.sum(data.psi) - Vectors.sum(Vectors.select(noise, data.sampled)))
                        / (m + Vectors.sum(Vectors.select(squaredWeights, data.sampled))));
        double[] smootherMse = Vectors.of(data.size(), row -> a * (1 + squaredWeights[row]) + noise[row]);
        double[] total = Vectors.of(m, k -> smootherMse[data.sampled[k]] + data.psi[k]);
        double varianceOfSmootherMse = 2 * Vectors.dot(total, total) / m / m;
        double[] gamma = Vectors.of(data.size(), row -> places[row] < 0 ? 0 : smootherMse[row] / total[places[row]]);
        double[] mse = Vectors.of(
                data.size(),
                row -> (1 - gamma[row]) * smootherMse[row]
                        + (places[row] < 0
                                ? 0
                                : 2 * Vectors.square(1 - gamma[row]) * varianceOfSmootherMse / total[places[row]]));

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

    /**
     * Returns the smoother's weights of the sampled areas at a row, giving none to the area at position {@code
     * leftOut}. The exponents are taken relative to the nearest area's, so that the weights cannot all underflow.
     */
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
