package org.quadrat.sampling.selection;

import org.quadrat.core.internal.Vectors;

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
        int[] order = Vectors.order(sizes);
        double[] sumOfSmallest = new double[sizes.length + 1];
        for (int k = 0; k < sizes.length; k++) {
            sumOfSmallest[k + 1] = sumOfSmallest[k] + sizes[order[k]];
        }
        int open = sizes.length;
        int left = n;
        while (left > 0
                && (left == open || (left > 1 && left * sizes[order[open - 1]] >= CERTAIN * sumOfSmallest[open]))) {
            open--;
            left--;
        }
        double[] probabilities = new double[sizes.length];
        for (int k = 0; k < sizes.length; k++) {
            probabilities[order[k]] = k < open ? left * sizes[order[k]] / sumOfSmallest[open] : 1;
        }
        return probabilities;
    }
}
