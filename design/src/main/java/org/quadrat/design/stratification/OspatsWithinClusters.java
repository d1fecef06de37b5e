package org.quadrat.design.stratification;

import java.util.Map;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.Selection;

/**
 * The household scheme with OSPATS in place of rotation groups: each chosen cluster is cut into strata, and the same
 * number of households is drawn from each. What a small stratum cannot give is taken from the others.
 */
public final class OspatsWithinClusters {
    /** A cluster is small, so a few starts find its best strata. */
    private static final int STARTS = 4;

    private final int strata;
    private final int take;

    private OspatsWithinClusters(int strata, int take) {
        this.strata = Require.atLeast(1, strata, "The number of strata in a cluster");
        this.take = Require.atLeast(1, take, "The households taken from a stratum");
    }

    /**
     * Returns the method. The published proposal has 3 strata, and takes 2 households from each.
     *
     * @param strata the number of strata in each chosen cluster
     * @param take the number of households drawn from each of those strata
     */
    public static OspatsWithinClusters of(int strata, int take) {
        return new OspatsWithinClusters(strata, take);
    }

    /**
     * Returns the two-stage scheme.
     *
     * @param distance the generalised distance over all units of the frame, in the frame's order
     * @param clustersByStratum the number of clusters to select, for the label of each of the frame's own strata
     * @param random fixes the strata within clusters, which are then the same in every draw
     */
    public Scheme scheme(
            GeneralisedDistance distance,
            ClusterFrame frame,
            ClusterSelection selection,
            Map<String, Integer> clustersByStratum,
            RandomStreams random) {
        Require.sameSize(frame.strata().rowCount(), distance.size(), "predictions");
        return selection.scheme(
                frame,
                clustersByStratum,
                cluster -> schemeIn(strataOf(distance, frame.members(cluster), random.stream(cluster))));
    }

    /** The strata of one cluster, given its rows of the frame. A cluster that will be taken whole has one. */
    @Internal
    public Groups strataOf(GeneralisedDistance distance, int[] members, RandomStreams random) {
        return members.length <= strata * take
                ? Groups.single(members.length)
                : Ospats.withStrata(strata)
                        .withStarts(STARTS)
                        .with(Execution.standard().withThreads(1))
                        .stratify(distance.select(members), random)
                        .groups();
    }

    /** The draw within one cluster that has the given strata. */
    @Internal
    public Scheme schemeIn(Groups parts) {
        Goal goal = Goal.sampleSize(Math.min(parts.rowCount(), strata * take));
        return Selection.simpleRandom()
                .scheme(Allocator.by(AllocationMethod.EQUAL)
                        .withMinimum(take)
                        .allocate(Strata.of(parts, new double[parts.rowCount()]), goal));
    }
}
