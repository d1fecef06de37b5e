package org.quadrat.design.stratification;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/** The best cuts of the sorted predictions when errors are independent, by dynamic programming. */
final class SortedCuts {
    /**
     * Cuts are tried at this many equally spaced ranks, and at as many equally spaced values, which serve a long tail
     * better.
     */
    static final int CANDIDATES = 300;

    private final int[] order;
    private final int[] positions;
    private final double[] sumZ;
    private final double[] sumZ2;
    private final double[] sumV;

    SortedCuts(Units units, int strata) {
        this(units, strata, CANDIDATES);
    }

    SortedCuts(Units units, int strata, int candidates) {
        int size = units.size();
        order = Vectors.order(units.z());
        double[] sorted = Vectors.select(units.z(), order);
        int steps = Math.max(candidates, strata);
        positions = IntStream.rangeClosed(0, steps)
                .flatMap(k -> IntStream.of(
                        (int) ((long) size * k / steps),
                        Vectors.countBelow(sorted, sorted[0] + (sorted[size - 1] - sorted[0]) * k / steps)))
                .sorted()
                .distinct()
                .toArray();
        sumZ = cumulative(k -> sorted[k]);
        sumZ2 = cumulative(k -> sorted[k] * sorted[k]);
        sumV = cumulative(k -> units.v()[order[k]]);
    }

    private double[] cumulative(IntToDoubleFunction term) {
        double[] sums = new double[positions.length];
        for (int c = 1; c < sums.length; c++) {
            sums[c] = sums[c - 1]
                    + IntStream.range(positions[c - 1], positions[c])
                            .mapToDouble(term)
                            .sum();
        }
        return sums;
    }

    /**
     * Returns each unit's stratum under the best cuts.
     *
     * @param varianceWeight multiplies the error variances. A weight below 1 imitates correlated errors, which partly
     *     cancel from the difference between two units
     */
    int[] labels(int strata, double varianceWeight) {
        int last = positions.length - 1;
        double[] best = Vectors.of(last + 1, end -> end == 0 ? Double.POSITIVE_INFINITY : cost(0, end, varianceWeight));
        int[][] previousCut = new int[strata][last + 1];
        for (int h = 1; h < strata; h++) {
            // The last stratum must end with the last unit.
            for (int end = last; end >= (h == strata - 1 ? last : 0); end--) {
                best[end] = Double.POSITIVE_INFINITY;
                for (int start = h; start < end; start++) {
                    double total = best[start] + cost(start, end, varianceWeight);
                    if (total < best[end]) {
                        best[end] = total;
                        previousCut[h][end] = start;
                    }
                }
            }
        }
        int[] labels = new int[order.length];
        for (int h = strata - 1, end = last; h >= 0; end = previousCut[h][end], h--) {
            for (int k = positions[previousCut[h][end]]; k < positions[end]; k++) {
                labels[order[k]] = h;
            }
        }
        return labels;
    }

    /** Returns O_h for a stratum that runs from one candidate cut to another. */
    private double cost(int start, int end, double varianceWeight) {
        double n = positions[end] - positions[start];
        double spread = n * (sumZ2[end] - sumZ2[start]) - Vectors.square(sumZ[end] - sumZ[start]);
        return Math.sqrt(Math.max(0, spread) + varianceWeight * (n - 1) * (sumV[end] - sumV[start]));
    }
}
