package org.quadrat.sampling.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.WeightedDistribution;
import org.quadrat.sampling.internal.statistics.RelativeLine;

/**
 * A quantity to estimate from weighted values. The common ones are built in, and {@link #of(Value)} defines another.
 * Each works with every design, in domains, and with either a linearised variance or {@link Replicates}.
 */
public final class Statistic extends CopyOnChange<Statistic> {
    /** The step of a numerical derivative, as a share of the row's weight. */
    private static final double STEP = 1e-3;

    /** A change in a statistic that is at most this share of its value is taken to be rounding error. */
    private static final double ROUNDING = 1e-12;

    /** Computes a statistic from weighted rows. It may be called from several threads at once. */
    @FunctionalInterface
    public interface Value {
        /**
         * Returns the statistic for one domain, or NaN if it is undefined there. The arrays are copies, and may be changed.
         *
         * @param values the domain's observed values, without the missing ones
         * @param weights those rows' weights; a replicate gives the weight 0 to the rows that it leaves out
         * @param rows those rows' positions in the whole sample, by which other variables can be looked up
         */
        double of(double[] values, double[] weights, int[] rows);
    }

    /** Computes the linearised variable of a statistic. */
    @FunctionalInterface
    public interface Influence {
        /**
         * Returns, for each row, the derivative of the statistic with respect to that row's weight. For a total this is
         * y, and for a mean it is (y − mean)/Σw. The arguments are those of {@link Value#of}.
         */
        double[] of(double[] values, double[] weights, int[] rows);
    }

    /**
     * A statistic's value, and its derivative with respect to each row's weight. Replicates need only the value, so the
     * derivatives are not computed until they are asked for.
     */
    static final class Linearised {
        private final double value;
        private final Supplier<double[]> derivatives;
        private double @Nullable [] influence;

        private Linearised(double value, double[] influence) {
            this(value, () -> influence);
        }

        private Linearised(double value, Supplier<double[]> derivatives) {
            this.value = value;
            this.derivatives = derivatives;
        }

        double value() {
            return value;
        }

        double[] influence() {
            if (influence == null) {
                influence = derivatives.get();
            }
            return influence;
        }
    }

    /** Takes the values and weights of one domain's rows, and those rows' numbers in the sample. */
    @FunctionalInterface
    private interface Definition {
        Linearised apply(double[] y, double[] w, int[] rows);
    }

    /** A row's term of a weighted total, from its value and its number in the sample. */
    @FunctionalInterface
    interface Term {
        double of(double y, int row);
    }

    /** When a statistic is a share of units, whose interval must stay between 0 and 1. */
    private enum Share {
        NEVER,
        OF_ZEROS_AND_ONES,
        ALWAYS
    }

    private Definition definition;

    /** Other variables that the statistic reads. A row that lacks one counts as missing. */
    private List<double[]> needed = List.of();

    /** The one term of a total, or the two of a ratio of totals; none for any other statistic. */
    private List<Term> terms = List.of();

    /** What a row adds to a total or to the upper side of a ratio; 1 for any other statistic. */
    private Term contribution = (y, row) -> 1;

    private double @Nullable [] persons;
    private OptionalDouble quantileLevel = OptionalDouble.empty();
    private OptionalDouble shareOfMedian = OptionalDouble.empty();
    private int povertyPower;
    private Share share = Share.NEVER;
    private boolean restsOnQuantiles;
    private boolean skewed;
    private boolean standardised;
    private boolean presumesNonNegative;

    private Statistic(Definition definition) {
        this.definition = definition;
    }

    private Statistic forNonNegativeValues() {
        return changed(copy -> copy.presumesNonNegative = true);
    }

    boolean presumesNonNegative() {
        return presumesNonNegative;
    }

    private static Statistic defined(Definition definition) {
        return new Statistic(definition);
    }

    /**
     * Returns a statistic of your own, with its influence values z. Its linearised variance is the design's variance of
     * the total Σ w·z. Replicates compute the value afresh under each set of weights.
     *
     * <p>Estimation throws an {@link InputException} unless there is one finite influence value for each row.
     */
    public static Statistic of(Value value, Influence influence) {
        return defined((y, w, rows) -> new Linearised(evaluate(value, y, w, rows), () -> {
            double[] derivatives = influence.of(y.clone(), w.clone(), rows.clone());
            Require.sameSize(y.length, derivatives.length, "influence values");
            return Require.allFinite(derivatives, "The statistic's influence value");
        }));
    }

    /**
     * Returns a statistic of your own that is a smooth function of the weights, as moments, ratios and regression
     * coefficients are. Its influence values are central differences, which take two evaluations for each row. The time
     * therefore grows as the square of the sample size; for a large sample, use {@link #of(Value, Influence)}.
     *
     * <p>A statistic that involves a quantile needs {@link #nonSmooth}. Estimation throws an {@link InputException} if
     * it finds that the value moves in jumps, but it cannot see a quantile that only sets a threshold, such as a
     * relative poverty line.
     */
    public static Statistic of(Value value) {
        return of(value, (y, w, rows) -> centralDifferences(value, y, w, rows));
    }

    /**
     * Returns a statistic of your own that moves in jumps as the weights change, as anything built on quantiles does.
     *
     * <p>A row's influence value is the change in the statistic, per unit of weight, when the row gains the weight
     * Σw/√n. A step that wide spans many jumps, but makes the linearised variance rough. Prefer {@link Replicates#raoWu}
     * for such statistics, and avoid the jackknife, which is not consistent for them.
     */
    public static Statistic nonSmooth(Value value) {
        return of(value, (y, w, rows) -> wideDifferences(value, y, w, rows));
    }

    private static double evaluate(Value value, double[] y, double[] w, int[] rows) {
        return value.of(y.clone(), w.clone(), rows.clone());
    }

    /** Returns how much the statistic changes when each row in turn has its step added to its weight. */
    private static double[] changes(Value value, double[] y, double[] w, int[] rows, double[] steps) {
        double before = evaluate(value, y, w, rows);
        return Vectors.of(w.length, i -> {
            double[] moved = w.clone();
            moved[i] += steps[i];
            return value.of(y.clone(), moved, rows.clone()) - before;
        });
    }

    private static double[] wideDifferences(Value value, double[] y, double[] w, int[] rows) {
        double step = wideStep(w);
        return Arrays.stream(changes(value, y, w, rows, Vectors.of(w.length, i -> step)))
                .map(change -> change / step)
                .toArray();
    }

    private static double wideStep(double[] w) {
        return Vectors.sum(w.length, i -> Math.abs(w[i])) / Math.sqrt(w.length);
    }

    private static double[] centralDifferences(Value value, double[] y, double[] w, int[] rows) {
        int n = w.length;
        double[] steps = Vectors.of(n, i -> STEP * Math.abs(w[i]));
        double[] up = changes(value, y, w, rows, steps);
        double[] down = changes(value, y, w, rows, Vectors.of(n, i -> -steps[i]));
        double slope = Vectors.max(Vectors.of(n, i -> Math.abs(up[i] - down[i])));
        double bend = Vectors.max(Vectors.of(n, i -> Math.abs(up[i] + down[i])));
        double rounding = ROUNDING * Math.abs(evaluate(value, y, w, rows));
        boolean flat = slope <= rounding;
        // Between two jumps, small steps change nothing although wide ones do. At a jump, only one direction changes
        // it.
        boolean jumps = flat
                ? Arrays.stream(wideDifferences(value, y, w, rows))
                        .anyMatch(z -> Math.abs(z) * wideStep(w) * STEP > rounding * n)
                : bend > slope / 2;
        // Where all values are equal, what looks like a jump is only rounding error in a statistic that is 0.
        if (jumps && Vectors.min(y) < Vectors.max(y)) {
            throw new InputException(
                    "The statistic moves in jumps as the weights change, so it has no numerical derivative. Define it with Statistic.nonSmooth, or give its influence values.");
        }
        return Vectors.of(n, i -> flat || jumps || steps[i] == 0 ? 0 : (up[i] - down[i]) / (2 * steps[i]));
    }

    /** Horvitz and Thompson's Σ w·y. */
    public static Statistic total() {
        return defined((y, w, rows) -> new Linearised(Vectors.dot(w, y), y)).summing(List.of((y, row) -> y));
    }

    /** Hájek's Σ w·y / Σ w. */
    public static Statistic mean() {
        return quotient((y, row) -> y, (y, row) -> 1).changed(copy -> copy.share = Share.OF_ZEROS_AND_ONES);
    }

    private static Statistic quotient(Term above, Term below) {
        return defined((y, w, rows) -> ratioOf(
                        Vectors.of(y.length, i -> above.of(y[i], rows[i])),
                        Vectors.of(y.length, i -> below.of(y[i], rows[i])),
                        w))
                .summing(List.of(above, below));
    }

    private Statistic summing(List<Term> sides) {
        return changed(copy -> {
            copy.terms = sides;
            copy.contribution = sides.get(0);
        });
    }

    /** Σ w·y / Σ w·x, with an x for every row of the sample. A row whose x is NaN counts as missing. */
    public static Statistic ratio(double[] denominator) {
        double[] x = denominator.clone();
        return quotient((y, row) -> y, (y, row) -> x[row]).changed(copy -> copy.needed = List.of(x));
    }

    private static Linearised ratioOf(double[] y, double[] x, double[] w) {
        double below = Vectors.dot(w, x);
        double ratio = Vectors.dot(w, y) / below;
        // A mean of equal values must have no variance at all, not a trace of rounding.
        return new Linearised(
                ratio,
                () -> Vectors.of(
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
        return defined((y, w, rows) ->
                        new Linearised(new WeightedDistribution(y, w).quantile(level), new double[y.length]))
                .changed(copy -> copy.quantileLevel = OptionalDouble.of(level));
    }

    /** ΣΣ w_i·w_j·|y_i − y_j| / (2·Σw·Σwy), between 0 and 1 unless values are negative. */
    public static Statistic gini() {
        return defined((y, w, rows) -> {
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
        return poverty(row -> line, power);
    }

    private static Statistic poverty(IntToDoubleFunction lineOfRow, int power) {
        Statistic index = quotient(
                (y, row) -> {
                    double line = lineOfRow.applyAsDouble(row);
                    return y < line ? Math.pow((line - y) / line, power) : 0;
                },
                (y, row) -> 1);
        return power == 0 ? index.changed(copy -> copy.share = Share.ALWAYS) : index.forNonNegativeValues();
    }

    /** The poverty rate, gap or severity, for the powers 0, 1 and 2, with a line for each row of the sample. */
    @Internal
    public static Statistic povertyUnder(double[] lines, int power) {
        double[] own = lines.clone();
        return poverty(row -> own[row], power).changed(copy -> copy.needed = List.of(own));
    }

    /** The same, with the line at a share of the whole sample's median. See {@link RelativeLine}. */
    @Internal
    public static Statistic relativePoverty(double shareOfMedian, int power) {
        Require.positive(shareOfMedian, "The poverty line's share of the median");
        return poverty(1, power).changed(copy -> {
            copy.shareOfMedian = OptionalDouble.of(shareOfMedian);
            copy.povertyPower = power;
            copy.terms = List.of();
            copy.restsOnQuantiles = true;
        });
    }

    /**
     * The quintile share ratio S80/S20: the total of the values above the 0.8 quantile, over that of the values at or
     * below the 0.2 quantile. The total up to a quantile q of level p has the influence (y − q)·1(y ≤ q) + p·q, which
     * allows for q being estimated and needs no density. The ratio's estimate is skewed, so its interval is made on the log scale.
     */
    public static Statistic quintileRatio() {
        return defined((y, w, rows) -> {
                    WeightedDistribution distribution = new WeightedDistribution(y, w);
                    double low = distribution.quantile(0.2);
                    double high = distribution.quantile(0.8);
                    double bottom = Vectors.sum(y.length, i -> y[i] <= low ? w[i] * y[i] : 0);
                    double top = Vectors.sum(y.length, i -> y[i] > high ? w[i] * y[i] : 0);
                    double ratio = bottom > 0 && top > 0 ? top / bottom : Double.NaN;
                    return new Linearised(
                            ratio,
                            Vectors.of(
                                    y.length,
                                    i -> (Math.max(0, y[i] - high)
                                                    + 0.2 * high
                                                    - ratio * (Math.min(0, y[i] - low) + 0.2 * low))
                                            / bottom));
                })
                .changed(copy -> {
                    copy.restsOnQuantiles = true;
                    copy.skewed = true;
                });
    }

    /**
     * Returns this statistic over persons, from rows that are households. Each weight is multiplied by the household's
     * size, so the value must be one that every member has, such as income per head.
     *
     * @param householdSizes one for each row of the sample. A row whose size is NaN counts as missing
     */
    public Statistic overPersons(double[] householdSizes) {
        double[] sizes = householdSizes.clone();
        Arrays.stream(sizes)
                .filter(size -> !Double.isNaN(size))
                .forEach(size -> Require.positive(size, "A household's size"));
        return changed(copy -> copy.persons = sizes);
    }

    /**
     * This mean, share or ratio as it would be at a standard composition: Σ p·θ over the cells, where θ is the statistic in one cell
     * and p that cell's standard share. It is undefined in a domain that lacks a cell.
     *
     * @param cellOfRow for each row of the sample, its cell from 0, or −1 if that is unknown
     */
    @Internal
    public Statistic standardised(int[] cellOfRow, double[] shares) {
        if (terms.size() != 2) {
            throw new InputException(
                    "Only means, shares, ratios and poverty under a fixed line can be standardised.", "standardise");
        }
        double[] known = Vectors.of(cellOfRow.length, row -> cellOfRow[row] < 0 ? Double.NaN : 0);
        return changed(copy -> {
            copy.standardised = true;
            copy.terms = List.of();
            copy.needed = Stream.concat(needed.stream(), Stream.of(known)).toList();
            copy.definition = (y, w, rows) -> {
                double value = 0;
                double[] influence = new double[y.length];
                for (int cell = 0; cell < shares.length; cell++) {
                    int own = cell;
                    int[] inCell = Vectors.where(rows.length, i -> cellOfRow[rows[i]] == own);
                    Linearised part = definition.apply(
                            Vectors.select(y, inCell), Vectors.select(w, inCell), Vectors.select(rows, inCell));
                    value += shares[cell] * part.value();
                    IntStream.range(0, inCell.length)
                            .forEach(k -> influence[inCell[k]] = shares[own] * part.influence()[k]);
                }
                return new Linearised(value, influence);
            };
        });
    }

    boolean isStandardised() {
        return standardised;
    }

    /** This statistic with its relative line fixed at a value. */
    Statistic atLine(double line) {
        Statistic fixed = poverty(line, povertyPower);
        return changed(copy -> {
            copy.definition = fixed.definition;
            copy.contribution = fixed.contribution;
        });
    }

    /** The share of the same units, or persons, whose values are at most the given one. */
    Statistic shareUpTo(double limit) {
        return quotient((y, row) -> y <= limit ? 1 : 0, (y, row) -> 1).changed(copy -> copy.persons = persons);
    }

    double persons(int row) {
        return persons == null ? 1 : persons[row];
    }

    /** Each of the rows' values times its persons, if persons are counted. */
    double[] counted(double[] values, int[] rows) {
        return persons == null ? values : Vectors.of(values.length, i -> values[i] * persons(rows[i]));
    }

    Linearised linearise(double[] y, double[] w, int[] rows) {
        Linearised own = definition.apply(y, counted(w, rows), rows);
        return persons == null ? own : new Linearised(own.value(), () -> counted(own.influence(), rows));
    }

    /** Which rows of a sample of this size have all else that the statistic needs. */
    IntPredicate usableRows(int size) {
        IntPredicate usable = row -> true;
        for (double[] x :
                Stream.concat(needed.stream(), Stream.ofNullable(persons)).toList()) {
            Require.sameSize(size, x.length, "denominators, lines or household sizes");
            usable = usable.and(row -> !Double.isNaN(x[row]));
        }
        return usable;
    }

    boolean isShareOf(double[] values) {
        return share == Share.ALWAYS
                || (share == Share.OF_ZEROS_AND_ONES && Arrays.stream(values).allMatch(y -> y == 0 || y == 1));
    }

    Term contribution() {
        return contribution;
    }

    List<Term> terms() {
        return terms;
    }

    OptionalDouble quantileLevel() {
        return quantileLevel;
    }

    OptionalDouble shareOfMedian() {
        return shareOfMedian;
    }

    int povertyPower() {
        return povertyPower;
    }

    /** Whether quantiles set the statistic's thresholds, so that it moves in jumps as the weights change. */
    boolean restsOnQuantiles() {
        return restsOnQuantiles;
    }

    /** Whether the statistic is positive, and nearer to normal on the log scale. */
    boolean isSkewed() {
        return skewed;
    }
}
