package org.quadrat.core.formula;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;

/** The least and the greatest value that each column of a model matrix is allowed. */
record Limits(double[] low, double[] high) implements Serializable {
    /** A value is wild if it lies this many interquartile ranges beyond a quartile: Tukey's outer fences. */
    private static final double FENCE = 3;

    /** A column is limited only if that leaves at most this share of the residual sum of squares. */
    private static final double CLEARLY_BETTER = 0.98;

    static Limits none(Predictors predictors) {
        return new Limits(
                Vectors.of(predictors.columnCount(), k -> Double.NEGATIVE_INFINITY),
                Vectors.of(predictors.columnCount(), k -> Double.POSITIVE_INFINITY));
    }

    /** Tries each column in turn. One that is mostly constant, as a category's is, has no ordinary range. */
    static Limits best(Predictors predictors, double[] response) {
        Limits limits = none(predictors);
        double[][] columns = predictors.columns();
        double least = squares(columns, response);
        for (int k = 0; k < columns.length; k++) {
            double[] sorted = Arrays.stream(columns[k]).sorted().toArray();
            double range = sorted[3 * sorted.length / 4] - sorted[sorted.length / 4];
            double low = sorted[sorted.length / 4] - FENCE * range;
            double high = sorted[3 * sorted.length / 4] + FENCE * range;
            if (range > 0 && (sorted[0] < low || sorted[sorted.length - 1] > high)) {
                double[][] tried = columns.clone();
                tried[k] = clipped(columns[k], low, high);
                double squares = squares(tried, response);
                if (squares < CLEARLY_BETTER * least && squares > 0) {
                    least = squares;
                    columns = tried;
                    limits.low[k] = low;
                    limits.high[k] = high;
                }
            }
        }
        return limits;
    }

    private static double squares(double[][] columns, double[] response) {
        double[] residuals = new LeastSquares(columns).residuals(response);
        return Vectors.dot(residuals, residuals);
    }

    private static double[] clipped(double[] values, double low, double high) {
        return Arrays.stream(values)
                .map(value -> Math.max(low, Math.min(high, value)))
                .toArray();
    }

    boolean limitsAny() {
        return Arrays.stream(low).anyMatch(Double::isFinite);
    }

    Predictors apply(Predictors predictors) {
        if (!limitsAny()) {
            return predictors;
        }
        double[][] columns = predictors.columns();
        Arrays.setAll(columns, k -> clipped(columns[k], low[k], high[k]));
        return new Predictors(predictors.names(), columns, Vectors.of(predictors.rowCount(), predictors::offset));
    }

    List<Notice> notices(Predictors unlimited) {
        double[][] columns = unlimited.columns();
        return IntStream.range(0, columns.length)
                .filter(k -> Double.isFinite(low[k]))
                .mapToObj(k -> Notice.warning(Text.quote(unlimited.names().get(k))
                        + " has wild values, so the model keeps it between " + Text.rounded(low[k]) + " and "
                        + Text.rounded(high[k]) + ". That reins in "
                        + Text.count(
                                Arrays.stream(columns[k])
                                        .filter(value -> value < low[k] || value > high[k])
                                        .count(),
                                "unit")
                        + " of the frame."))
                .toList();
    }
}
