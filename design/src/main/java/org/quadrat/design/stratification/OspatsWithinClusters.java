package org.quadrat.design.stratification;

import java.util.Map;
import org.quadrat.core.internal.Require;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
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

    /** The published proposal has 3 strata, and takes 2 from each. */
    public static OspatsWithinClusters of(int strata, int take) {
        return new OspatsWithinClusters(strata, take);
    }

    /** The random streams fix the strata, which are then the same in every draw. */
    public Scheme scheme(
            GeneralisedDistance distance,
            ClusterFrame frame,
            ClusterSelection selection,
            Map<String, Integer> clustersByStratum,
            RandomStreams random) {
        Require.sameSize(frame.strata().rowCount(), distance.size(), "predictions");
        return selection.scheme(frame, clustersByStratum, cluster -> {
            int[] members = frame.members(cluster);
            if (members.length <= strata * take) {
                return Selection.simpleRandom().scheme(members.length, members.length);
            }
            Stratification parts = Ospats.withStrata(strata)
                    .withStarts(STARTS)
                    .with(Execution.standard().withThreads(1))
                    .stratify(distance.select(members), random.stream(cluster));
            return Selection.simpleRandom()
                    .scheme(Allocator.by(AllocationMethod.EQUAL)
                            .withMinimum(take)
                            .allocate(parts, Goal.sampleSize(strata * take)));
        });
    }
}
