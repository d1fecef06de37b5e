package org.quadrat.smallarea.arealevel;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;

/** A weighted least squares fit to the sampled areas' responses. For m areas and p predictors it costs O(m·p²). */
final class WeightedFit {
    final double[] weights;
    final double[] coefficients;
    final double[] residuals;
    private final LeastSquares fit;

    WeightedFit(double[][] columns, double[] y, double[] weights) {
        this.weights = weights;
        double[] roots = Vectors.of(y.length, k -> Math.sqrt(weights[k]));
        UnaryOperator<double[]> weighted = values -> Vectors.of(y.length, k -> roots[k] * values[k]);
        fit = new LeastSquares(Arrays.stream(columns).map(weighted).toArray(double[][]::new));
        coefficients = fit.coefficients(weighted.apply(y));
        residuals = y.clone();
        IntStream.range(0, columns.length).forEach(c -> Vectors.addScaled(residuals, -coefficients[c], columns[c]));
    }

    double leverage(int k) {
        double sum = 0;
        for (double[] column : fit.basis()) {
            sum += column[k] * column[k];
        }
        return sum;
    }

    /**
     * Returns x'(X'WX)⁻¹x, which is the variance of the fitted value at the predictors x if the weights are inverse
     * variances.
     */
    double variance(double[] row) {
        double[] inBasis = toBasis(row);
        return Vectors.dot(inBasis, inBasis);
    }

    /** Returns predictors in the basis in which the estimated coefficients are independent with the variance 1. */
    double[] toBasis(double[] row) {
        return fit.toBasis(row);
    }

    double[] standardErrors() {
        return Vectors.of(
                coefficients.length, c -> Math.sqrt(variance(Vectors.of(coefficients.length, k -> k == c ? 1 : 0))));
    }

    double weightedSquares() {
        return Vectors.sum(residuals.length, k -> weights[k] * residuals[k] * residuals[k]);
    }

    /** Returns −2 times the log likelihood, or REML's, less a constant, if the weights are inverse variances. */
    double deviance(boolean restricted) {
        return weightedSquares()
                - Vectors.sum(weights.length, k -> Math.log(weights[k]))
                + (restricted ? fit.logDeterminant() : 0);
    }
}
