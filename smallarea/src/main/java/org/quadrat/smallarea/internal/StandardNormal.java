package org.quadrat.smallarea.internal;

import org.apache.commons.math3.special.Erf;
import org.quadrat.core.internal.Vectors;

/** The standard normal distribution, fast enough for every record of a census. */
public final class StandardNormal {
    private static final int STEPS_PER_SD = 64;
    /** The normal distribution function is tabulated over this many standard deviations on each side of 0. */
    private static final int TABLE_HALF_WIDTH = 9;

    private static final double[] CDF = Vectors.of(
            2 * TABLE_HALF_WIDTH * STEPS_PER_SD + 2,
            k -> Erf.erfc((TABLE_HALF_WIDTH - (double) k / STEPS_PER_SD) / Math.sqrt(2)) / 2);
    private static final double[] SLOPES =
            Vectors.of(CDF.length, k -> density((double) k / STEPS_PER_SD - TABLE_HALF_WIDTH) / STEPS_PER_SD);

    private StandardNormal() {}

    /** Returns the value below which the distribution has the probability p. */
    public static double quantile(double p) {
        return Math.sqrt(2) * Erf.erfInv(2 * p - 1);
    }

    public static double density(double z) {
        return Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
    }

    /**
     * Returns the standard normal distribution function, to within 1e-10. It uses cubic Hermite interpolation in a
     * table, because a census needs billions of values.
     */
    public static double cdf(double z) {
        if (!(Math.abs(z) < TABLE_HALF_WIDTH)) {
            return z < 0 ? 0 : 1;
        }
        double position = (z + TABLE_HALF_WIDTH) * STEPS_PER_SD;
        int k = (int) position;
        double f = position - k;
        double rise = CDF[k + 1] - CDF[k];
        return CDF[k]
                + f
                        * (SLOPES[k]
                                + f
                                        * (3 * rise
                                                - 2 * SLOPES[k]
                                                - SLOPES[k + 1]
                                                + f * (SLOPES[k] + SLOPES[k + 1] - 2 * rise)));
    }
}
