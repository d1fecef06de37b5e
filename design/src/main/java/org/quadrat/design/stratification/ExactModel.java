package org.quadrat.design.stratification;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;

/**
 * Sums error covariances exactly, pair by pair. A unit's covariances with all others are computed again whenever it
 * moves, so that no N × N matrix is stored. Only many small maps of the same places share one.
 */
final class ExactModel implements CovarianceModel {
    private static final int BLOCK = 512;
    /** The correlations of so many units take 32 MB. */
    private static final int MOST_REMEMBERED = 2000;

    /** exp(−40) is below rounding. */
    private static final double LARGEST_EXPONENT = 40;

    private final Units units;
    private final double decay;
    /** Planar points have no third axis to measure along. */
    private final int axes;

    /** The correlations of all pairs, or none. */
    private double[][] remembered = new double[0][];

    ExactModel(Units units, double decay) {
        this.units = units;
        this.decay = decay;
        this.axes = Arrays.stream(units.points().z()).allMatch(z -> z == 0) ? 2 : 3;
    }

    /** The model for another map of the same places. If those are few, their correlations are computed once for all such maps. */
    synchronized ExactModel forTheSamePlaces(Units others) {
        int size = units.size();
        if (remembered.length == 0 && size <= MOST_REMEMBERED) {
            double[][] all = new double[size][size];
            IntStream.range(0, size).forEach(unit -> correlations(unit, all[unit], 0, size));
            remembered = all;
        }
        ExactModel model = new ExactModel(others, decay);
        model.remembered = remembered;
        return model;
    }

    @Override
    public Units units() {
        return units;
    }

    @Override
    public int[] rows() {
        return Vectors.indices(units.size());
    }

    @Override
    public Sums sums(int[] labels, int strata, Execution execution) {
        int size = units.size();
        Require.memory(
                8.0 * size * strata,
                Text.count(strata, "stratum") + " of " + Text.count(size, "unit"),
                "use fewer strata",
                "strata");
        double[][] sums = new double[strata][size];
        double[] row = new double[size];
        execution.forEachBlock("Summing error covariances", size, BLOCK, (start, end) -> {
            for (int unit = 0; unit < size; unit++) {
                covariances(unit, row, start, end);
                add(sums[labels[unit]], 1, row, start, end);
            }
        });
        return new Sums() {
            @Override
            public void get(int unit, int own, double[] out) {
                for (int h = 0; h < strata; h++) {
                    out[h] = sums[h][unit];
                }
            }

            @Override
            public void move(int unit, int from, int to) {
                for (int start = 0; start < size; start += BLOCK) {
                    int end = Math.min(size, start + BLOCK);
                    covariances(unit, row, start, end);
                    add(sums[from], -1, row, start, end);
                    add(sums[to], 1, row, start, end);
                }
            }
        };
    }

    private static void add(double[] sums, double sign, double[] row, int start, int end) {
        for (int j = start; j < end; j++) {
            sums[j] += sign * row[j];
        }
    }

    /** Writes twice the unit's covariance with each of the units from {@code start} up to {@code end} into the row. */
    private void covariances(int unit, double[] row, int start, int end) {
        if (remembered.length > 0) {
            System.arraycopy(remembered[unit], start, row, start, end - start);
        } else {
            correlations(unit, row, start, end);
        }
        weigh(unit, row, start, end);
        if (unit >= start && unit < end) {
            row[unit] = 0;
        }
    }

    /**
     * The correlation exp(−x) is computed as exp(−x/1024) to the power 1024, which needs only a short series and ten
     * squarings. Each step is a short loop of its own, which lets the JIT compiler use vector instructions.
     */
    private void correlations(int unit, double[] row, int start, int end) {
        Arrays.fill(row, start, end, 0);
        for (int axis = 0; axis < axes; axis++) {
            addSquaredDifferences(units.points().axis(axis), unit, row, start, end);
        }
        toExponents(row, start, end);
        toSmallExponentials(row, start, end);
        toPower1024(row, start, end);
    }

    private static void addSquaredDifferences(double[] axis, int unit, double[] row, int start, int end) {
        double own = axis[unit];
        for (int j = start; j < end; j++) {
            double difference = axis[j] - own;
            row[j] += difference * difference;
        }
    }

    private void toExponents(double[] row, int start, int end) {
        double factor = decay / 1024;
        for (int j = start; j < end; j++) {
            row[j] = Math.min(Math.sqrt(row[j]) * factor, LARGEST_EXPONENT / 1024);
        }
    }

    /**
     * Replaces each small t by exp(−t), from its series. Even after raising to the 1024th power, the error is below
     * 1e-12.
     */
    private static void toSmallExponentials(double[] row, int start, int end) {
        for (int j = start; j < end; j++) {
            double t = row[j];
            row[j] = 1 + t * (-1 + t * (1.0 / 2 + t * (-1.0 / 6 + t * (1.0 / 24))));
        }
    }

    private static void toPower1024(double[] row, int start, int end) {
        for (int j = start; j < end; j++) {
            double value = row[j];
            value *= value;
            value *= value;
            value *= value;
            value *= value;
            value *= value;
            value *= value;
            value *= value;
            value *= value;
            value *= value;
            row[j] = value * value;
        }
    }

    private void weigh(int unit, double[] row, int start, int end) {
        double[] a = units.a();
        double[] b = units.b();
        double ownA = a[unit];
        double ownB = b[unit];
        for (int j = start; j < end; j++) {
            row[j] *= ownA * b[j] + ownB * a[j];
        }
    }
}
