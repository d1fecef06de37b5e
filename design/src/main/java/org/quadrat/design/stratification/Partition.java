package org.quadrat.design.stratification;

import java.util.Arrays;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;

/**
 * Strata that are being improved by moving one unit at a time. The symbols are those of {@link GeneralisedDistance}.
 *
 * <p>Let F_h(i) be the sum of the distances D_ij from unit i to the members j of stratum h. Moving i into h adds F_h(i)
 * to O_h², and moving it out subtracts as much. F_h(i) follows from the stratum's running sums of z, z² and v and from
 * the covariance model, so weighing all of a unit's moves takes one step for each stratum.
 */
final class Partition {
    private static final int MOST_SWEEPS = 2000;

    private final double[] z;
    private final double[] v;
    private final int[] rows;
    private final int[] labels;
    private final CovarianceModel.Sums covariances;
    private final double[] count;
    private final double[] sumZ;

    /** For each stratum, Σ(z² + v) over its members. */
    private final double[] sumSquares;

    /** For each stratum, the sum O_h² of the distances between its pairs of members. {@code root} holds O_h itself. */
    private final double[] pairSum;

    private final double[] root;
    private final double[] distances;

    /**
     * A gain below this is taken for rounding error. A sum of squares is good to about 14 digits, so near 0 its square
     * root is good to only 7.
     */
    private final double noise;

    /** The labels are by frame row, and use every number below {@code strata}. */
    Partition(CovarianceModel model, int[] labelOfRow, int strata, Execution execution) {
        z = model.units().z();
        v = model.units().v();
        rows = model.rows();
        labels = Vectors.select(labelOfRow, rows);
        covariances = model.sums(labels, strata, execution);
        count = new double[strata];
        sumZ = new double[strata];
        sumSquares = new double[strata];
        pairSum = new double[strata];
        root = new double[strata];
        distances = new double[strata];
        for (int unit = 0; unit < labels.length; unit++) {
            tally(unit, labels[unit], 1);
        }
        noise = 1e-7 * Math.sqrt(Vectors.sum(sumSquares));
        recomputePairSums();
    }

    private void tally(int unit, int stratum, int sign) {
        count[stratum] += sign;
        sumZ[stratum] += sign * z[unit];
        sumSquares[stratum] += sign * (z[unit] * z[unit] + v[unit]);
    }

    /** O_h² = n·Σ(z − z̄)² + (n − 1)·Σv − Σ_pairs 2·Cov, summed afresh around each stratum's own mean. */
    private void recomputePairSums() {
        Arrays.fill(pairSum, 0);
        for (int unit = 0; unit < labels.length; unit++) {
            int h = labels[unit];
            covariances.get(unit, h, distances);
            pairSum[h] += count[h] * Vectors.square(z[unit] - sumZ[h] / count[h])
                    + (count[h] - 1) * v[unit]
                    - distances[h] / 2;
        }
        for (int h = 0; h < pairSum.length; h++) {
            setPairSum(h, pairSum[h]);
        }
    }

    private void setPairSum(int stratum, double value) {
        pairSum[stratum] = count[stratum] > 1 ? Math.max(0, value) : 0;
        root[stratum] = Math.sqrt(pairSum[stratum]);
    }

    /** Fills {@code distances} with F_h(unit), leaving the unit out of its own stratum. */
    private void measure(int unit) {
        covariances.get(unit, labels[unit], distances);
        double own = z[unit] * z[unit] + v[unit];
        double twiceZ = 2 * z[unit];
        for (int h = 0; h < distances.length; h++) {
            distances[h] = count[h] * own - twiceZ * sumZ[h] + sumSquares[h] - distances[h];
        }
        distances[labels[unit]] -= 2 * v[unit];
    }

    /** Moves the unit that was last measured. */
    private void move(int unit, int to) {
        int from = labels[unit];
        labels[unit] = to;
        covariances.move(unit, from, to);
        tally(unit, from, -1);
        tally(unit, to, 1);
        setPairSum(from, pairSum[from] - distances[from]);
        setPairSum(to, pairSum[to] + distances[to]);
    }

    /** Makes the unit's best move, if any lowers the objective. */
    private boolean improve(int unit) {
        int from = labels[unit];
        if (count[from] == 1) {
            return false;
        }
        measure(unit);
        // The limit starts as the fall in O_h from leaving the present stratum. A move gains if the rise in the new
        // stratum's O_h is less, and each better move lowers the limit.
        double limit =
                root[from] - (count[from] > 2 ? Math.sqrt(Math.max(0, pairSum[from] - distances[from])) : 0) - noise;
        int best = -1;
        for (int h = 0; h < distances.length; h++) {
            // This is the test sqrt(O² + F) − O < limit, squared so that most strata need no square root.
            if (distances[h] < limit * (limit + 2 * root[h]) && h != from && limit > 0) {
                limit = Math.sqrt(Math.max(0, pairSum[h] + distances[h])) - root[h];
                best = h;
            }
        }
        if (best >= 0) {
            move(unit, best);
        }
        return best >= 0;
    }

    /**
     * Sweeps over the units until a sweep gains no more than the given share of the objective. With 0, no single move
     * is left that would lower it. False if the limit on sweeps came first.
     */
    boolean descend(double leastRelativeGain) {
        boolean settled = false;
        for (int sweep = 0; sweep < MOST_SWEEPS && !settled; sweep++) {
            double before = objective();
            boolean moved = false;
            for (int unit = 0; unit < labels.length; unit++) {
                moved |= improve(unit);
            }
            settled = !moved || (leastRelativeGain > 0 && before - objective() < leastRelativeGain * before);
        }
        recomputePairSums();
        return settled;
    }

    /**
     * Shifts the boundaries between strata, to get out of a shallow local minimum. Every unit goes to the stratum with
     * the least factor·F_h/O_h, so a stratum with a factor below 1 grows. No stratum is left empty.
     */
    void shift(double[] factors) {
        double[] scale = Vectors.of(root.length, h -> factors[h] / Math.max(root[h], noise));
        int[] destinations = labels.clone();
        for (int unit = 0; unit < labels.length; unit++) {
            measure(unit);
            for (int h = 0; h < scale.length; h++) {
                if (distances[h] * scale[h] < distances[destinations[unit]] * scale[destinations[unit]]) {
                    destinations[unit] = h;
                }
            }
        }
        for (int unit = 0; unit < labels.length; unit++) {
            if (destinations[unit] != labels[unit] && count[labels[unit]] > 1) {
                measure(unit);
                move(unit, destinations[unit]);
            }
        }
    }

    /** Moves units until the labels, which are by frame row, are the given ones. */
    void restore(int[] labelOfRow) {
        for (int unit = 0; unit < labels.length; unit++) {
            if (labels[unit] != labelOfRow[rows[unit]]) {
                measure(unit);
                move(unit, labelOfRow[rows[unit]]);
            }
        }
        recomputePairSums();
    }

    /** Σ O_h/N. */
    double objective() {
        double total = 0;
        for (double each : root) {
            total += each;
        }
        return total / labels.length;
    }

    double[] pairSums() {
        return pairSum.clone();
    }

    /** By frame row. */
    int[] labels() {
        int[] labelOfRow = new int[labels.length];
        for (int unit = 0; unit < labels.length; unit++) {
            labelOfRow[rows[unit]] = labels[unit];
        }
        return labelOfRow;
    }
}
