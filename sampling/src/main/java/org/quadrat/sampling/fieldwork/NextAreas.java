package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.internal.panel.AreaFrame;
import org.quadrat.sampling.internal.panel.AreaRotation;
import org.quadrat.sampling.internal.panel.Schedule;
import org.quadrat.sampling.internal.panel.Turns;
import org.quadrat.sampling.selection.Sample;

/**
 * Draws the next round of a first stage whose areas rotate. The oldest panel is replaced, on a frame that may have gained, lost or resized areas. Every area
 * keeps its inclusion probability, and one that has left stays out as long as that allows. Give the result to {@link NextRound#withFirstStage}, and the
 * households of the areas that stay go on rotating.
 */
public final class NextAreas extends CopyOnChange<NextAreas> {
    /** The entries of the last round's description that still hold. */
    private static final List<String> CARRIED =
            List.of("take", "take_rule", "self_weighting", "sorted_by", "proportional_to_size", ScheduledDraw.STRATA);

    private final DrawnDesign last;
    private FieldSchedule schedule = FieldSchedule.standard();
    private Optional<Table> lastFrame = Optional.empty();

    private NextAreas(DrawnDesign last) {
        this.last = last;
    }

    /** Follows a sample of areas. */
    public static NextAreas after(DrawnDesign last) {
        return new NextAreas(last);
    }

    /** Gives panels or periods to a first stage that has none, such as one from release 0.2.0, or sets the size of segments. */
    public NextAreas with(FieldSchedule how) {
        return changed(copy -> copy.schedule = how);
    }

    /** For a first stage without panels: the frame that it was drawn from, if that is not this round's. For a design, give its {@code frame.csv}. */
    public NextAreas lastDrawnFrom(Table frame) {
        return changed(copy -> copy.lastFrame = Optional.of(frame));
    }

    /**
     * Draws the round. Its rows gain {@code panel} and {@code entry}, which is {@code kept} or {@code new}.
     *
     * @param frame all the areas, under their old identifiers and with the columns of counts and strata that the first round used
     * @throws InputException if the last round has no panels and none are asked for, or the frame does not fit it
     */
    public DrawnSample draw(SamplingFrame frame, long seed) {
        requireConsistent();
        List<Notice> notices = new ArrayList<>();
        SamplingFrame keyed = frame.keyedLike(last);
        RandomStreams random = RandomStreams.of(seed).stream("next areas");
        schedule.blank(last.ids().size());
        Schedule before = new Schedule(
                        Math.max(schedule.panels, last.schedule().panels()),
                        Math.max(schedule.periods, last.schedule().periods()),
                        last.schedule().slots())
                .over(last.design(), last.ids(), random.stream("first"));
        AreaRotation state = last.rotation().orElseGet(() -> {
            AreaFrame areas = RecoveredFrame.of(
                    last,
                    Stream.concat(Stream.of(keyed), lastFrame.map(SamplingFrame::withoutIdentifiers).stream())
                            .toList(),
                    "previous",
                    notices);
            return AreaRotation.begun(areas, Turns.behind(new double[areas.ids().size()], area -> false), before);
        });
        AreaFrame.Updated updated =
                state.frame().on(keyed.table(), keyed.ids(Vectors.indices(keyed.size())), keyed.places(), notices);
        AreaFrame now = updated.frame();
        AreaRotation.Round round = state.next(before, updated, random.stream(state.round()));
        int[] units = round.sample().units();
        Groups strata = now.design().strata();
        notices.addAll(onSize(now, round.sample()));

        Table more = Table.ofRows("sample", units.length);
        DrawnSample drawn = DrawnSample.of(
                        keyed,
                        round.sample(),
                        String.valueOf(last.description().get("method")),
                        seed,
                        strata.count() == 1 || keyed.table().has("stratum")
                                ? more
                                : more.with("stratum", strata.select(units).rowLabels()))
                .within(strata);
        for (String name : CARRIED) {
            drawn = last.description().containsKey(name)
                    ? drawn.described(name, last.description().getOrDefault(name, ""))
                    : drawn;
        }
        if (!now.planned().isEmpty()) {
            drawn = drawn.asFirstStage(
                    Arrays.stream(units).mapToObj(now.planned()::get).toList(), last.listingModel());
        }
        Set<String> earlier = Set.copyOf(last.ids());
        List<String> entries = drawn.design().ids().stream()
                .map(id -> earlier.contains(id) ? "kept" : "new")
                .toList();
        String counts = last.description().get(ScheduledDraw.SIZE) instanceof String name
                        && keyed.table().has(name)
                ? name
                : now.sizeColumn();
        return ScheduledDraw.counted(
                        drawn.scheduled(round.schedule()).withColumns(more.with("entry", entries)),
                        counts,
                        schedule.segmentAbove.isEmpty()
                                        && last.description().get(ScheduledDraw.SEGMENT_ABOVE) instanceof Number above
                                ? OptionalInt.of(above.intValue())
                                : schedule.segmentAbove)
                .redesigned(design -> design.withRotation(Optional.of(round.state())))
                .described("replaced_panel", state.oldest(before))
                .withOverlap(Collections.frequency(entries, "kept") / (double) entries.size())
                .toldFirst(notices);
    }

    private void requireConsistent() {
        Schedule stored = last.schedule();
        if (last.key().equals(SamplingFrame.ROW)) {
            throw new InputException(
                    "That sample knows its areas by their rows, so they cannot be followed. Draw it again with the same seed, and name their identifiers"
                            + Settings.see("id") + ".");
        }
        if (last.rotation().isEmpty() && schedule.panels == 0) {
            throw new InputException(
                    "Only a panel has a next round, and that design has none. To rotate its areas, give a number of panels"
                            + Settings.see("panels") + ". To draw households in them, give it as the first stage"
                            + Settings.see("first-stage") + ".",
                    "previous");
        }
        if ((stored.panels() > 0 && schedule.panels > 0 && stored.panels() != schedule.panels)
                || (stored.periods() > 0 && schedule.periods > 0 && stored.periods() != schedule.periods)) {
            throw new InputException(
                    "The numbers of panels and periods stay as the last round had them. Leave them out.");
        }
        if (!schedule.avoided.isEmpty()) {
            throw new InputException(
                    "A next round cannot begin to avoid a survey, since it may already depend on it. The areas that its first round avoided stay at the back of the queue.",
                    "avoid");
        }
    }

    private static List<Notice> onSize(AreaFrame frame, Sample sample) {
        Map<String, Integer> planned = frame.design().counts();
        Groups drawn = sample.design().strata();
        List<String> unsampled = frame.design().strata().labels().stream()
                .filter(label -> drawn.indexOf(label) < 0)
                .toList();
        if (!unsampled.isEmpty()) {
            throw new InputException("The frame has changed so much that stratum " + Text.list(unsampled)
                    + " has no sampled area left. Design a new first stage.");
        }
        int total = planned.values().stream().mapToInt(Integer::intValue).sum();
        return total == sample.size()
                ? List.of()
                : List.of(Notice.approximation(
                        "The sample has " + Text.count(sample.size(), "area") + " for the planned " + total
                                + ", since holding its size would move probabilities. The weights allow for that."));
    }
}
