package org.quadrat.sampling.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.WeightedDistribution;
import org.quadrat.sampling.internal.statistics.Intervals;
import org.quadrat.sampling.internal.statistics.RelativeLine;
import org.quadrat.sampling.internal.variance.PrimaryUnits;

/**
 * One domain's usable rows, and a statistic on them.
 *
 * <p>Linearisation and replication both need a statistic that is smooth in the weights. Most are so themselves. A
 * quantile is not, so its variance is found for the share of units at or below it, and that share's interval is then
 * mapped back through the distribution function (Woodruff's method).
 */
final class DomainSample {
    /** A variance below this share of the sum of the squared scores is only rounding error, and is reported as 0. */
    private static final double CANCELLED = 1e-20;

    /** This keeps the limits of a hopeless interval on the log scale finite. */
    private static final double LARGEST_EXPONENT = 100;

    private final int[] rows;
    private final double[] y;
    private final double[] w;
    private final double[] weights;
    private final double value;
    private final boolean isQuantile;
    private final double level;
    private final boolean lineIsHeaped;
    private final Statistic smooth;
    private final Statistic.Linearised linearised;

    /** The rows whose weights move the statistic: the domain's, or all rows if its poverty line is estimated. */
    private final int[] scored;

    private final Supplier<double[]> influence;
    private double @Nullable [] ownScores;

    /** @param line the sample's poverty line, if the statistic's is relative */
    DomainSample(int[] rows, double[] values, double[] weights, Statistic statistic, @Nullable RelativeLine line) {
        this.rows = rows;
        this.weights = weights;
        y = Vectors.select(values, rows);
        w = Vectors.select(weights, rows);
        Statistic fixed = line == null ? statistic : statistic.atLine(line.line());
        Statistic.Linearised own = fixed.linearise(y, w, rows);
        value = own.value();
        isQuantile = statistic.quantileLevel().isPresent();
        level = statistic.quantileLevel().orElse(0);
        smooth = isQuantile ? statistic.shareUpTo(value) : fixed;
        linearised = isQuantile ? smooth.linearise(y, w, rows) : own;
        lineIsHeaped = line != null && line.isHeaped();
        scored = line == null ? rows : line.rows();
        if (line == null || !isDefined()) {
            influence = linearised::influence;
        } else {
            double[] whole =
                    line.influenceOn(statistic.povertyPower(), rows, y, statistic.counted(w, rows), own.influence());
            influence = () -> whole;
        }
    }

    boolean isDefined() {
        return Double.isFinite(linearised.value());
    }

    /** Each row of the design's weight times its influence on the smooth statistic. */
    double[] scores() {
        return Vectors.scattered(ownScores(), scored, weights.length);
    }

    private double[] ownScores() {
        if (ownScores == null) {
            double[] z = influence.get();
            double[] own = scoredWeights();
            ownScores = Vectors.of(z.length, i -> own[i] * z[i]);
        }
        return ownScores;
    }

    private double[] scoredWeights() {
        return scored.length == rows.length ? w : Vectors.select(weights, scored);
    }

    /** The variance of the smooth statistic, or 0 if it is only what rounding left of terms that cancel. */
    double variance(Inference inference, double[] replicated) {
        double raw = inference
                .replicates()
                .map(each -> each.variance(replicated))
                .orElseGet(() -> inference.design().varianceOfTotal(scored, ownScores()));
        double terms = squaredScores();
        return raw > CANCELLED * terms && terms > 0 ? raw : 0;
    }

    /** Whether the statistic stays the same when all the domain's weights are multiplied alike, as a mean does. */
    boolean ignoresScale() {
        double[] z = linearised.influence();
        return Math.abs(Vectors.dot(w, z)) <= 1e-7 * Vectors.sum(w.length, i -> Math.abs(w[i] * z[i]));
    }

    /**
     * Returns the smooth statistic as a function of other weights for the whole sample; NaN if they leave it undefined.
     *
     * @param linearly whether to move it along its influence values instead of computing it afresh, for a statistic whose
     *     jumps would make the jackknife inconsistent
     */
    ToDoubleFunction<double[]> underOtherWeights(boolean linearly) {
        return linearly
                ? linear(value, scored, influence.get(), weights)
                : other ->
                        smooth.linearise(y, Vectors.select(other, rows), rows).value();
    }

    private static ToDoubleFunction<double[]> linear(double value, int[] rows, double[] z, double[] weights) {
        return other -> {
            double moved = value;
            for (int i = 0; i < rows.length; i++) {
                moved += (other[rows[i]] - weights[rows[i]]) * z[i];
            }
            return moved;
        };
    }

    double squaredScores() {
        return Vectors.dot(ownScores(), ownScores());
    }

    /** The value of the smooth statistic, which replicates repeat. */
    double smoothValue() {
        return linearised.value();
    }

    /**
     * Returns the estimate with its interval. A quantile's standard error is worked back from its interval's width.
     *
     * @param variance the variance of the smooth statistic
     * @param n the rows that bear on it
     */
    Estimate estimate(double variance, int n, boolean isShare, PrimaryUnits.Support support, Inference inference) {
        double confidence = inference.confidence();
        double critical = Intervals.critical(support.degreesOfFreedom(), confidence);
        double error = Math.sqrt(variance);
        double[] limits = {value - critical * error, value + critical * error};
        boolean exact = support.complete() && variance == 0;
        if (isQuantile) {
            WeightedDistribution distribution = new WeightedDistribution(y, smooth.counted(w, rows));
            limits = woodruff(distribution, variance, critical);
            double usual = Intervals.critical(support.degreesOfFreedom(), Intervals.USUAL_CONFIDENCE);
            double[] usualLimits = woodruff(distribution, variance, usual);
            error = (usualLimits[1] - usualLimits[0]) / (2 * usual);
        } else if (isShare && !exact) {
            limits = Intervals.ofShare(
                    value,
                    Intervals.effectiveSize(
                            value,
                            variance,
                            rows.length,
                            smooth.shareOfMedian().isEmpty(),
                            support.degreesOfFreedom(),
                            confidence),
                    confidence);
        } else if (smooth.isSkewed()) {
            double factor = Math.exp(Math.min(LARGEST_EXPONENT, critical * error / value));
            limits = new double[] {value / factor, value * factor};
        } else if (smooth.presumesNonNegative() && value >= 0) {
            limits[0] = Math.max(0, limits[0]);
        }
        List<String> weaknesses = exact
                ? List.of()
                : isShare
                        ? Reliability.ofShare(value, variance, rows.length, support)
                        : Reliability.ofFigure(value, error, support);
        if (lineIsHeaped && !exact) {
            weaknesses = Stream.concat(weaknesses.stream(), Stream.of("values tie at the median"))
                    .toList();
        }
        if (intervalIsCut(variance, Intervals.critical(support.degreesOfFreedom(), Intervals.USUAL_CONFIDENCE))) {
            weaknesses = Stream.concat(weaknesses.stream(), Stream.of("interval runs past the observed values"))
                    .toList();
        }
        return new Estimate(
                value,
                error,
                limits[0],
                limits[1],
                designEffect(variance, inference.weightsCount()),
                n,
                List.of(),
                inference.reliability(support, weaknesses));
    }

    private double[] woodruff(WeightedDistribution distribution, double variance, double critical) {
        double centre = hasHeavyTies(variance, critical) ? level : linearised.value();
        double halfWidth = critical * Math.sqrt(variance);
        return new double[] {distribution.quantile(centre - halfWidth), distribution.quantile(centre + halfWidth)};
    }

    /**
     * Whether so many values tie at the quantile that the share at or below it is far above the level asked for. R's
     * survey package centres the interval on that share, which would then misplace it, so the level is used instead.
     */
    boolean hasHeavyTies(double variance, double critical) {
        return isQuantile
                && linearised.value() - level > critical * Math.sqrt(variance) / 2
                && Arrays.stream(y).filter(each -> each == value).count() > 1;
    }

    /**
     * Whether the interval for a quantile's share passes 0 or 1, so that the quantile's own stops at an extreme value.
     */
    boolean intervalIsCut(double variance, double critical) {
        return isQuantile && critical * Math.sqrt(variance) > Math.min(linearised.value(), 1 - linearised.value());
    }

    /**
     * Divides the variance by that of a simple random sample of as many rows, drawn without replacement from Σw units.
     * If the weights are not counts of units, the comparison is with replacement.
     */
    private OptionalDouble designEffect(double variance, boolean weightsCount) {
        int n = w.length;
        double[] z = influence.get();
        double[] own = scoredWeights();
        double size = Vectors.sum(own);
        double mean = Vectors.dot(own, z) / size;
        int m = scored.length;
        double squares = 0;
        for (int i = 0; i < m; i++) {
            squares += own[i] * Vectors.square(z[i] - mean);
        }
        double spread = squares / size * m / (m - 1);
        double population = m == n ? size : Vectors.sum(w);
        // Where the whole sample moves the statistic, it is sampled at the domain's rate.
        double sampled = m == n ? n : n * size / population;
        double simple =
                size * size * spread / sampled * (weightsCount && population > n * (1 + 1e-6) ? 1 - n / population : 1);
        return simple > 0 && Double.isFinite(simple) ? OptionalDouble.of(variance / simple) : OptionalDouble.empty();
    }
}
