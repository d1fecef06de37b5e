package org.quadrat.design.stratification;

import java.util.Arrays;
import java.util.List;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;

/**
 * Dalenius and Hodges' (1959) rule: cut the predictions at equal steps of the cumulative square root of their
 * histogram. It ignores place and error.
 */
public final class CumulativeRootFrequency implements Stratifier {
    private final int strata;
    private final Execution execution;

    private CumulativeRootFrequency(int strata, Execution execution) {
        this.execution = execution;
        this.strata = Require.atLeast(1, strata, "The number of strata");
    }

    public static CumulativeRootFrequency withStrata(int count) {
        return new CumulativeRootFrequency(count, Execution.standard());
    }

    public CumulativeRootFrequency with(Execution how) {
        return new CumulativeRootFrequency(strata, how);
    }

    @Override
    public Stratification stratify(GeneralisedDistance distance, RandomStreams random) {
        Stratification.requireRoom(strata, distance.size());

        return Stratification.of(
                new Partition(distance.fine(execution), labels(distance.map().means()), strata, execution),
                distance,
                List.of());
    }

    private int[] labels(double[] values) {
        double[] distinct = Arrays.stream(values)
                .map(value -> value + 0)
                .sorted()
                .distinct()
                .toArray();
        if (distinct.length < strata) {
            throw new InputException(
                    "The predictions take only " + Text.count(distinct.length, "distinct value")
                            + ", too few to cut into " + strata + " strata. Ask for fewer.",
                    "strata");
        }
        int[] firstOfStratum = new int[strata];
        double[] cuts = strata > 1 ? cuts(values, distinct[0], distinct[distinct.length - 1]) : new double[1];
        for (int h = 1; h < strata; h++) {
            // Each stratum keeps at least one distinct value, however the histogram is shaped.
            firstOfStratum[h] = Math.min(
                    distinct.length - (strata - h),
                    Math.max(firstOfStratum[h - 1] + 1, Vectors.countBelow(distinct, cuts[h])));
        }
        double[] lowest = Vectors.select(distinct, firstOfStratum);
        return Arrays.stream(values)
                .mapToInt(value -> Vectors.countBelow(lowest, Math.nextUp(value)) - 1)
                .toArray();
    }

    /** The lower limit of each stratum, interpolated within a histogram of √N classes, or ten a stratum if more. */
    private double[] cuts(double[] values, double low, double high) {
        int classes = Math.max(10 * strata, (int) Math.sqrt(values.length));
        double width = (high - low) / classes;
        double[] cumulative = new double[classes + 1];
        Arrays.stream(values).forEach(value -> cumulative[1 + Math.min(classes - 1, (int) ((value - low) / width))]++);
        for (int c = 1; c <= classes; c++) {
            cumulative[c] = cumulative[c - 1] + Math.sqrt(cumulative[c]);
        }
        return Vectors.of(strata, h -> {
            double level = cumulative[classes] * h / strata;
            int c = Math.max(0, Vectors.countBelow(cumulative, level) - 1);
            return low + width * (c + (level - cumulative[c]) / (cumulative[c + 1] - cumulative[c]));
        });
    }
}
