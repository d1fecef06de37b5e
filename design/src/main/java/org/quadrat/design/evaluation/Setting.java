package org.quadrat.design.evaluation;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.stratification.CumulativeRootFrequency;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.GeographicKMeans;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.design.stratification.OspatsWithinClusters;
import org.quadrat.design.stratification.Stratification;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Rotation;
import org.quadrat.sampling.selection.SelectionMethod;

/**
 * All that a designer would know before a survey, and the choices that the compared designs share. It has no place for
 * the true values, so they cannot leak into a design.
 */
public final class Setting extends CopyOnChange<Setting> {
    private final int frameSize;
    private final int n;
    private final int strata;
    private @Nullable Locations locations;
    private @Nullable GeneralisedDistance distance;
    private @Nullable Groups clusters;
    private @Nullable Groups officeStrata;
    private Map<String, double[]> covariates = Map.of();
    private Rotation rotation = Rotation.HEIS;
    private ClusterSelection clusterSelection = ClusterSelection.SIZE;
    private int starts = Ospats.DEFAULT_STARTS;

    private Setting(int frameSize, int n, int strata) {
        this.frameSize = frameSize;
        this.n = n;
        this.strata = strata;
    }

    /**
     * Returns a setting that knows only the size of the frame, which is enough for simple random sampling.
     *
     * @param n the sample size of every design
     * @param strata the number of strata that each stratified design makes
     * @throws InputException unless 2 ≤ n &lt; frameSize and there is at least one stratum
     */
    public static Setting of(int frameSize, int n, int strata) {
        requireSampleSize(frameSize, n);
        return new Setting(frameSize, n, Require.atLeast(1, strata, "The number of strata"));
    }

    static void requireSampleSize(int frameSize, int n) {
        Require.that(
                n >= 2 && n < frameSize,
                n,
                "The sample size",
                "at least 2, and below the frame's " + frameSize + " units");
    }

    /** Returns the number of units in the frame. */
    public int frameSize() {
        return frameSize;
    }

    /** Returns the sample size that all designs share. */
    public int n() {
        return n;
    }

    /** Returns the number of strata that the stratified designs make. */
    public int strata() {
        return strata;
    }

    /** Returns the units' locations, if they were given. In a study they always are. */
    public Optional<Locations> locations() {
        return Optional.ofNullable(locations);
    }

    /** Returns the map of predictions with its error covariance, if it was given. In a study it always is. */
    public Optional<GeneralisedDistance> distance() {
        return Optional.ofNullable(distance);
    }

    /** Returns each unit's cluster, if clusters were given. A study gives them only if a built-in design needs them. */
    public Optional<Groups> clusters() {
        return Optional.ofNullable(clusters);
    }

    private Setting changed(int rows, Consumer<Setting> change) {
        Require.sameSize(frameSize, rows, "rows");
        return changed(change);
    }

    /** Adds the location of every frame unit. */
    public Setting with(Locations places) {
        return changed(places.size(), copy -> copy.locations = places);
    }

    /**
     * Adds a map of predictions, and with it the units' locations. The map may be of another variable than the one that
     * will be estimated.
     */
    public Setting with(GeneralisedDistance predictions) {
        return with(predictions.map().locations()).changed(predictions.size(), copy -> copy.distance = predictions);
    }

    /**
     * Adds what the two-stage designs need.
     *
     * @param labels each unit's cluster
     * @param within the number of rotation groups in a cluster, and of households taken from each
     * @param selection how clusters are drawn
     */
    public Setting withClusters(Groups labels, Rotation within, ClusterSelection selection) {
        return changed(labels.rowCount(), copy -> {
            copy.clusters = labels;
            copy.rotation = within;
            copy.clusterSelection = selection;
        });
    }

    /**
     * Adds what the conventional design uses besides the clusters.
     *
     * @param strata each unit's stratum, such as its region by urban or rural
     * @param known the covariates to calibrate to, by name, each with a value for every unit
     */
    public Setting withOffice(Groups strata, Map<String, double[]> known) {
        known.forEach((name, values) -> Require.sameSize(frameSize, values.length, "values of " + name));
        return changed(strata.rowCount(), copy -> {
            copy.officeStrata = strata;
            copy.covariates = new LinkedHashMap<>(known);
        });
    }

    /**
     * Sets the number of starts in the search for OSPATS strata. More starts take longer, and may find better strata.
     */
    public Setting withStarts(int count) {
        return changed(frameSize, copy -> copy.starts = count);
    }

    /**
     * Makes the strata and allocation of built-in designs. The three OSPATS designs share one set of strata.
     *
     * @return the designs in the order given
     * @throws InputException if a design needs something that this setting lacks, or a clustered design cannot make up
     *     the sample size from whole clusters
     */
    public List<PreparedDesign> prepare(List<DesignKind> designs, RandomStreams random, Execution execution) {
        List<PreparedDesign> prepared = new ArrayList<>();
        Stratification ospats = null;
        for (DesignKind design : designs) {
            if (ospats == null
                    && Set.of(DesignKind.OSPATS, DesignKind.OSPATS_PIVOTAL, DesignKind.OSPATS_2015)
                            .contains(design)) {
                ospats = Ospats.withStrata(strata)
                        .withStarts(starts)
                        .with(execution)
                        .stratify(distance(design), random);
            }
            Groups everyone = Groups.single(frameSize);
            prepared.add(
                    switch (design) {
                        case SRS -> PreparedDesign.stratified(design, everyone, new int[] {n}, null, List.of());
                        case PIVOTAL ->
                            PreparedDesign.stratified(
                                    design, everyone, new int[] {n}, Spread.over(locations(design)), List.of());
                        case KMEANS -> {
                            Groups groups = GeographicKMeans.withStrata(strata).group(locations(design), random);
                            yield PreparedDesign.stratified(
                                    design,
                                    groups,
                                    sizes(Strata.of(groups, new double[frameSize]), AllocationMethod.PROPORTIONAL),
                                    null,
                                    List.of());
                        }
                        case CUMROOTF ->
                            allocated(
                                    design,
                                    CumulativeRootFrequency.withStrata(strata)
                                            .with(execution)
                                            .stratify(distance(design), random));
                        case OSPATS, OSPATS_PIVOTAL, OSPATS_2015 -> allocated(design, Objects.requireNonNull(ospats));
                        case HEIS, HEIS_OSPATS, HEIS_SORTED, HEIS_BALANCED, CONVENTIONAL ->
                            clustered(design, random, execution);
                        case BALANCED ->
                            PreparedDesign.drawnBy(
                                    design,
                                    frameSize,
                                    n,
                                    UnequalDesigns.balanced(
                                            distance(design).map(), Optional.empty(), n, 1, random, execution));
                    });
        }
        return prepared;
    }

    /**
     * Prepares a design of your own, and checks that it can be compared with the others of this setting.
     *
     * @throws InputException if the design has another frame size or sample size than this setting
     */
    public PreparedDesign prepare(Designer designer, RandomStreams random) {
        PreparedDesign design = designer.prepare(this, random);
        if (design.frameSize() != frameSize || design.n() != n) {
            throw new InputException("The " + design.label() + " design takes " + design.n() + " of "
                    + design.frameSize() + " units, but the other designs take " + n + " of " + frameSize
                    + ". Use the setting's n() and frameSize().");
        }
        return design;
    }

    private PreparedDesign allocated(DesignKind design, Stratification parts) {
        Predictions map = distance(design).map();
        return PreparedDesign.stratified(
                design,
                parts.groups(),
                sizes(parts, design == DesignKind.OSPATS_2015 ? AllocationMethod.OSPATS_2015 : AllocationMethod.NEYMAN),
                design.selection() == SelectionMethod.PIVOTAL
                        ? Spread.over(map.locations(), map.means(), parts.groups())
                        : null,
                parts.notices());
    }

    private int[] sizes(Strata parts, AllocationMethod method) {
        return Allocator.by(method).allocate(parts, Goal.sampleSize(n)).sizes();
    }

    private PreparedDesign clustered(DesignKind design, RandomStreams random, Execution execution) {
        Groups labels = needed(clusters, design, "clusters", "cluster");
        int each = rotation.householdsACluster();
        if (n % each != 0 || n < 2 * each) {
            throw new InputException(
                    "The " + Text.label(design) + " design takes " + each
                            + " households from each of at least two clusters, so it cannot have the same sample size of "
                            + n + ". Use " + Math.max(2, (n + each - 1) / each) * each + ".",
                    "n");
        }
        if (design == DesignKind.CONVENTIONAL) {
            return PreparedDesign.drawnBy(
                    design,
                    frameSize,
                    n,
                    UnequalDesigns.conventional(
                            locations(),
                            Objects.requireNonNullElse(officeStrata, Groups.single(frameSize)),
                            covariates,
                            labels,
                            n,
                            each,
                            random));
        }
        if (design == DesignKind.HEIS_SORTED || design == DesignKind.HEIS_BALANCED) {
            return PreparedDesign.drawnBy(
                    design,
                    frameSize,
                    n,
                    design == DesignKind.HEIS_SORTED
                            ? UnequalDesigns.sorted(locations(design), labels, n, each, random)
                            : UnequalDesigns.balanced(
                                    distance(design).map(), Optional.of(labels), n, each, random, execution));
        }
        ClusterFrame frame = ClusterFrame.of(Groups.single(frameSize), labels);
        int[] parts = new int[frameSize];
        if (design == DesignKind.HEIS_OSPATS) {
            OspatsWithinClusters method = OspatsWithinClusters.of(rotation.groups(), rotation.take());
            execution.forEachBlock("Stratifying clusters", frame.clusterCount(), 8, (start, end) -> {
                for (int cluster = start; cluster < end; cluster++) {
                    int[] members = frame.members(cluster);
                    Groups own = method.strataOf(distance(design), members, random.stream(cluster));
                    IntStream.range(0, members.length).forEach(k -> parts[members[k]] = own.groupOf(k));
                }
            });
        }
        return PreparedDesign.clustered(
                design,
                labels,
                n / each,
                clusterSelection,
                parts,
                design == DesignKind.HEIS ? 1 : rotation.groups(),
                design == DesignKind.HEIS ? each : rotation.take());
    }

    private Locations locations(DesignKind design) {
        return needed(locations, design, "coordinates", "coords");
    }

    private GeneralisedDistance distance(DesignKind design) {
        return needed(distance, design, "predictions", "prior");
    }

    private static <T> T needed(@Nullable T value, DesignKind design, String what, String option) {
        if (value == null) {
            throw new InputException("The " + Text.label(design) + " design needs " + what + ".", option);
        }
        return value;
    }
}
