package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.SmallCholesky;
import org.quadrat.core.table.Groups;

/**
 * The weighted area means and within-area cross-products of the predictors. They do not depend on the response or on
 * the variances, so a refit to n units in D areas with p predictors costs only O(n·p + D·p²).
 */
final class AreaSums {
    /** The sum of the weights in each area. */
    final double[] totals;

    /** The predictors' weighted means, indexed by area and then by predictor. */
    final double[][] means;

    private final Groups areas;
    private final double[] weights;
    private final double[][] centred;
    private final double[][] within;

    AreaSums(Groups areas, double[][] columns, double[] weights) {
        this.areas = areas;
        this.weights = weights;
        totals = Vectors.of(areas.count(), d -> Vectors.sum(Vectors.select(weights, areas.members(d))));
        double[][] byColumn = Arrays.stream(columns).map(this::meansOf).toArray(double[][]::new);
        means = IntStream.range(0, totals.length)
                .mapToObj(d -> Vectors.of(columns.length, c -> byColumn[c][d]))
                .toArray(double[][]::new);
        centred = IntStream.range(0, columns.length)
                .mapToObj(c -> centre(columns[c], byColumn[c]))
                .toArray(double[][]::new);
        within = Arrays.stream(centred)
                .map(column -> Vectors.of(centred.length, c -> Vectors.dot(column, centred[c])))
                .toArray(double[][]::new);
    }

    private double[] meansOf(double[] values) {
        double[] sums = new double[totals.length];
        for (int unit = 0; unit < values.length; unit++) {
            sums[areas.groupOf(unit)] += weights[unit] * values[unit] / totals[areas.groupOf(unit)];
        }
        return sums;
    }

    private double[] centre(double[] values, double[] areaMeans) {
        return Vectors.of(
                values.length, unit -> Math.sqrt(weights[unit]) * (values[unit] - areaMeans[areas.groupOf(unit)]));
    }

    /** The area means and cross-products of one response. */
    final class Response {
        final double[] responseMeans;
        private final double[] products;
        private final double squares;

        Response(double[] y) {
            responseMeans = meansOf(y);
            double[] deviations = centre(y, responseMeans);
            products = Vectors.of(centred.length, c -> Vectors.dot(centred[c], deviations));
            squares = Vectors.dot(deviations, deviations);
        }

        /**
         * Solves the generalised least squares problem for the given shrinkage factors. Deviations within areas count
         * in full, and each area's mean counts with its total weight times 1 − γ.
         */
        Solution solve(double[] gamma) {
            int p = centred.length;
            SmallCholesky factor = new SmallCholesky(p);
            double[] right = products.clone();
            double total = squares;
            IntStream.range(0, p).forEach(c -> System.arraycopy(within[c], 0, factor.row(c), 0, p));
            for (int d = 0; d < totals.length; d++) {
                double weight = totals[d] * (1 - gamma[d]);
                for (int c = 0; c < p; c++) {
                    Vectors.addScaled(factor.row(c), weight * means[d][c], means[d]);
                }
                Vectors.addScaled(right, weight * responseMeans[d], means[d]);
                total += weight * responseMeans[d] * responseMeans[d];
            }
            if (!factor.factor(p)) {
                throw new InputException(
                        "The predictors cannot be told apart from the area effects. Leave out any that only identify areas.",
                        "formula");
            }
            factor.whiten(right);
            double residualSquares = total - Vectors.dot(right, right);
            factor.solveTransposed(right);
            return new Solution(right, residualSquares, 2 * Vectors.sum(p, c -> Math.log(factor.row(c)[c])), factor);
        }
    }

    record Solution(double[] coefficients, double residualSquares, double logDeterminant, SmallCholesky factor) {}
}
