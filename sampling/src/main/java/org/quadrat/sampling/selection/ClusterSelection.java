package org.quadrat.sampling.selection;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;

/** The first stage of a household survey: clusters are taken systematically from a randomly ordered list. */
public enum ClusterSelection {
    /**
     * With probability in proportion to their number of units. If the same number of units is then taken from each
     * cluster, all units of a stratum have equal weights, except in clusters so large that they are certain.
     */
    SIZE,
    /** With equal probability. */
    EQUAL;

    /** Draws clusters, numbered as in the frame. */
    Scheme scheme(ClusterFrame frame, Map<String, Integer> clustersByStratum) {
        Groups strata =
                Groups.of(frame.clusterCount(), cluster -> frame.key(cluster).stratum());
        Selection selection = Selection.simpleRandom();
        return (this == SIZE
                        ? selection.proportionalTo(
                                Vectors.of(frame.clusterCount(), cluster -> frame.members(cluster).length))
                        : selection)
                .scheme(strata, clustersByStratum, "cluster");
    }

    /**
     * Returns a two-stage scheme: clusters are selected in this way, and then units within each selected cluster.
     *
     * @param clustersByStratum the number of clusters to select, for each stratum's label
     * @param within for a cluster's number, a one-stage scheme over its {@link ClusterFrame#members}; asked for once,
     *     when that cluster is first chosen
     */
    public Scheme scheme(ClusterFrame frame, Map<String, Integer> clustersByStratum, IntFunction<Scheme> within) {
        Scheme first = scheme(frame, clustersByStratum);
        Map<Integer, Scheme> prepared = new ConcurrentHashMap<>();
        return random -> {
            Sample clusters = first.draw(random);
            int[] chosen = clusters.units();
            Subsample sample = new Subsample();
            for (int k = 0; k < chosen.length; k++) {
                Sample inner = prepared.computeIfAbsent(chosen[k], within::apply)
                        .draw(random.stream("within").stream(chosen[k]));
                int[] units = Vectors.select(frame.members(chosen[k]), inner.units());
                double[] probabilitiesWithin = inner.inclusionProbabilities();
                Groups parts = inner.design().strata();
                for (int i = 0; i < units.length; i++) {
                    sample.add(
                            units[i], new Subsample.Selected(k, probabilitiesWithin[i], parts.labelOf(i), Double.NaN));
                }
            }
            return sample.finish(
                    clusters.design(),
                    Arrays.stream(chosen).mapToObj(c -> frame.key(c).label()).toList(),
                    clusters.notices());
        };
    }
}
