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

    /** The typical relative change in the distances to a stratum when its boundaries are nudged. */
    private static final double NUDGE = 0.03;

    private final int strata;
    private final int starts;
    private final boolean quick;
    private final Execution execution;

    /** A quick search stops when a sweep gains less than this share of the objective. */
    private static final double QUICK_GAIN = 1e-6;

    private Ospats(int strata, int starts, boolean quick, Execution execution) {
        this.quick = quick;
        this.strata = Require.atLeast(1, strata, "The number of strata");
        this.starts = Require.atLeast(1, starts, "The number of starts");
        this.execution = execution;
    }

    public static Ospats withStrata(int count) {
        return new Ospats(count, DEFAULT_STARTS, false, Execution.standard());
    }

    /**
     * Sets the number of starts of the search, which is 16 by default. More starts take longer, and are likelier to
     * find the best strata. With 1, the best cut of the sorted predictions is simply refined.
     */
    public Ospats withStarts(int count) {
        return new Ospats(strata, count, quick, execution);
    }

    public Ospats with(Execution how) {
        return new Ospats(strata, starts, quick, how);
    }

    /** Explores on fewer units, and stops once further moves gain next to nothing. Single moves may then be left. */
    @Internal
    public Ospats quick() {
        return new Ospats(strata, starts, true, execution);
    }

    @Override
    public Stratification stratify(GeneralisedDistance distance, RandomStreams random) {
        Stratification.requireRoom(strata, distance.size());
        RandomStreams streams = random.stream("ospats");
        int[] labels = new Exploration(distance.coarse(execution), strata, quick, distance.tie(), execution)
                .best(strata == 1 ? 1 : starts, streams);
        Partition partition = new Partition(distance.fine(execution), labels, strata, execution);
        boolean settled = polish(partition, streams.stream("polish").generator(), distance.size(), distance.tie());
        List<Notice> notices = settled
                ? List.of()
                : List.of(
                        Notice.warning(
                                "The search for strata stopped at its limit of sweeps. They are valid, but could be slightly improved."));
        return Stratification.of(partition, distance, notices);
    }

    /**
     * Descends to a local minimum. Then it nudges the boundaries at random a few times and descends again, keeping each
     * result that is better. A large frame is not nudged, since its objective is too smooth to gain by that.
     *
     * @return whether the first descent ended before the limit on sweeps
     */
    private boolean polish(Partition partition, UniformRandomProvider random, int size, double tie) {
        int nudges = strata == 1 || quick || size > 10_000 ? 0 : 2 * (starts - 1);
        execution.progress().update("Finishing the strata", 0, nudges + 1L);
        boolean settled = partition.descend(quick ? QUICK_GAIN : 0);
        for (int nudge = 1; nudge <= nudges; nudge++) {
            int[] before = partition.labels();
            double objective = partition.objective();
            double amplitude = NUDGE * (0.3 + random.nextDouble());
            partition.shift(Vectors.of(strata, h -> 1 + amplitude * (2 * random.nextDouble() - 1)));
            if (!partition.descend(0) || partition.objective() >= objective * (1 - tie)) {
                partition.restore(before);
            }
            execution.progress().update("Finishing the strata", nudge, nudges + 1L);
        }
        execution.progress().update("Finishing the strata", nudges + 1L, nudges + 1L);
        return settled;
    }
}
