package org.quadrat.sampling.fieldwork;

import java.util.Map;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.Scheme;

/** A way of choosing households within clusters, other than random rotation groups. */
@FunctionalInterface
public interface SecondStage {
    /**
     * Prepares a scheme for both stages.
     *
     * @param clustersByStratum how many clusters to draw, by the label of their stratum
     * @param random for any randomness in the preparation, such as the search for strata
     */
    Scheme scheme(
            ClusterFrame frame, ClusterLayout layout, Map<String, Integer> clustersByStratum, RandomStreams random);
}
