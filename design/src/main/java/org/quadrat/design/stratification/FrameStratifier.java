package org.quadrat.design.stratification;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.fieldwork.SamplingFrame;

/** Cuts a frame into strata, from the map in its own columns. */
public final class FrameStratifier extends CopyOnChange<FrameStratifier> {
    /** The stratifiers on offer. */
    public enum Method {
        /** On the predictions, their errors and the places. */
        OSPATS,
        /** Dalenius and Hodges's cumulative root frequency, on the predictions alone. */
        CUMROOTF,
        /** Compact strata, on the coordinates alone. */
        KMEANS
    }

    public static final Method DEFAULT_METHOD = Method.OSPATS;

    private final int count;
    private Method method = DEFAULT_METHOD;
    private MapColumns columns = MapColumns.standard();
    private int starts = Ospats.DEFAULT_STARTS;
    private Execution execution = Execution.standard();

    private FrameStratifier(int count) {
        this.count = count;
    }

    public static FrameStratifier withStrata(int count) {
        return new FrameStratifier(count);
    }

    public FrameStratifier with(Method how) {
        return changed(copy -> copy.method = how);
    }

    public FrameStratifier with(MapColumns map) {
        return changed(copy -> copy.columns = map);
    }

    /** The number of starts of the OSPATS search. */
    public FrameStratifier withStarts(int number) {
        return changed(copy -> copy.starts = number);
    }

    public FrameStratifier with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /** Whether the frame must have coordinates. */
    public boolean needsLocations() {
        return method != Method.CUMROOTF || columns.needLocations();
    }

    /** Compact strata can be made without predictions, and then have no mean, sd or objective. */
    public StratifiedFrame stratify(SamplingFrame frame, RandomStreams random) {
        Table table = frame.table();
        if (method == Method.KMEANS && !columns.areIn(table) && !columns.wereNamed()) {
            Groups groups = GeographicKMeans.withStrata(count).with(execution).group(frame.requireLocations(), random);
            return new StratifiedFrame(
                    frame,
                    method,
                    groups,
                    Optional.empty(),
                    Optional.empty(),
                    List.of(Notice.warning(
                            table.source() + " has no column " + Text.quote(MapColumns.DEFAULT_PREDICTIONS)
                                    + ", so the strata have no mean, sd or objective.")));
        }
        List<Notice> notices = new ArrayList<>();
        double[] nowhere = new double[frame.size()];
        Locations locations = needsLocations()
                ? frame.requireLocations()
                : frame.locations().orElseGet(() -> Locations.planar(nowhere, nowhere));
        GeneralisedDistance distance = columns.read(table, locations, method == Method.OSPATS, notices::add);
        Stratifier stratifier = switch (method) {
            case OSPATS -> Ospats.withStrata(count).withStarts(starts).with(execution);
            case CUMROOTF -> CumulativeRootFrequency.withStrata(count).with(execution);
            case KMEANS -> GeographicKMeans.withStrata(count).with(execution);
        };
        Stratification result = stratifier.stratify(distance, random);
        notices.addAll(result.notices());
        return new StratifiedFrame(
                frame, method, result.groups(), Optional.of(result), Optional.of(distance.map()), notices);
    }
}
