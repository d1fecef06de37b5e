package org.quadrat.sampling.selection;

import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.internal.planning.Shares;

/** Probabilities in proportion to size. */
final class InclusionProbabilities {
    /** A probability at least this close to 1 differs from it only by rounding, and counts as certain. */
    static final double CERTAIN = 1 - 1e-12;

    private InclusionProbabilities() {}

    /**
     * Returns inclusion probabilities in proportion to size that add up to n. A unit whose probability would pass 1 is
     * made certain, and the rest of the sample is shared among the others again, until no probability passes 1.
     */
    static double[] proportionalTo(double[] sizes, int n) {
        if (n == 0 || n == sizes.length) {
            return Vectors.filled(sizes.length, n == 0 ? 0 : 1);
        }
        double factor = Shares.factor(sizes, n, 0, 1);
        int[] order = Vectors.order(sizes);
        // One selection is always left to chance, so that no unit's probability is 0.
        int certain = Math.min(n - 1, Vectors.where(sizes.length, unit -> factor * sizes[unit] >= CERTAIN).length);
        // The order of this sum sets the last digits, on which the sample from a seed can depend.
        double rest = 0;
        for (int k = 0; k < sizes.length - certain; k++) {
            rest += sizes[order[k]];
        }
        double[] probabilities = Vectors.filled(sizes.length, 1);
        for (int k = 0; k < sizes.length - certain; k++) {
            probabilities[order[k]] = (n - certain) * sizes[order[k]] / rest;
        }
        return probabilities;
    }
}
