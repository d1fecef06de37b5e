package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.sampling.internal.panel.ListingModel;
import org.quadrat.sampling.internal.panel.PlannedCluster;
import org.quadrat.sampling.internal.panel.Schedule;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Scheme;

/** A sample as it goes to the field: the chosen rows of the frame, any substitutes, and the design to keep. */
public final class DrawnSample extends CopyOnChange<DrawnSample> implements Tabular {
    private final SamplingFrame frame;
    private final Sample sample;
    private Table rows;
    private DrawnDesign design;
    private List<Notice> notices;
    private Optional<Groups> strata = Optional.empty();
    private Optional<Table> substitutes = Optional.empty();
    private Optional<FieldLists> fieldLists = Optional.empty();
    private Optional<String> sizeColumn = Optional.empty();
    private OptionalDouble overlap = OptionalDouble.empty();
    private boolean madeClusters;

    private DrawnSample(SamplingFrame frame, Sample sample, Table rows, DrawnDesign design, List<Notice> notices) {
        this.frame = frame;
        this.sample = sample;
        this.rows = rows;
        this.design = design;
        this.notices = List.copyOf(notices);
    }

    /**
     * Wraps a sample from any {@link Scheme}, such as your own, so that it can be stored and matched to its returns.
     *
     * @param method the name under which the design records the scheme
     * @param seed the seed that the scheme was drawn with
     */
    public static DrawnSample of(SamplingFrame frame, Sample sample, String method, long seed) {
        return of(frame, sample, method, seed, Table.ofRows("sample", sample.size()));
    }

    /** {@code more} has further columns for the chosen units. */
    static DrawnSample of(SamplingFrame frame, Sample sample, String method, long seed, Table more) {
        List<Notice> notices = new ArrayList<>();
        Table rows = frame.rows(
                sample.units(),
                more.with("inclusion_probability", sample.inclusionProbabilities())
                        .with("weight", sample.design().weights()),
                notices::add);
        notices.addAll(sample.notices());
        DrawnDesign design = DrawnDesign.of(frame.key(), frame.ids(sample.units()), sample.design())
                .described("frame_size", frame.size())
                .described("n", sample.size())
                .described("seed", seed)
                .described("method", method);
        return new DrawnSample(frame, sample, rows, design, notices);
    }

    /** Adds an entry to the design's description. */
    @Internal
    public DrawnSample described(String name, Object value) {
        return changed(copy -> copy.design = design.described(name, value));
    }

    /** Marks the sample as one of clusters, whose households are still to be listed and drawn. */
    @Internal
    public DrawnSample asFirstStage(List<PlannedCluster> planned, Optional<ListingModel> questions) {
        return changed(copy -> copy.design = design.withPlannedClusters(planned).withListingModel(questions));
    }

    DrawnSample within(Groups frameStrata) {
        return changed(copy -> copy.strata = Optional.of(frameStrata));
    }

    DrawnSample redesigned(UnaryOperator<DrawnDesign> change) {
        return changed(copy -> copy.design = change.apply(design));
    }

    DrawnSample withColumns(Table more) {
        List<Notice> told = new ArrayList<>();
        Table wider = Columns.extend(rows, more, told::add);
        return changed(copy -> copy.rows = wider).toldFirst(told);
    }

    /** Stores the schedule, and gives each row the panel and the period of its first-stage unit. */
    @Internal
    public DrawnSample scheduled(Schedule schedule) {
        return schedule.isEmpty()
                ? this
                : redesigned(drawn -> drawn.with(schedule))
                        .withColumns(schedule.columnsOf(
                                Schedule.unitsOf(sample.design(), design.ids()).subList(0, sample.size())));
    }

    DrawnSample proportionalTo(Optional<String> column) {
        return changed(copy -> copy.sizeColumn = column).described("proportional_to_size", column.isPresent());
    }

    DrawnSample inPanel(RotatingPanel panel, Table spare, Map<String, List<String>> replaceable, FieldLists lists) {
        return changed(copy -> {
            copy.fieldLists = Optional.of(lists);
            copy.substitutes = Optional.of(spare);
            copy.design = design.withPanel(panel).withSubstitutes(replaceable);
        });
    }

    DrawnSample withOverlap(double share) {
        return changed(copy -> copy.overlap = OptionalDouble.of(share));
    }

    DrawnSample withMadeClusters(boolean made) {
        return changed(copy -> copy.madeClusters = made);
    }

    DrawnSample toldFirst(List<Notice> earlier) {
        return changed(copy -> copy.notices =
                Stream.concat(earlier.stream(), notices.stream()).distinct().toList());
    }

    /** The frame, with any columns that the draw added to it. */
    public SamplingFrame frame() {
        return frame;
    }

    public Sample sample() {
        return sample;
    }

    /** The design to keep: estimates and the next round need it. */
    public DrawnDesign design() {
        return design;
    }

    /** The stratum of each frame unit, where that is known. */
    public Optional<Groups> frameStrata() {
        return strata;
    }

    /** For a rotating panel, the substitutes' rows, with {@code rotation_group} and {@code substitute_order}. */
    public Optional<Table> substitutes() {
        return substitutes;
    }

    /** For a rotating panel, the households and substitutes of each cluster, in the order of the fieldwork. */
    public Optional<FieldLists> fieldLists() {
        return fieldLists;
    }

    /** The column to which inclusion probabilities are proportional, if any. */
    public Optional<String> sizeColumn() {
        return sizeColumn;
    }

    /** In a panel's later rounds, the share of these households that were in the round before. */
    public OptionalDouble overlap() {
        return overlap;
    }

    /** Whether the clusters were made for this draw. Later rounds then need {@link #frame}, which names them. */
    public boolean madeClusters() {
        return madeClusters;
    }

    /** The chosen rows, plus {@code inclusion_probability} and {@code weight}. */
    @Override
    public Table toTable() {
        return rows;
    }

    @Override
    public List<Notice> notices() {
        return notices;
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
