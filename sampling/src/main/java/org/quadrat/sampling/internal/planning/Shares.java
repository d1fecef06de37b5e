package org.quadrat.sampling.internal.planning;

import org.quadrat.core.internal.Vectors;

/** Divides a total in proportion to sizes, within bounds. */
public final class Shares {
    private static final int MOST_ITERATIONS = 300;

    private Shares() {}

    /** The values min(most, max(least, λ·size)), for the λ at which they add up to the total. Sizes must be above 0. */
    public static double[] of(double[] sizes, double total, double least, double most) {
        double factor = factor(sizes, total, least, most);
        return Vectors.of(sizes.length, i -> Math.max(least, Math.min(most, factor * sizes[i])));
    }

    /** That λ. */
    public static double factor(double[] sizes, double total, double least, double most) {
        double low = 0;
        double high = Double.POSITIVE_INFINITY;
        double factor = total / Vectors.sum(sizes);
        // The sum is piecewise linear in λ. Newton's step solves one piece exactly, and bisection guards it.
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            double fixed = 0;
            double free = 0;
            for (double size : sizes) {
                double share = factor * size;
                fixed += share <= least ? least : share >= most ? most : 0;
                free += share > least && share < most ? size : 0;
            }
            double excess = fixed + factor * free - total;
            if (Math.abs(excess) <= 1e-12 * total) {
                break;
            }
            low = excess < 0 ? factor : low;
            high = excess < 0 ? high : factor;
            double next = (total - fixed) / free;
            factor = next > low && next < high ? next : Double.isInfinite(high) ? 2 * factor : (low + high) / 2;
        }
        return factor;
    }
}
