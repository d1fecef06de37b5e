package org.quadrat.design.stratification;

import java.util.Map;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.fieldwork.ClusterLayout;
import org.quadrat.sampling.fieldwork.SecondStage;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.Scheme;

/** The second stage of {@code heis-ospats}: each chosen cluster is cut into OSPATS strata, one for each rotation group. */
public final class OspatsSecondStage implements SecondStage {
    private final GeneralisedDistance distance;

    private OspatsSecondStage(GeneralisedDistance distance) {
        this.distance = distance;
    }

    /** The map must cover the whole frame. */
    public static OspatsSecondStage on(GeneralisedDistance map) {
        return new OspatsSecondStage(map);
    }

    @Override
    public Scheme scheme(
            ClusterFrame frame, ClusterLayout layout, Map<String, Integer> clustersByStratum, RandomStreams random) {
        return OspatsWithinClusters.of(
                        layout.rotation().groups(), layout.rotation().take())
                .scheme(distance, frame, layout.selection(), clustersByStratum, random);
    }
}
