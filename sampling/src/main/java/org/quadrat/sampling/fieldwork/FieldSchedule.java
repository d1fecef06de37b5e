package org.quadrat.sampling.fieldwork;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.internal.panel.Schedule;

/** How a sample of clusters is laid out over the years, over the months, and beside other surveys. */
public final class FieldSchedule extends CopyOnChange<FieldSchedule> {
    /** Another survey's sample, perhaps with the frame that it was drawn from. */
    record Avoided(DrawnDesign design, Optional<Table> frame) {}

    int panels;
    int periods;
    OptionalInt segmentAbove = OptionalInt.empty();
    List<Avoided> avoided = List.of();

    private FieldSchedule() {}

    /** All clusters stay, are visited at one time, and are listed whole. */
    public static FieldSchedule standard() {
        return new FieldSchedule();
    }

    /** Shares the clusters among interpenetrating panels, in a column {@code panel}. {@link NextAreas} replaces one each round. */
    public FieldSchedule withPanels(int count) {
        return changed(copy -> copy.panels = Require.atLeast(2, count, "The number of panels"));
    }

    /** Shares the clusters among months or quarters, in a column {@code period}: evenly within strata and panels, and balanced as the sample is. */
    public FieldSchedule withPeriods(int count) {
        return changed(copy -> copy.periods = Require.atLeast(2, count, "The number of periods"));
    }

    /** Tells the field, in a column {@code segments}, into how many segments of at most this many households it should cut each cluster. */
    public FieldSchedule segmentedAbove(int households) {
        return changed(copy ->
                copy.segmentAbove = OptionalInt.of(Require.atLeast(2, households, "The households of a segment")));
    }

    /** Keeps out of another survey's clusters as far as the probabilities allow, without changing those. Both frames must label their clusters alike. */
    public FieldSchedule avoiding(DrawnDesign other) {
        return avoiding(new Avoided(other, Optional.empty()));
    }

    /** The same for a survey that was drawn from another frame, or designed without panels: then give the {@code frame.csv} of its design. */
    public FieldSchedule avoiding(DrawnDesign other, Table itsFrame) {
        return avoiding(new Avoided(other, Optional.of(itsFrame)));
    }

    private FieldSchedule avoiding(Avoided other) {
        return changed(copy ->
                copy.avoided = Stream.concat(avoided.stream(), Stream.of(other)).toList());
    }

    @Internal
    public int panels() {
        return panels;
    }

    @Internal
    public boolean isStandard() {
        return panels == 0 && periods == 0 && segmentAbove.isEmpty() && avoided.isEmpty();
    }

    /** The schedule before any of so many clusters has its slot. */
    Schedule blank(int clusters) {
        if (Math.max(panels, periods) > clusters) {
            throw new InputException(
                    "A sample of " + Text.count(clusters, "cluster") + " cannot fill "
                            + Text.count(Math.max(panels, periods), panels > periods ? "panel" : "period")
                            + ". Ask for fewer.",
                    panels > periods ? "panels" : "periods");
        }
        return new Schedule(panels, periods, Map.of());
    }
}
