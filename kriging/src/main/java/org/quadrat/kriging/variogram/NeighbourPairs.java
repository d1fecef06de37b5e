package org.quadrat.kriging.variogram;

import java.util.Arrays;
import org.quadrat.core.internal.Vectors;

/**
 * The distinct pairs of points among batches of {@link Conditionals}. Neighbouring sets share most of their pairs, so a covariance
 * that is computed once for each pair saves most of the work of filling their matrices. Pairs are numbered from 1, and 0 stands for
 * any pair with {@link Conditionals#NOBODY}.
 *
 * @param first one point of each pair
 * @param second the other
 * @param slots for each batch, the pair of each entry below the diagonal by rows, and within an entry by lane
 */
record NeighbourPairs(int[] first, int[] second, int[][] slots) {
    static NeighbourPairs of(int[][][] batches) {
        int setSize = batches[0][0].length;
        int[][] slots = new int[batches.length][Conditionals.LANES * setSize * (setSize - 1) / 2];
        Numbering pairs = new Numbering(slots.length * slots[0].length);
        for (int batch = 0; batch < batches.length; batch++) {
            for (int lane = 0; lane < Conditionals.LANES; lane++) {
                pairs.number(batches[batch][lane], slots[batch], lane);
            }
        }
        return new NeighbourPairs(
                Arrays.copyOf(pairs.first, pairs.count + 1), Arrays.copyOf(pairs.second, pairs.count + 1), slots);
    }

    /** An open-addressed table from a pair to its number, which is never more than half full. */
    private static final class Numbering {
        private final int bits;
        private final int[] table;
        private final int[] first;
        private final int[] second;
        private int count;

        Numbering(int most) {
            bits = 33 - Integer.numberOfLeadingZeros(most);
            table = new int[1 << bits];
            first = new int[most + 1];
            second = new int[most + 1];
        }

        void number(int[] set, int[] slots, int lane) {
            for (int a = 1, slot = lane; a < set.length; a++) {
                for (int b = 0; b < a; b++, slot += Conditionals.LANES) {
                    slots[slot] = set[b] == Conditionals.NOBODY
                            ? 0
                            : number(Math.min(set[a], set[b]), Math.max(set[a], set[b]));
                }
            }
        }

        private int number(int low, int high) {
            int at = Vectors.slot(((long) low << 32) | high, bits);
            while (table[at] > 0 && (first[table[at]] != low || second[table[at]] != high)) {
                at = (at + 1) & (table.length - 1);
            }
            if (table[at] == 0) {
                table[at] = ++count;
                first[count] = low;
                second[count] = high;
            }
            return table[at];
        }
    }

    double[] covariances(Field field) {
        double[] covariances = new double[first.length];
        for (int pair = 1; pair < first.length; pair++) {
            covariances[pair] = field.covariance(first[pair], field, second[pair]);
        }
        return covariances;
    }
}
