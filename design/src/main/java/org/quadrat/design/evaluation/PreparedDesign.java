package org.quadrat.design.evaluation;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.design.stratification.OspatsWithinClusters;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.Selection;

/** A design whose strata and allocation are fixed. It holds only plain arrays, so that it can be sent to a cluster. */
public final class PreparedDesign implements Serializable {
    private static final long serialVersionUID = 1L;

    /** How clusters are drawn, and the strata within them. */
    private record Clustering(ClusterSelection selection, int[] partOfUnit, int parts, int take)
            implements Serializable {}

    private final DesignKind design;

    /** Each unit's stratum or, in a clustered design, its cluster. */
    private final int[] groupOfUnit;

    private final int[] sizes;
    private final double[][] positions;
    private final @Nullable Clustering clustering;
    private final transient List<Notice> notices;
    private transient @Nullable Scheme scheme;

    private PreparedDesign(
            DesignKind design,
            Groups groups,
            int[] sizes,
            double[][] positions,
            @Nullable Clustering clustering,
            List<Notice> notices) {
        this.design = design;
        this.groupOfUnit =
                IntStream.range(0, groups.rowCount()).map(groups::groupOf).toArray();
        this.sizes = sizes;
        this.positions = positions;
        this.clustering = clustering;
        this.notices = notices;
    }

    static PreparedDesign stratified(
            DesignKind design, Groups strata, int[] sizes, @Nullable Spread spread, List<Notice> notices) {
        return new PreparedDesign(
                design,
                strata,
                sizes,
                spread == null
                        ? new double[0][]
                        : IntStream.range(0, spread.size())
                                .mapToObj(spread::position)
                                .toArray(double[][]::new),
                null,
                notices);
    }

    /** In any one round, random rotation groups amount to a simple random sample of a cluster: one part. */
    static PreparedDesign clustered(
            DesignKind design,
            Groups clusters,
            int count,
            ClusterSelection selection,
            int[] partOfUnit,
            int parts,
            int take) {
        long small = IntStream.range(0, clusters.count())
                .filter(c -> clusters.size(c) < parts * take)
                .count();
        List<Notice> notices = small == 0
                ? List.of()
                : List.of(Notice.warning("With " + Text.count(small, "cluster") + " of fewer than " + parts * take
                        + " households, the clustered designs' samples are sometimes smaller than the others'."));
        return new PreparedDesign(
                design,
                clusters,
                new int[] {count},
                new double[0][],
                new Clustering(selection, partOfUnit, parts, take),
                notices);
    }

    public DesignKind design() {
        return design;
    }

    /** The strata, if the design has more than one. */
    public Optional<Groups> strata() {
        return clustering == null && sizes.length > 1 ? Optional.of(Groups.numbered(groupOfUnit)) : Optional.empty();
    }

    int frameSize() {
        return groupOfUnit.length;
    }

    int n() {
        return Arrays.stream(sizes).sum() * (clustering == null ? 1 : clustering.parts * clustering.take);
    }

    List<Notice> notices() {
        return notices;
    }

    public synchronized Scheme scheme() {
        if (scheme == null) {
            Groups groups = Groups.numbered(groupOfUnit);
            if (clustering == null) {
                Selection selection = positions.length == 0
                        ? Selection.simpleRandom()
                        : Selection.pivotal(Spread.of(Arrays.asList(positions)));
                scheme = selection.scheme(
                        groups,
                        IntStream.range(0, sizes.length)
                                .boxed()
                                .collect(Collectors.toMap(groups::label, h -> sizes[h])));
            } else {
                scheme = clusterScheme(ClusterFrame.of(Groups.single(groupOfUnit.length), groups), clustering);
            }
        }
        return scheme;
    }

    private Scheme clusterScheme(ClusterFrame frame, Clustering how) {
        OspatsWithinClusters within = OspatsWithinClusters.of(how.parts, how.take);
        return how.selection.scheme(
                frame,
                Map.of("all", sizes[0]),
                cluster -> within.schemeIn(Groups.numbered(Vectors.select(how.partOfUnit, frame.members(cluster)))));
    }

    /** The variance of the mean, which has a closed form under simple random sampling within strata. */
    public OptionalDouble exactVariance(double[] truth) {
        return clustering != null || positions.length > 0
                ? OptionalDouble.empty()
                : OptionalDouble.of(Vectors.square(Allocation.of(Strata.of(Groups.numbered(groupOfUnit), truth), sizes)
                        .standardError()));
    }
}
