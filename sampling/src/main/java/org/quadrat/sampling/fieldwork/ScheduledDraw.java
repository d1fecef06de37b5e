package org.quadrat.sampling.fieldwork;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.internal.panel.AreaFrame;
import org.quadrat.sampling.internal.panel.AreaRotation;
import org.quadrat.sampling.internal.panel.Schedule;
import org.quadrat.sampling.internal.panel.Turns;
import org.quadrat.sampling.selection.Chances;
import org.quadrat.sampling.selection.FrameDesign;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.StagedScheme;

/** Carries out a {@link FieldSchedule} in the first draw of a first stage. */
@Internal
public final class ScheduledDraw {
    /** The entries of the description that name the frame's columns of counts and of strata. */
    static final String SIZE = "size_column";

    static final String STRATA = "strata_column";

    /** The entry that holds the count above which a cluster is to be segmented. */
    static final String SEGMENT_ABOVE = "segment_above";

    private final FieldSchedule schedule;

    private final OtherSurveys others;
    private final Turns turns;

    /** The frame has a row for each first-stage unit. */
    public ScheduledDraw(FieldSchedule schedule, SamplingFrame frame) {
        this.schedule = schedule;

        others = OtherSurveys.of(schedule.avoided, frame);
        turns = Turns.behind(
                others.probabilities(),
                area -> others.probabilities()[area] > 0 && others.taken().contains(frame.idOf(area)));
        if (schedule.panels > 0 && frame.key().equals(SamplingFrame.ROW)) {
            throw new InputException(
                    "Areas can rotate only if later frames know them by an identifier. Name its column.", "id");
        }
    }

    /** The scheme as it is drawn from, given the surveys to avoid. */
    public Scheme avoiding(StagedScheme scheme) {
        if (schedule.avoided.isEmpty()) {
            return scheme;
        }
        FrameDesign design = scheme.firstStage();
        double[] probabilities = design.probabilities();
        StagedScheme given = scheme.given(new Chances(
                Vectors.of(probabilities.length, area -> turns.chance(area, probabilities[area])),
                Chances.steadyStrata(design.strata(), probabilities, others.probabilities(), 1)));
        // The other survey may have had this one's seed.
        return random -> given.draw(random.stream(marks()));
    }

    private String marks() {
        return schedule.avoided.stream()
                .map(other -> OtherSurveys.markOf(other.design()))
                .collect(Collectors.joining(" "));
    }

    /**
     * Gives the chosen units their panels, periods and segments.
     *
     * @param sizeColumn the frame's counts of households, or empty
     * @param areas is asked for only if the areas rotate
     */
    public DrawnSample finish(DrawnSample drawn, String sizeColumn, Supplier<AreaFrame> areas) {
        DrawnDesign design = drawn.design();
        Schedule slots = schedule.blank(design.ids().size())
                .over(design.design(), design.ids(), RandomStreams.of(design.seed()).stream("schedule"));
        DrawnSample done = counted(drawn.scheduled(slots), sizeColumn, schedule.segmentAbove);
        if (schedule.panels > 0) {
            done = done.redesigned(own -> own.withRotation(Optional.of(AreaRotation.begun(areas.get(), turns, slots))));
        }
        if (schedule.avoided.isEmpty()) {
            return done;
        }
        List<String> shared =
                design.ids().stream().filter(others.taken()::contains).toList();
        return done.described(OtherSurveys.AVOIDED, marks())
                .described("shared_clusters", shared.size())
                .withColumns(Table.ofRows("sample", design.ids().size())
                        .with(
                                "shared",
                                design.ids().stream()
                                        .map(id -> others.taken().contains(id) ? "yes" : "no")
                                        .toList()))
                .toldFirst(
                        shared.isEmpty()
                                ? List.of()
                                : List.of(Notice.warning("Too likely in both surveys to be kept apart: "
                                        + Text.count(shared.size(), "cluster") + ", " + Text.list(shared) + ".")));
    }

    /** Keeps the frame's counts of the chosen units, and says which to segment. */
    static DrawnSample counted(DrawnSample drawn, String sizeColumn, OptionalInt segmentAbove) {
        if (sizeColumn.isEmpty()) {
            if (segmentAbove.isPresent()) {
                throw new InputException("Segments need each area's count of households. Name its column.", "size");
            }
            return drawn;
        }
        double[] counts = Vectors.select(
                AreaFrame.sizesIn(drawn.frame().table(), sizeColumn),
                drawn.sample().units());
        DrawnSample done = drawn.described(SIZE, sizeColumn)
                .redesigned(design ->
                        design.withCounts(Arrays.stream(counts).boxed().toList()));
        if (segmentAbove.isEmpty()) {
            return done;
        }
        return done.described(SEGMENT_ABOVE, segmentAbove.getAsInt())
                .withColumns(Table.ofRows("sample", counts.length)
                        .with(
                                "segments",
                                Vectors.of(
                                        counts.length,
                                        k -> Math.max(1, Math.ceil(counts[k] / segmentAbove.getAsInt())))));
    }
}
