package org.quadrat.kriging.internal;

import java.util.Arrays;
import java.util.List;
import org.quadrat.core.internal.Vectors;

/**
 * The distinct pairs of points among many small sets. Neighbouring sets share most of their pairs, so a covariance that is
 * computed once for each pair saves most of the work of filling their matrices.
 *
 * @param first one point of each pair
 * @param second the other
 * @param slots for each set, the pair of each entry below the diagonal of its matrix, by rows
 */
record NeighbourPairs(int[] first, int[] second, int[][] slots) {

    static NeighbourPairs of(List<int[]> sets) {
        int entries =
                sets.stream().mapToInt(set -> set.length * (set.length - 1) / 2).sum();
        // An open-addressed table, at most half full, from a pair to its number plus 1.
        int bits = 33 - Integer.numberOfLeadingZeros(entries);
        int[] table = new int[1 << bits];
        int[] first = new int[entries];
        int[] second = new int[entries];
        int[][] slots = new int[sets.size()][];
        int count = 0;
        for (int s = 0; s < slots.length; s++) {
            int[] set = sets.get(s);
            slots[s] = new int[set.length * (set.length - 1) / 2];
            for (int i = 0, entry = 0; i < set.length; i++) {
                for (int j = 0; j < i; j++) {
                    int low = Math.min(set[i], set[j]);
                    int high = Math.max(set[i], set[j]);
                    int at = (int) (((((long) low << 32) | high) * 0x9E3779B97F4A7C15L) >>> (64 - bits));
                    while (table[at] > 0 && (first[table[at] - 1] != low || second[table[at] - 1] != high)) {
                        at = (at + 1) & (table.length - 1);
                    }
                    if (table[at] == 0) {
                        first[count] = low;
                        second[count] = high;
                        table[at] = ++count;
                    }
                    slots[s][entry++] = table[at] - 1;
                }
            }
        }
        return new NeighbourPairs(Arrays.copyOf(first, count), Arrays.copyOf(second, count), slots);
    }

    double[] covariances(Field field) {
        return Vectors.of(first.length, pair -> field.covariance(first[pair], field, second[pair]));
    }
}
