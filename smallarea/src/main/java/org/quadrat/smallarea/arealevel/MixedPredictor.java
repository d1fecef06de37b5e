package org.quadrat.smallarea.arealevel;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.smallarea.internal.Dense;

/**
 * Computes the EBLUP and its analytic MSE at given parameters.
 *
 * <p>Let G be the covariance of the effects, Ψ that of the sampling errors, and V = G + Ψ over the sampled rows. Row i
 * gives the residuals the weights b = V⁻¹G_i, and its error involves the effects through the contrast a = e_i − b.
 *
 * <p>The MSE is g1 + g2 + 2·g3 − g4. The term g1 is the error with known parameters, g2 comes from estimating the
 * coefficients, and g3 from estimating G's parameters. The term g4 = ½ΣΣ I^kl·a'G_kl·a is that of Singh, Shukla and
 * Kundu (2005), where I^kl is an element of the inverse information and G_kl a second derivative of G. All derivatives
 * of G are central differences.
 */
final class MixedPredictor {
    private final AreaData data;
    private final EffectCovariance effects;
    private final double[] theta;
    private final boolean restricted;
    private final double[] steps;
    private final int[] everyRow;
    private final DMatrixRMaj covariance;
    private final DMatrixRMaj inverse;
    private final DMatrixRMaj weights;
    private final LeastSquares trend;
    private final double[] coefficients;
    private final double[] whitenedResiduals;

    /** The matrix V⁻¹X(X'V⁻¹X)⁻¹X'V⁻¹. Subtracting it from V⁻¹ gives REML's projection P. */
    private final DMatrixRMaj explained;

    MixedPredictor(
            AreaData data,
            EffectCovariance effects,
            double[] theta,
            DMatrixRMaj errors,
            boolean restricted,
            double[] units) {
        this.data = data;
        this.effects = effects;
        this.theta = theta;
        this.restricted = restricted;
        steps = Vectors.of(
                theta.length, k -> !effects.isVariance(k) ? 1e-4 : 1e-3 * (theta[k] > 0 ? theta[k] : units[k]));
        everyRow = Vectors.indices(data.size());
        covariance = effects.covariance(theta);
        DMatrixRMaj total = Dense.plus(Dense.part(covariance, data.sampled, data.sampled), 1, errors);
        Cholesky factor = Dense.factor(total).orElseThrow();
        inverse = Dense.inverse(total);
        weights = Dense.times(inverse, Dense.part(covariance, data.sampled, everyRow));
        trend = new LeastSquares(
                Arrays.stream(data.predictors.select(data.sampled).columns())
                        .map(factor::whitened)
                        .toArray(double[][]::new));
        if (IntStream.range(0, trend.columnCount()).anyMatch(trend::isAliased)) {
            throw new InputException(
                    "The rows differ too much in size to be fitted together. Put the larger response in larger units, such as millions.");
        }
        coefficients = trend.coefficients(factor.whitened(data.y));
        whitenedResiduals = trend.residuals(factor.whitened(data.y));
        double[][] spans =
                Arrays.stream(trend.basis()).map(factor::solveTransposed).toArray(double[][]::new);
        DMatrixRMaj span = Dense.of(spans.length, data.y.length, (c, k) -> spans[c][k]);
        explained = Dense.cross(span, span);
    }

    double[] coefficients() {
        return coefficients;
    }

    double[] standardErrors() {
        return Vectors.of(
                coefficients.length,
                c -> Math.sqrt(trendVariance(Vectors.of(coefficients.length, k -> k == c ? 1 : 0))));
    }

    private double trendVariance(double[] row) {
        double[] inBasis = trend.toBasis(row);
        return Vectors.dot(inBasis, inBasis);
    }

    double[] whitenedResiduals() {
        return whitenedResiduals;
    }

    double[] synthetic() {
        return Vectors.of(data.size(), row -> Vectors.dot(data.predictors.row(row), coefficients));
    }

    private double weighted(int row, double[] ofSampled) {
        return Vectors.sum(ofSampled.length, k -> weights.get(k, row) * ofSampled[k]);
    }

    double[] means() {
        double[] synthetic = synthetic();
        double[] residuals = Vectors.of(data.y.length, k -> data.y[k] - synthetic[data.sampled[k]]);
        return Vectors.of(data.size(), row -> synthetic[row] + weighted(row, residuals));
    }

    double[] g1() {
        double[] shared = Dense.columnProducts(weights, Dense.part(covariance, data.sampled, everyRow));
        return Vectors.of(data.size(), row -> Math.max(0, covariance.get(row, row) - shared[row]));
    }

    /** Returns G with parameters k and l moved by the given numbers of finite-difference steps. */
    private DMatrixRMaj moved(int k, int byK, int l, int byL) {
        return effects.covariance(Vectors.of(
                theta.length, j -> theta[j] + steps[j] * ((j == k ? byK : 0) + (j == l ? byL : 0))));
    }

    double[] mse(List<Notice> notices) {
        double[][] x = data.predictors.select(data.sampled).columns();
        double[] g1 = g1();
        double[] leading = Vectors.of(
                data.size(),
                row -> g1[row]
                        + trendVariance(
                                Vectors.of(x.length, c -> data.predictors.row(row)[c] - weighted(row, x[c]))));
        int[] places = data.placeInSample();
        // Near a boundary the second-order expansion breaks down. Its correction is used only if it takes away less
        // than half of g1, and adds less than the larger of the leading term and the sampling variance.
        Predicate<double[]> isSound = correction -> IntStream.range(0, data.size())
                .allMatch(row -> correction[row] > -g1[row] / 2 - Double.MIN_NORMAL
                        && correction[row]
                                < Math.max(leading[row], places[row] < 0 ? 0 : data.psi[places[row]])
                                        + Double.MIN_NORMAL);
        boolean inside = IntStream.range(0, theta.length)
                .allMatch(k -> effects.isVariance(k) || !MixedModel.isAtLimit(theta[k]));
        Optional<double[]> full =
                inside ? Optional.of(correction(Vectors.indices(theta.length))).filter(isSound) : Optional.empty();
        if (full.isEmpty()) {
            notices.add(
                    Notice.warning(
                            "The MSE could not allow for the estimation of every variance and correlation, and is too small. A bootstrap does allow for it."));
        }
        full.or(() -> Optional.of(correction(effects.variances())).filter(isSound))
                .ifPresent(correction -> Vectors.addScaled(leading, 1, correction));
        return leading;
    }

    /**
     * Returns what the estimation of the given parameters adds to each row's MSE, including ML's bias. Derivatives are
     * taken per finite-difference step and not per unit; the step sizes cancel against those in the inverse
     * information.
     */
    private double[] correction(int[] free) {
        int count = free.length;
        int[] places = data.placeInSample();
        DMatrixRMaj contrasts = Dense.of(
                data.size(),
                data.size(),
                (i, row) -> (i == row ? 1 : 0) - (places[i] < 0 ? 0 : weights.get(places[i], row)));
        List<DMatrixRMaj> slopes = IntStream.range(0, count)
                .mapToObj(k -> scaled(0.5, Dense.plus(moved(free[k], 1, 0, 0), -1, moved(free[k], -1, 0, 0))))
                .toList();
        DMatrixRMaj projection = restricted ? Dense.plus(inverse, -1, explained) : inverse;
        List<DMatrixRMaj> projected = slopes.stream()
                .map(slope -> Dense.times(projection, Dense.part(slope, data.sampled, data.sampled)))
                .toList();
        LeastSquares information = new LeastSquares(IntStream.range(0, count)
                .mapToObj(k -> Vectors.of(count, l -> Dense.trace(projected.get(k), projected.get(l)) / 2))
                .toArray(double[][]::new));
        double[] bias = information.coefficients(Vectors.of(
                count,
                k -> restricted
                        ? 0
                        : -Dense.trace(explained, Dense.part(slopes.get(k), data.sampled, data.sampled)) / 2));
        List<DMatrixRMaj> changes =
                slopes.stream().map(slope -> Dense.times(slope, contrasts)).toList();
        List<DMatrixRMaj> sampledChanges = changes.stream()
                .map(change -> Dense.part(change, data.sampled, everyRow))
                .toList();
        double[] correction = new double[data.size()];
        for (int k = 0; k < count; k++) {
            int own = k;
            double[] inverseInformation = information.coefficients(Vectors.of(count, l -> l == own ? 1 : 0));
            DMatrixRMaj weightChange = Dense.times(inverse, sampledChanges.get(k));
            Vectors.addScaled(correction, -bias[k], Dense.columnProducts(contrasts, changes.get(k)));
            for (int l = 0; l < count; l++) {
                Vectors.addScaled(
                        correction,
                        2 * inverseInformation[l],
                        Dense.columnProducts(weightChange, sampledChanges.get(l)));
                DMatrixRMaj curvature = Dense.plus(
                        Dense.plus(moved(free[k], 1, free[l], 1), 1, moved(free[k], -1, free[l], -1)),
                        -1,
                        Dense.plus(moved(free[k], 1, free[l], -1), 1, moved(free[k], -1, free[l], 1)));
                Vectors.addScaled(
                        correction,
                        -inverseInformation[l] / 8,
                        Dense.columnProducts(contrasts, Dense.times(curvature, contrasts)));
            }
        }
        return correction;
    }

    private static DMatrixRMaj scaled(double factor, DMatrixRMaj matrix) {
        CommonOps_DDRM.scale(factor, matrix);
        return matrix;
    }
}
