package org.quadrat.sampling.selection;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;

/**
 * Madow's (1949) systematic selection. The inclusion probabilities are laid end to end on a line, and the units are
 * selected whose stretches hold the points u, u + 1, u + 2, ..., for one uniform u between 0 and 1.
 */
final class Systematic {
    private Systematic() {}

    /**
     * Selects exactly n indices, given probabilities that add up to n. The list is taken in its order unless it is
     * shuffled.
     */
    static int[] select(double[] probabilities, int n, boolean shuffle, UniformRandomProvider random) {
        int[] chosen = new int[n];
        int[] list = new int[probabilities.length];
        int count = 0;
        int length = 0;
        for (int i = 0; i < probabilities.length; i++) {
            if (probabilities[i] == 1) {
                chosen[count++] = i;
            } else {
                list[length++] = i;
            }
        }
        if (shuffle) {
            ArraySampler.shuffle(random, list, 0, length);
        }
        double untilHit = random.nextDouble();
        for (int k = 0; count < n; k++) {
            untilHit -= probabilities[list[k]];
            // The second test only matters if rounding has pushed the last hit past the end of the list.
            if (untilHit < 0 || length - k == n - count) {
                chosen[count++] = list[k];
                untilHit += 1;
            }
        }
        return chosen;
    }
}
