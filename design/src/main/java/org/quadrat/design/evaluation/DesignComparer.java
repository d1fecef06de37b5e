package org.quadrat.design.evaluation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.core.work.Scheduler;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.round.OfficeColumns;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.MapColumns;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.sampling.fieldwork.ClusterLayout;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.ClusterFrame;

/** Compares designs of one sample size on a frame that holds the true values. The designs never see those values. */
public final class DesignComparer extends CopyOnChange<DesignComparer> {
    public static final int DEFAULT_REPLICATES = 1000;
    public static final DesignKind DEFAULT_BASELINE = DesignKind.SRS;

    private static final int MOST_DEFAULT_STRATA = 8;

    private final String truth;
    private final int n;
    private List<DesignKind> designs = List.of();
    private DesignKind baseline = DEFAULT_BASELINE;
    private int replicates = DEFAULT_REPLICATES;
    private int strata;
    private @Nullable ClusterLayout clusters;
    private MapColumns columns = MapColumns.standard();
    private @Nullable PriorMap prior;
    private List<String> officeStrata = List.of();
    private Execution execution = Execution.standard();
    private @Nullable Scheduler scheduler;

    private DesignComparer(String truth, int n) {
        this.truth = truth;
        this.n = n;
        this.strata = Math.max(1, Math.min(MOST_DEFAULT_STRATA, n / 10));
    }

    /** Compares estimates of the mean of the named column, from samples of n units. */
    public static DesignComparer of(String truth, int n) {
        return new DesignComparer(truth, n);
    }

    /** By default, every design that the inputs allow, but {@code ospats-2015}. The baseline is always included. */
    public DesignComparer withDesigns(List<DesignKind> kinds) {
        return changed(copy -> copy.designs = List.copyOf(kinds));
    }

    public DesignComparer withBaseline(DesignKind kind) {
        return changed(copy -> copy.baseline = kind);
    }

    /** The number of samples drawn from each design. */
    public DesignComparer withReplicates(int count) {
        return changed(copy -> copy.replicates = count);
    }

    /** By default 8, or a tenth of the sample size if that is less. */
    public DesignComparer withStrata(int count) {
        return changed(copy -> copy.strata = count);
    }

    public DesignComparer with(ClusterLayout layout) {
        return changed(copy -> copy.clusters = layout);
    }

    /**
     * The columns that the conventional design is stratified by: by default the first of {@code province}, {@code region} and
     * {@code state} that the frame has. It is calibrated to the covariates of the earlier observations' formula.
     */
    public DesignComparer withOfficeStrata(List<String> names) {
        return changed(copy -> copy.officeStrata = List.copyOf(names));
    }

    /** Where the frame holds its own map, which is used unless there are prior observations. */
    public DesignComparer with(MapColumns map) {
        return changed(copy -> copy.columns = map);
    }

    /**
     * Makes the map from earlier observations, as a real design would.
     *
     * @param covariance how prediction errors are taken to be correlated when strata are formed
     */
    public DesignComparer withPrior(
            PriorRound earlier, Formula formula, MapMaker maker, ErrorCovariance.Kind covariance) {
        return changed(copy -> copy.prior = new PriorMap(earlier, formula, maker, covariance));
    }

    public DesignComparer with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /** Hands the replicates to a cluster, say. By default they run on this machine's threads. */
    public DesignComparer scheduledBy(Scheduler other) {
        return changed(copy -> copy.scheduler = other);
    }

    public int strata() {
        return strata;
    }

    public ComparedDesigns compare(SamplingFrame frame, RandomStreams random) {
        Column hidden = frame.table().column(truth);
        double[] values = hidden.numbers();
        Table blind = frame.table().without(hidden::equals);
        Optional<Locations> locations = frame.locations();
        List<DesignKind> compared = compared(locations.isPresent(), prior != null || columns.areIn(blind));

        Setting setting = Setting.of(values.length, n, strata);
        setting = locations.isPresent() ? setting.with(locations.get()) : setting;
        if (clusters != null) {
            ClusterFrame units = clusters.clustersOf(
                    SamplingFrame.withoutIdentifiers(blind).withLocations(locations), Groups.single(values.length));
            setting = setting.withClusters(units.clusterLabels(), clusters.rotation(), clusters.selection());
        }
        List<Notice> notices = new ArrayList<>();
        if (compared.contains(DesignKind.CONVENTIONAL)) {
            List<String> predictors =
                    prior == null ? List.of() : prior.formula().predictorColumns();
            setting = setting.withOffice(
                    OfficeColumns.crossed(
                            blind,
                            Stream.concat(
                                            OfficeColumns.strataIn(blind, officeStrata).stream(),
                                            OfficeColumns.kindIn(blind, predictors).stream())
                                    .toList()),
                    prior == null ? Map.of() : filled(prior.formula().columnsIn(blind)));
        }
        Optional<SpatialModel> model = Optional.empty();
        Optional<GeneralisedDistance> distance = Optional.empty();
        if (compared.stream().anyMatch(DesignKind::needsPredictions)) {
            if (prior != null) {
                CheckedMap map = prior.map(
                        SamplingFrame.withoutIdentifiers(blind).withLocations(Optional.of(frame.requireLocations())),
                        hidden,
                        random,
                        execution,
                        notices);
                model = map.model();
                distance =
                        Optional.of(GeneralisedDistance.of(map.predictions(), map.errorCovariance(prior.covariance())));
            } else if (columns.areIn(blind)) {
                distance = Optional.of(columns.read(blind, frame.requireLocations(), notices::add));
            } else {
                throw new InputException(
                        "These designs need predictions that are not the truth itself: give earlier observations"
                                + Settings.see("prior") + " and their formula, or name a column of predictions"
                                + Settings.see("pred") + ".");
            }
            setting = setting.with(distance.get());
        }
        List<PreparedDesign> prepared = setting.prepare(compared, random, execution);
        Evaluation evaluation = Evaluation.of(
                prepared, baseline, values, replicates, random, Objects.requireNonNullElse(scheduler, execution));
        notices.addAll(evaluation.notices());
        return new ComparedDesigns(
                frame,
                truth,
                n,
                replicates,
                baseline,
                prepared,
                model,
                distance.map(GeneralisedDistance::map),
                evaluation,
                notices);
    }

    /** The baseline comes first, if it was not asked for. */
    private List<DesignKind> compared(boolean hasLocations, boolean hasPredictions) {
        List<DesignKind> chosen = designs.isEmpty()
                ? Arrays.stream(DesignKind.values())
                        .filter(each -> each != DesignKind.OSPATS_2015
                                && (hasLocations || !each.needsLocations())
                                && (hasPredictions || !each.needsPredictions())
                                && (clusters != null || !each.needsClusters()))
                        .toList()
                : designs.stream().distinct().toList();
        return chosen.contains(baseline)
                ? chosen
                : Stream.concat(Stream.of(baseline), chosen.stream()).toList();
    }

    /** A blank covariate gets the mean. */
    private static Map<String, double[]> filled(Map<String, double[]> columns) {
        columns.replaceAll((name, values) -> {
            double mean =
                    Arrays.stream(values).filter(Double::isFinite).average().orElse(0);
            return Arrays.stream(values)
                    .map(value -> Double.isNaN(value) ? mean : value)
                    .toArray();
        });
        return columns;
    }
}
