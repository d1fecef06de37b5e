package org.quadrat.design.evaluation;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.stratification.OspatsWithinClusters;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.Selection;
import org.quadrat.sampling.selection.StagedScheme;

/**
 * A design that is ready to be drawn from one frame, with its strata and allocation fixed. A {@link Setting} prepares
 * the built-in designs, and the two {@code of} methods prepare your own.
 *
 * <p>A design holds only plain arrays, so that it can be sent to a cluster. The exception is one with a scheme of your
 * own, which can be sent only if that scheme is serializable.
 */
public final class PreparedDesign implements Serializable {
    private static final long serialVersionUID = 1L;

    /**
     * The two stages of a clustered design.
     *
     * @param partOfUnit each unit's stratum within its cluster
     * @param parts the number of strata in a cluster
     * @param take the number of units drawn from each of them
     */
    private record Clustering(ClusterSelection selection, int[] partOfUnit, int parts, int take)
            implements Serializable {}

    /** A caller's scheme, whose samples are checked against the size of the frame. */
    private record OwnScheme(String label, int frameSize, Scheme scheme) implements Scheme, Serializable {
        @Override
        public Sample draw(RandomStreams random) {
            Sample sample = scheme.draw(random);
            int last = sample.units()[sample.size() - 1];
            if (last >= frameSize) {
                throw new InputException("The " + label + " design drew unit " + last
                        + ", but the frame's units are numbered from 0 to " + (frameSize - 1) + ".");
            }
            return sample;
        }
    }

    private final String label;

    /** Each unit's stratum or, in a clustered design, its cluster. */
    private final int[] groupOfUnit;

    private final int[] sizes;
    private final double[][] positions;
    private final @Nullable Clustering clustering;
    private final @Nullable OwnScheme own;
    private final transient List<Notice> notices;
    private transient @Nullable Scheme scheme;

    private PreparedDesign(
            String label,
            Groups groups,
            int[] sizes,
            double[][] positions,
            @Nullable Clustering clustering,
            @Nullable OwnScheme own,
            List<Notice> notices) {
        this.label = label;
        this.own = own;
        this.groupOfUnit =
                IntStream.range(0, groups.rowCount()).map(groups::groupOf).toArray();
        this.sizes = sizes;
        this.positions = positions;
        this.clustering = clustering;
        this.notices = notices;
    }

    /**
     * Returns a design of your own that draws a simple random sample from each of your strata. Its variance is known
     * exactly, and it can always be sent to a cluster.
     *
     * @param label the name under which the design appears in results
     * @param allocation strata that know their units, and the sample size of each
     * @throws InputException if the label is blank or that of a built-in design, if the strata are only summaries, or if the sample takes the whole frame
     */
    public static PreparedDesign of(String label, Allocation allocation) {
        Groups strata = allocation
                .strata()
                .membership()
                .orElseThrow(() -> new InputException(
                        "These strata are only summaries. To evaluate a design, give the stratum of each frame unit."));
        requireOwn(label, strata.rowCount(), allocation.n());
        int[] sizes = strata.labels().stream()
                .mapToInt(allocation.sizesByLabel()::get)
                .toArray();
        return new PreparedDesign(label, strata, sizes, new double[0][], null, null, allocation.notices());
    }

    /**
     * Returns a design of your own that draws its samples by any scheme. Its MSE is simulated. It can be sent to a
     * cluster if the scheme is {@link Serializable}.
     *
     * @param label the name under which the design appears in results
     * @param frameSize the number of units in the frame from which the scheme draws
     * @param n the sample size, or its expectation if it varies
     * @param scheme draws one sample, whose design gives the weights and the variance of its mean
     * @throws InputException if the label is blank or that of a built-in design, or unless 2 ≤ n &lt; frameSize
     */
    public static PreparedDesign of(String label, int frameSize, int n, Scheme scheme) {
        requireOwn(label, frameSize, n);
        return new PreparedDesign(
                label,
                Groups.single(frameSize),
                new int[] {n},
                new double[0][],
                null,
                new OwnScheme(label, frameSize, scheme),
                List.of());
    }

    private static void requireOwn(String label, int frameSize, int n) {
        if (label.isBlank()) {
            throw new InputException("A design needs a label, under which it appears in results.");
        }
        if (DesignKind.find(label).isPresent()) {
            throw new InputException(
                    "The label " + Text.quote(label) + " belongs to a built-in design. Choose another.");
        }
        Setting.requireSampleSize(frameSize, n);
    }

    /** Refuses two of a caller's designs with one label, since results could not tell them apart. */
    @Internal
    public static void requireDistinctLabels(List<PreparedDesign> designs) {
        Set<String> seen = new HashSet<>();
        for (PreparedDesign design : designs) {
            if (!seen.add(design.label) && DesignKind.find(design.label).isEmpty()) {
                throw new InputException(
                        "Two designs have the label " + Text.quote(design.label) + ". Give each its own.");
            }
        }
    }

    /** A built-in design that only its scheme describes. */
    static PreparedDesign drawnBy(DesignKind design, int frameSize, int n, StagedScheme scheme) {
        return new PreparedDesign(
                design.label(),
                Groups.single(frameSize),
                new int[] {n},
                new double[0][],
                null,
                new OwnScheme(design.label(), frameSize, scheme),
                List.of());
    }

    static PreparedDesign stratified(
            DesignKind design, Groups strata, int[] sizes, @Nullable Spread spread, List<Notice> notices) {
        return new PreparedDesign(
                design.label(),
                strata,
                sizes,
                spread == null
                        ? new double[0][]
                        : IntStream.range(0, spread.size())
                                .mapToObj(spread::position)
                                .toArray(double[][]::new),
                null,
                null,
                notices);
    }

    /**
     * Returns a design that draws {@code count} clusters. In any one round, random rotation groups amount to a simple
     * random sample of the cluster, so the plain HEIS design has a single stratum in each.
     */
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
                design.label(),
                clusters,
                new int[] {count},
                new double[0][],
                new Clustering(selection, partOfUnit, parts, take),
                null,
                notices);
    }

    /** Returns the name under which this design appears in results, whether it is built in or your own. */
    public String label() {
        return label;
    }

    /**
     * Returns the built-in design that this one was prepared from.
     *
     * @throws InputException if the design is your own; {@link #label()} identifies every design
     */
    public DesignKind design() {
        return DesignKind.labelled(label);
    }

    /** Draws one replicate's sample. Each design has its own streams, so other designs do not affect its draws. */
    @Internal
    public Sample draw(RandomStreams random, int replicate) {
        String stream = DesignKind.find(label).map(DesignKind::name).orElse("own " + label);
        return scheme().draw(random.stream(stream).stream(replicate));
    }

    /**
     * Returns each unit's stratum, numbered from 1. It is empty for a design with one stratum, with clusters or with a
     * scheme of your own.
     */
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

    /** Returns the scheme that draws this design's samples. */
    public synchronized Scheme scheme() {
        if (own != null) {
            return own;
        }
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

    /**
     * Returns the variance of the estimated mean, Σ W_h²·S_h²·(1/n_h − 1/N_h), if the design draws simple random
     * samples within strata. It is empty for any other design.
     *
     * @param truth the true value of every frame unit
     */
    public OptionalDouble exactVariance(double[] truth) {
        return own != null || clustering != null || positions.length > 0
                ? OptionalDouble.empty()
                : OptionalDouble.of(Vectors.square(Allocation.of(Strata.of(Groups.numbered(groupOfUnit), truth), sizes)
                        .standardError()));
    }
}
