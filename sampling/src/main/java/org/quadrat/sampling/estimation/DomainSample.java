package org.quadrat.sampling.estimation;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.WeightedDistribution;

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

    private final String label;
    private final int[] rows;
    private final double[] y;
    private final double[] w;
    private final double value;
    private final boolean isQuantile;
    private final double level;
    private final Statistic smooth;
    private final Statistic.Linearised linearised;

    private DomainSample(String label, int[] rows, double[] y, double[] w, Statistic statistic) {
        this.label = label;
        this.rows = rows;
        this.y = y;
        this.w = w;
        Statistic.Linearised own = statistic.linearise(y, w, rows);
        value = own.value();
        isQuantile = statistic.quantileLevel().isPresent();
        level = statistic.quantileLevel().orElse(0);
        smooth = isQuantile ? Statistic.meanOf(each -> each <= own.value() ? 1 : 0) : statistic;
        linearised = isQuantile ? smooth.linearise(y, w, rows) : own;
    }

    /** Computes the statistic on a domain's rows. The result is empty if there are none, or it is undefined on them. */
    static Optional<DomainSample> of(String label, int[] rows, double[] values, double[] weights, Statistic statistic) {
        return rows.length == 0
                ? Optional.empty()
                : Optional.of(new DomainSample(
                                label, rows, Vectors.select(values, rows), Vectors.select(weights, rows), statistic))
                        .filter(part -> Double.isFinite(part.linearised.value()));
    }

    String label() {
        return label;
    }

    double linearisedVariance(SurveyDesign design) {
        double[] scores = new double[design.size()];
        for (int i = 0; i < rows.length; i++) {
            scores[rows[i]] = w[i] * linearised.influence()[i];
        }
        return design.varianceOfTotal(scores);
    }

    /** Returns the smooth statistic under other weights for the whole sample, or NaN if they leave it undefined. */
    double under(double[] weights) {
        return smooth.linearise(y, Vectors.select(weights, rows), rows).value();
    }

    /**
     * Returns the estimate with its interval. A quantile's standard error is worked back from its interval's width.
     *
     * @param rawVariance the variance of the smooth statistic
     * @param critical the number of standard errors in the interval's half-width
     */
    Estimate estimate(double rawVariance, double critical) {
        double terms =
                Vectors.sum(rows.length, i -> Vectors.square(w[i] * linearised.influence()[i]));
        double variance = rawVariance > CANCELLED * terms && terms > 0 ? rawVariance : 0;
        double halfWidth = critical * Math.sqrt(variance);
        if (!isQuantile) {
            return new Estimate(
                    value,
                    Math.sqrt(variance),
                    value - halfWidth,
                    value + halfWidth,
                    designEffect(variance),
                    rows.length);
        }
        double centre = hasHeavyTies(variance, critical) ? level : linearised.value();
        WeightedDistribution distribution = new WeightedDistribution(y, w);
        double lower = distribution.quantile(centre - halfWidth);
        double upper = distribution.quantile(centre + halfWidth);
        return new Estimate(value, (upper - lower) / (2 * critical), lower, upper, designEffect(variance), rows.length);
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
     * If Σw is no more than the number of rows, the weights cannot be counts of units, and the comparison is with
     * replacement.
     */
    private OptionalDouble designEffect(double variance) {
        int n = w.length;
        double[] influence = linearised.influence();
        double size = Vectors.sum(w);
        double mean = Vectors.dot(w, influence) / size;
        double spread = Vectors.sum(n, i -> w[i] * Vectors.square(influence[i] - mean)) / size * n / (n - 1);
        double simple = size * size * spread / n * (size > n * (1 + 1e-6) ? 1 - n / size : 1);
        return simple > 0 && Double.isFinite(simple) ? OptionalDouble.of(variance / simple) : OptionalDouble.empty();
    }
}
