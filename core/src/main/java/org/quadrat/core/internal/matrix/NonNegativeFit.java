package org.quadrat.core.internal.matrix;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/** Weighted least squares with no negative coefficient. The columns are so few that every subset of them is tried. */
public final class NonNegativeFit {
    private NonNegativeFit() {}

    /** The coefficient of each column; 0 for those that are not allowed. Of subsets that tie within the given share, the first wins. */
    public static double[] of(
            double[][] columns, IntPredicate allowed, double tie, double[] response, double[] weights) {
        double[] roots = Arrays.stream(weights).map(Math::sqrt).toArray();
        UnaryOperator<double[]> weighted = values -> Vectors.of(values.length, i -> roots[i] * values[i]);
        double[] target = weighted.apply(response);
        double[] best = new double[columns.length];
        double least = Vectors.dot(target, target);
        for (int subset = 1; subset < 1 << columns.length; subset++) {
            int[] used = BitSet.valueOf(new long[] {subset}).stream().toArray();
            if (!Arrays.stream(used).allMatch(allowed)) {
                continue;
            }
            LeastSquares fit = new LeastSquares(Arrays.stream(used)
                    .mapToObj(k -> weighted.apply(columns[k]))
                    .toArray(double[][]::new));
            double[] coefficients = fit.coefficients(target);
            double[] residuals = fit.residuals(target);
            if (Vectors.min(coefficients) >= 0 && Vectors.dot(residuals, residuals) < least * (1 - tie)) {
                least = Vectors.dot(residuals, residuals);
                Arrays.fill(best, 0);
                IntStream.range(0, used.length).forEach(k -> best[used[k]] = coefficients[k]);
            }
        }
        return best;
    }
}
