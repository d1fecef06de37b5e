package org.quadrat.smallarea.internal.scale;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.internal.StandardNormal;

/**
 * The expected indicators on a scale of normal scores, which has no closed forms. The rate is exact. The gap, severity
 * and mean are interpolated in a table over the mean and the standard deviation, to about 1 part in 10,000, and are
 * integrated directly outside it. A row of the table is computed when it is first needed.
 */
final class TabulatedExpectations implements WelfareScale.Expectations {
    private static final long serialVersionUID = 1L;

    /** The number of steps in one unit of the scale, both for means and for standard deviations. */
    private static final int STEPS = 64;

    private static final int GREATEST_MEAN = 6;
    private static final int GREATEST_SD = 2;

    /** Integrals reach this many standard deviations each way. */
    private static final int REACH = 7;

    private static final int POINTS_A_STEP = 16;
    private static final int HALF_WIDTH = (GREATEST_MEAN + REACH * GREATEST_SD) * STEPS;
    private static final int COUNT = WelfareScale.ADDITIVE;

    private final WelfareScale scale;
    private final double line;
    private final double threshold;

    /** The indicators' averages over each step of the scale, which smooths the jumps that heaped values make. */
    private final double[] cells = new double[COUNT * (2 * HALF_WIDTH + 1)];

    private final AtomicReferenceArray<double[]> rows = new AtomicReferenceArray<>(GREATEST_SD * STEPS + 1);

    TabulatedExpectations(WelfareScale scale, double line) {
        this.scale = scale;
        this.line = line;
        this.threshold = scale.threshold(line);
        for (int cell = 0; cell <= 2 * HALF_WIDTH; cell++) {
            for (int k = 0; k < POINTS_A_STEP; k++) {
                double t = (cell - HALF_WIDTH - 0.5 + (k + 0.5) / POINTS_A_STEP) / STEPS;
                WelfareScale.addKnown(scale.back(t), line, 1.0 / POINTS_A_STEP, 1, cells, COUNT * cell);
            }
        }
    }

    @Override
    public void add(double mean, double sd, double weight, double price, double[] sums, int at) {
        double rate = sums[at] + weight * StandardNormal.cdf((threshold - mean) / sd);
        double across = (mean + GREATEST_MEAN) * STEPS;
        double down = sd * STEPS;
        if (across >= 0 && across < 2 * GREATEST_MEAN * STEPS && down >= 2 && down < GREATEST_SD * STEPS) {
            double[] first = row((int) down);
            double[] second = row((int) down + 1);
            double f = across - (int) across;
            double g = down - (int) down;
            for (int k = 1; k < COUNT; k++) {
                int i = COUNT * (int) across + k;
                double value = (1 - g) * (first[i] + f * (first[i + COUNT] - first[i]))
                        + g * (second[i] + f * (second[i + COUNT] - second[i]));
                sums[at + k] += weight * (k == WelfareScale.MEAN ? price : 1) * value;
            }
        } else {
            int nodes = 16;
            for (int k = -REACH * nodes; k <= REACH * nodes; k++) {
                double z = (double) k / nodes;
                WelfareScale.addKnown(
                        scale.back(mean + sd * z), line, weight * StandardNormal.density(z) / nodes, price, sums, at);
            }
        }
        sums[at] = rate;
    }

    /** Threads that race for a row compute the same numbers, so it does not matter whose are kept. */
    private double[] row(int sdInSteps) {
        double[] row = rows.get(sdInSteps);
        if (row == null) {
            int reach = REACH * sdInSteps;
            // Averaging over a step has already added the variance 1/12.
            double sd = Math.sqrt(sdInSteps * sdInSteps - 1 / 12.0);
            double[] masses = Vectors.of(2 * reach + 1, k -> StandardNormal.density((k - reach) / sd) / sd);
            row = new double[COUNT * (2 * GREATEST_MEAN * STEPS + 1)];
            for (int k = 0; k < masses.length; k++) {
                int from = COUNT * (HALF_WIDTH - GREATEST_MEAN * STEPS + k - reach);
                for (int i = 0; i < row.length; i++) {
                    row[i] += masses[k] * cells[from + i];
                }
            }
            rows.set(sdInSteps, row);
        }
        return row;
    }
}
