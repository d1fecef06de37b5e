package org.quadrat.design.stratification;

import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;

/**
 * Optimal spatial stratification: the strata with the least objective that a search from several starts can find. In
 * the result, no move of a single unit lowers the objective, unless a notice says otherwise.
 */
public final class Ospats implements Stratifier {
    /** The effort of the search unless {@link #withStarts} changes it. */
    @Internal
    public static final int DEFAULT_STARTS = 16;

    /** The typical change in a stratum's pull when boundaries are nudged. */
    private static final double NUDGE = 0.03;

    private final int strata;
    private final int starts;
    private final Execution execution;

    private Ospats(int strata, int starts, Execution execution) {
        this.strata = Require.atLeast(1, strata, "The number of strata");
        this.starts = Require.atLeast(1, starts, "The number of starts");
        this.execution = execution;
    }

    public static Ospats withStrata(int count) {
        return new Ospats(count, DEFAULT_STARTS, Execution.standard());
    }

    /** The effort of the search. With 1, the best cut of the sorted predictions is simply refined. */
    public Ospats withStarts(int count) {
        return new Ospats(strata, count, execution);
    }

    public Ospats with(Execution how) {
        return new Ospats(strata, starts, how);
    }

    @Override
    public Stratification stratify(GeneralisedDistance distance, RandomStreams random) {
        Stratification.requireRoom(strata, distance.size());
        RandomStreams streams = random.stream("ospats");
        int[] labels =
                new Exploration(distance.coarse(execution), strata, execution).best(strata == 1 ? 1 : starts, streams);
        Partition partition = new Partition(distance.fine(execution), labels, strata, execution);
        boolean settled = polish(partition, streams.stream("polish").generator(), distance.size());
        List<Notice> notices = settled
                ? List.of()
                : List.of(
                        Notice.warning(
                                "The search for strata stopped at its limit of sweeps. They are valid, but could be slightly improved."));
        return Stratification.of(partition, distance, notices);
    }

    /** Descends, then nudges the boundaries a few times. A large frame has too smooth an objective to gain by that. */
    private boolean polish(Partition partition, UniformRandomProvider random, int size) {
        int nudges = strata == 1 || size > 10_000 ? 0 : 2 * (starts - 1);
        execution.progress().update("Finishing the strata", 0, nudges + 1L);
        boolean settled = partition.descend(0);
        for (int nudge = 1; nudge <= nudges; nudge++) {
            int[] before = partition.labels();
            double objective = partition.objective();
            double reach = NUDGE * (0.3 + random.nextDouble());
            partition.shift(Vectors.of(strata, h -> 1 + reach * (2 * random.nextDouble() - 1)));
            if (!partition.descend(0) || partition.objective() >= objective) {
                partition.restore(before);
            }
            execution.progress().update("Finishing the strata", nudge, nudges + 1L);
        }
        execution.progress().update("Finishing the strata", nudges + 1L, nudges + 1L);
        return settled;
    }
}
