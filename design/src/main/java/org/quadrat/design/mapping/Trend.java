package org.quadrat.design.mapping;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.sampling.internal.statistics.LinearModel;

/** An unweighted regression with rounded coefficients. It is logistic for 0s and 1s, if that has a solution. */
record Trend(double[] coefficients, boolean logistic) {
    /** A column that the earlier ones explain gets the coefficient 0. */
    static Trend fit(double[][] columns, double[] y, Release release) {
        LeastSquares linear = new LeastSquares(columns);
        int[] used = Vectors.where(columns.length, k -> !linear.isAliased(k));
        Optional<double[]> odds = Optional.empty();
        if (Arrays.stream(y).allMatch(value -> value == 0 || value == 1)) {
            // Drawing the values a little towards their mean keeps a category without any case from an infinite
            // coefficient.
            double mean = Vectors.mean(y);
            double share = Math.min(0.5, (double) used.length / y.length);
            LinearModel model = new LinearModel(
                    Arrays.stream(used).mapToObj(k -> columns[k]).toArray(double[][]::new),
                    Vectors.of(y.length, i -> y[i] + share * (mean - y[i])),
                    new double[y.length],
                    LinearModel.Link.LOGIT);
            odds = model.fit(Vectors.filled(y.length, 1))
                    .map(model::coefficients)
                    .map(own -> Vectors.of(
                            columns.length, k -> linear.isAliased(k) ? 0 : own[Arrays.binarySearch(used, k)]));
        }
        return new Trend(
                Arrays.stream(odds.orElseGet(() -> linear.coefficients(y)))
                        .map(release::settled)
                        .toArray(),
                odds.isPresent());
    }

    /** The mean at each row of the columns. Any beyond those that were fitted are ignored. */
    double[] at(List<double[]> columns) {
        double[] sums = new double[columns.get(0).length];
        IntStream.range(0, coefficients.length).forEach(k -> Vectors.addScaled(sums, coefficients[k], columns.get(k)));
        return logistic
                ? Arrays.stream(sums)
                        .map(odds -> 1 / (1 + StrictMath.exp(-odds)))
                        .toArray()
                : sums;
    }
}
