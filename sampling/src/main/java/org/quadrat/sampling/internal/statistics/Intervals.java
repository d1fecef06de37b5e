package org.quadrat.sampling.internal.statistics;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** Confidence intervals: Student's for most statistics, and Korn and Graubard's for shares. */
public final class Intervals {
    /** The level of an interval unless another is asked for. */
    public static final double USUAL_CONFIDENCE = 0.95;

    private record Point(int degreesOfFreedom, double confidence) {}

    private static final Map<Point, Double> CRITICAL = new ConcurrentHashMap<>();

    private Intervals() {}

    /** Returns the level, which must be a share. */
    public static double requireLevel(double confidence) {
        return Require.that(
                confidence >= 0.5 && confidence < 1,
                confidence,
                "The confidence level",
                "at least 0.5 and below 1, such as 0.9 for 90%");
    }

    /** The level as a reader would say it, such as "95%". */
    public static String inWords(double confidence) {
        return Text.exact(Math.rint(confidence * 1e6) / 1e4) + "%";
    }

    /** The number of standard errors in a half-width, by Student's t. A design with no degrees of freedom is given one. */
    public static double critical(int degreesOfFreedom, double confidence) {
        return CRITICAL.computeIfAbsent(
                new Point(Math.max(1, degreesOfFreedom), confidence),
                point -> new TDistribution(null, point.degreesOfFreedom, 1e-12)
                        .inverseCumulativeProbability((1 + confidence) / 2));
    }

    /** The two-sided p-value of the hypothesis that the true value is 0, or NaN without a standard error. */
    public static double pValue(double value, double standardError, int degreesOfFreedom) {
        return standardError > 0
                ? 2
                        * new TDistribution(null, Math.max(1, degreesOfFreedom))
                                .cumulativeProbability(-Math.abs(value) / standardError)
                : Double.NaN;
    }

    /**
     * The effective size n* = min(n, p(1 − p)/v·(t_(n−1)/t_df)²) of a share p with the variance v. Where the sample shows
     * no variance, as when p is 0, n stands for p(1 − p)/v.
     *
     * @param capped whether to keep n* within n. A rate under a relative line varies less than a binomial share does, since the line moves with the sample, so it has no such cap
     */
    public static double effectiveSize(
            double share, double variance, int n, boolean capped, int degreesOfFreedom, double confidence) {
        double size = variance > 0 && share > 0 && share < 1 ? share * (1 - share) / variance : n;
        return Math.min(
                capped ? n : Double.MAX_VALUE,
                size * Vectors.square(critical(n - 1, confidence) / critical(degreesOfFreedom, confidence)));
    }

    /** The limits of Clopper and Pearson's interval for a share of so many trials, which need not be a whole number. */
    public static double[] ofShare(double share, double trials, double confidence) {
        double hits = trials * Math.max(0, Math.min(1, share));
        double tail = (1 - confidence) / 2;
        return new double[] {
            hits > 0
                    ? new BetaDistribution(null, hits, trials - hits + 1, 1e-13).inverseCumulativeProbability(tail)
                    : 0,
            hits < trials
                    ? new BetaDistribution(null, hits + 1, trials - hits, 1e-13).inverseCumulativeProbability(1 - tail)
                    : 1
        };
    }
}
