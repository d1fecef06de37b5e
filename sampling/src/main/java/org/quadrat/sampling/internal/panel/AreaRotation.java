package org.quadrat.sampling.internal.panel;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.selection.Chances;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.FrameDesign;
import org.quadrat.sampling.selection.Sample;

/**
 * All that the next round of a rotating first stage is drawn from, besides its sample's {@link Schedule}.
 *
 * <p>Every area of the frame belongs to a panel, sampled or not, and turns over in that panel's rounds. The areas near a sampled one share its panel, so its
 * successor is drawn close by, and the whole sample stays as well spread as the first.
 *
 * @param panels each area's panel, from 1
 * @param frameHasChanged whether any round's frame differed from the one before
 */
public record AreaRotation(int round, AreaFrame frame, Turns turns, int[] panels, boolean frameHasChanged) {
    public AreaRotation {
        Require.sameSize(frame.ids().size(), turns.from().length, "turns of areas");
        Require.sameSize(frame.ids().size(), panels.length, "panels of areas");
    }

    /** A round's sample, its schedule, and the state that it leaves. */
    public record Round(Sample sample, Schedule schedule, AreaRotation state) {}

    /**
     * The state after a first draw, which began from these turns. Each stratum's list of other areas is cut into stretches, one for each sampled area in the
     * same order, whose chances add up to that area's chance of leaving. Since the sample's panels are labelled at random, every area's panel is independent of
     * whether it was drawn.
     */
    public static AreaRotation begun(AreaFrame frame, Turns before, Schedule schedule) {
        FrameDesign design = frame.design();
        double[] probabilities = design.probabilities();
        Turns turns = before.after(probabilities);
        int[] panels = IntStream.range(0, probabilities.length)
                .map(area -> schedule.slotOf(frame.keyOf(area)).panel())
                .toArray();
        double[] ranks = Schedule.ranks(probabilities.length, design.spread(), design.order());
        for (int h = 0; h < design.strata().count(); h++) {
            int[] members = design.strata().members(h);
            int[] list = Vectors.select(members, Vectors.order(Vectors.select(ranks, members)));
            int[] sampled = Arrays.stream(list).filter(area -> panels[area] > 0).toArray();
            int[] others = Arrays.stream(list).filter(area -> panels[area] == 0).toArray();
            double[] leaving = Vectors.of(sampled.length, k -> Math.min(1, 1 / probabilities[sampled[k]] - 1));
            double[] entering =
                    Vectors.of(others.length, k -> Math.max(1e-9, turns.chance(others[k], probabilities[others[k]])));
            double scale = Vectors.sum(leaving) / Vectors.sum(entering);
            double left = leaving[0];
            for (int k = 0, at = 0; k < others.length; left -= scale * entering[k++]) {
                while (left < scale * entering[k] / 2 && at + 1 < sampled.length) {
                    left += leaving[++at];
                }
                panels[others[k]] = panels[sampled[at]];
            }
        }
        return new AreaRotation(1, frame, turns, panels, false);
    }

    /** The panel that the next round replaces. */
    public int oldest(Schedule schedule) {
        return (round - 1) % schedule.panels() + 1;
    }

    /**
     * Replaces the oldest panel. If an area's probability goes from π to π′, the round takes π′ from its queue there. In the other panels it takes π′ − π if
     * that is positive, and otherwise a sampled area stays with the chance π′/π (Keyfitz 1951).
     */
    public Round next(Schedule schedule, AreaFrame.Updated updated, RandomStreams random) {
        AreaFrame now = updated.frame();
        int size = now.ids().size();
        int oldest = oldest(schedule);
        int[] old = frame.rowsOf(now.ids());
        int[] own = Vectors.select(panels, updated.like());
        double[] before =
                Vectors.of(size, area -> old[area] < 0 ? 0 : frame.design().probabilities()[old[area]]);
        double[] after = now.design().probabilities();
        double[] needs =
                Vectors.of(size, area -> own[area] == oldest ? after[area] : Math.max(0, after[area] - before[area]));
        IntPredicate wasIn = area -> schedule.slots().containsKey(now.keyOf(area));
        Turns queues = new Turns(
                Vectors.of(
                        size,
                        area -> old[area] < 0 ? 0 : wasIn.test(area) ? 1 - before[area] : turns.from()[old[area]]),
                Vectors.of(
                        size,
                        area -> old[area] < 0
                                ? 1
                                : !wasIn.test(area)
                                        ? turns.to()[old[area]]
                                        : own[area] == oldest ? 1 : 1 - Math.min(before[area], after[area])));
        double[] chances = Vectors.of(
                size,
                area -> after[area] == 1
                        ? 1
                        : wasIn.test(area) && own[area] != oldest
                                ? Math.min(1, after[area] / before[area])
                                : queues.chance(area, needs[area]));
        boolean changed = frameHasChanged || size != frame.ids().size() || !Arrays.equals(before, after);
        Sample sample = now.design()
                .scheme()
                .given(new Chances(
                        chances,
                        changed
                                ? Set.of()
                                : Chances.steadyStrata(now.design().strata(), after, before, schedule.panels())))
                .draw(random);
        Map<ClusterFrame.Key, Schedule.Slot> slots = new LinkedHashMap<>();
        Arrays.stream(sample.units())
                .forEach(area -> slots.put(
                        now.keyOf(area),
                        new Schedule.Slot(
                                own[area], schedule.slotOf(now.keyOf(area)).period())));
        return new Round(
                sample,
                new Schedule(schedule.panels(), schedule.periods(), slots)
                        .over(
                                sample.design(),
                                Arrays.stream(sample.units())
                                        .mapToObj(now.ids()::get)
                                        .toList(),
                                random),
                new AreaRotation(round + 1, now, queues.after(needs), own, changed));
    }
}
