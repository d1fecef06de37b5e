package org.quadrat.sampling.estimation;

import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.WeightedDistribution;

/** A quantity to estimate from weighted values. */
public final class Statistic {
    /** A statistic's value, and its derivative with respect to each row's weight. */
    record Linearised(double value, double[] influence) {}

    /** Takes the values and weights of one domain's rows, and those rows' numbers in the sample. */
    @FunctionalInterface
    private interface Definition {
        Linearised apply(double[] y, double[] w, int[] rows);
    }

    private final Definition definition;
    private final double @Nullable [] denominator;
    private final OptionalDouble quantileLevel;
    private boolean presumesNonNegative;

    private Statistic(Definition definition, double @Nullable [] denominator, OptionalDouble quantileLevel) {
        this.definition = definition;
        this.denominator = denominator;
        this.quantileLevel = quantileLevel;
    }

    private Statistic forNonNegativeValues() {
        presumesNonNegative = true;
        return this;
    }

    boolean presumesNonNegative() {
        return presumesNonNegative;
    }

    private static Statistic of(Definition definition) {
        return new Statistic(definition, null, OptionalDouble.empty());
    }

    /** Horvitz and Thompson's Σ w·y. */
    public static Statistic total() {
        return of((y, w, rows) -> new Linearised(Vectors.dot(w, y), y));
    }

    /** Hájek's Σ w·y / Σ w. */
    public static Statistic mean() {
        return meanOf(y -> y);
    }

    static Statistic meanOf(DoubleUnaryOperator function) {
        return of((y, w, rows) ->
                ratioOf(Vectors.of(y.length, i -> function.applyAsDouble(y[i])), Vectors.of(y.length, i -> 1), w));
    }

    /** Σ w·y / Σ w·x, with an x for every row of the sample. A row whose x is NaN counts as missing. */
    public static Statistic ratio(double[] denominator) {
        double[] x = denominator.clone();
        return new Statistic((y, w, rows) -> ratioOf(y, Vectors.select(x, rows), w), x, OptionalDouble.empty());
    }

    private static Linearised ratioOf(double[] y, double[] x, double[] w) {
        double below = Vectors.dot(w, x);
        double ratio = Vectors.dot(w, y) / below;
        // A mean of equal values must have no variance at all, not a trace of rounding.
        return new Linearised(
                ratio,
                Vectors.of(
                        y.length,
                        i -> Math.abs(y[i] - ratio * x[i]) <= 1e-14 * Math.abs(y[i])
                                ? 0
                                : (y[i] - ratio * x[i]) / below));
    }

    /**
     * The least value at which the weighted distribution function reaches the level. Its interval is Woodruff's, found
     * by inverting that function, and its standard error is the interval's half width over Student's t.
     */
    public static Statistic quantile(double level) {
        Require.that(
                level > 0 && level < 1,
                level,
                "The quantile's level",
                "above 0 and below 1, such as 0.5 for the median");
        return new Statistic(
                (y, w, rows) -> new Linearised(new WeightedDistribution(y, w).quantile(level), new double[y.length]),
                null,
                OptionalDouble.of(level));
    }

    /** ΣΣ w_i·w_j·|y_i − y_j| / (2·Σw·Σwy), between 0 and 1 unless values are negative. */
    public static Statistic gini() {
        return of((y, w, rows) -> {
                    double size = Vectors.sum(w);
                    double total = Vectors.dot(w, y);
                    double[] differences = new WeightedDistribution(y, w).absoluteDifferences();
                    double gini = total > 0 ? Vectors.dot(w, differences) / (2 * size * total) : Double.NaN;
                    return new Linearised(
                            gini,
                            Vectors.of(
                                    y.length, i -> differences[i] / (size * total) - gini * (1 / size + y[i] / total)));
                })
                .forNonNegativeValues();
    }

    /** The share of units below the line. */
    public static Statistic povertyRate(double line) {
        return poverty(line, 0);
    }

    /** The mean of (line − y)/line, counting units at or above the line as 0. */
    public static Statistic povertyGap(double line) {
        return poverty(line, 1);
    }

    /** The mean of the squared gaps. */
    public static Statistic povertySeverity(double line) {
        return poverty(line, 2);
    }

    private static Statistic poverty(double line, int power) {
        Require.positive(line, "The poverty line");
        Statistic index = meanOf(y -> y < line ? Math.pow((line - y) / line, power) : 0);
        return power == 0 ? index : index.forNonNegativeValues();
    }

    Linearised linearise(double[] y, double[] w, int[] rows) {
        return definition.apply(y, w, rows);
    }

    /** Which rows of a sample of this size have all else that the statistic needs. */
    IntPredicate usableRows(int size) {
        double[] x = denominator;
        if (x == null) {
            return row -> true;
        }
        Require.sameSize(size, x.length, "denominators");
        return row -> !Double.isNaN(x[row]);
    }

    OptionalDouble quantileLevel() {
        return quantileLevel;
    }
}
