package org.quadrat.sampling.internal.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.ZOrder;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Auxiliaries;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.calibration.KnownTotals;
import org.quadrat.sampling.selection.ClusterFrame;

/**
 * The panel and the period of each first-stage unit of a sample.
 *
 * @param panels how many panels there are, or 0 if the units do not rotate
 * @param periods how many parts the year has, or 0
 * @param slots by each unit's stratum and label
 */
public record Schedule(int panels, int periods, Map<ClusterFrame.Key, Slot> slots) {
    public static final Schedule NONE = new Schedule(0, 0, Map.of());

    /** Both are counted from 1, and are 0 where the unit has none. */
    public record Slot(int panel, int period) {}

    public Schedule {
        slots = Collections.unmodifiableMap(new LinkedHashMap<>(slots));
    }

    public boolean isEmpty() {
        return panels == 0 && periods == 0;
    }

    /** The first-stage unit of each sampled row. The identifiers serve where the rows are those units. */
    public static List<ClusterFrame.Key> unitsOf(SurveyDesign design, List<String> ids) {
        Groups strata = design.strata();
        Optional<Groups> clusters = design.stages().get(0).clusters();
        return IntStream.range(0, strata.rowCount())
                .mapToObj(row -> new ClusterFrame.Key(
                        strata.labelOf(row),
                        clusters.isPresent() ? clusters.get().labelOf(row) : ids.get(row)))
                .toList();
    }

    public Slot slotOf(ClusterFrame.Key unit) {
        return slots.getOrDefault(unit, new Slot(0, 0));
    }

    /** Values that sort units so that neighbours are together: in the space that they are spread over, or else in their list. */
    static double[] ranks(int size, Optional<Spread> spread, Optional<double[]> list) {
        double[] ranks = list.map(double[]::clone).orElseGet(() -> Vectors.of(size, unit -> unit));
        spread.map(space -> ZOrder.of(space.points()))
                .ifPresent(order -> IntStream.range(0, size).forEach(place -> ranks[order[place]] = place));
        return ranks;
    }

    /** The columns {@code panel} and {@code period} of some units, as far as the schedule has them. */
    public Table columnsOf(List<ClusterFrame.Key> units) {
        Table table = Table.ofRows("schedule", units.size());
        table = panels == 0
                ? table
                : table.with(
                        "panel",
                        units.stream().map(this::slotOf).mapToInt(Slot::panel).toArray());
        return periods == 0
                ? table
                : table.with(
                        "period",
                        units.stream().map(this::slotOf).mapToInt(Slot::period).toArray());
    }

    /**
     * The schedule of another sample. Units that have a panel or a period keep it. The others are shared out evenly within strata and panels, and so that
     * each part is balanced and spread as the sample is.
     */
    public Schedule over(SurveyDesign design, List<String> ids, RandomStreams random) {
        if (isEmpty()) {
            return this;
        }
        Sampled sampled = new Sampled(design, unitsOf(design, ids));
        List<ClusterFrame.Key> units = sampled.units;
        int[] panelOf = sampled.split(
                panels,
                units.stream().map(this::slotOf).mapToInt(Slot::panel).toArray(),
                new int[units.size()],
                random.stream("panels"));
        int[] periodOf = sampled.split(
                periods,
                units.stream().map(this::slotOf).mapToInt(Slot::period).toArray(),
                panelOf,
                random.stream("periods"));
        Map<ClusterFrame.Key, Slot> all = new LinkedHashMap<>();
        units.forEach(unit -> all.put(unit, new Slot(panelOf[all.size()], periodOf[all.size()])));
        return new Schedule(panels, periods, all);
    }

    /** A sample's first-stage units, with what a split of them should keep even. */
    private static final class Sampled {
        private final List<ClusterFrame.Key> units;
        private final Groups strata;
        private final double[] ranks;
        private final List<double[]> amounts = new ArrayList<>();

        Sampled(SurveyDesign design, List<ClusterFrame.Key> unitOfRow) {
            Map<ClusterFrame.Key, List<Integer>> rows = IntStream.range(0, unitOfRow.size())
                    .boxed()
                    .collect(Collectors.groupingBy(unitOfRow::get, LinkedHashMap::new, Collectors.toList()));
            units = List.copyOf(rows.keySet());
            List<List<Integer>> members = List.copyOf(rows.values());
            int[] first = members.stream().mapToInt(own -> own.get(0)).toArray();
            strata = design.strata().select(first);
            ranks = ranks(
                    first.length,
                    design.varianceForm().spread().map(spread -> spread.select(first)),
                    design.stages().get(0).order().map(order -> Vectors.select(order, first)));
            double[] weights = design.designWeights();
            KnownTotals known = design.varianceForm()
                    .auxiliaries()
                    .map(Auxiliaries::known)
                    .orElse(KnownTotals.none(weights.length).with("units", 0, Vectors.filled(weights.length, 1)));
            for (int k = 0; k < known.names().size(); k++) {
                double[] values = known.column(k);
                double[] totals = Vectors.of(
                        first.length,
                        unit -> members.get(unit).stream()
                                .mapToDouble(row -> weights[row] * values[row])
                                .sum());
                double[] centred = ListingModel.centred(totals, strata);
                double scale = Math.sqrt(Vectors.dot(centred, centred) / centred.length);
                if (scale > 1e-6 * Math.sqrt(Vectors.dot(totals, totals) / totals.length)) {
                    // The first variables matter most. Rounding drops the digits in which machines' weights differ.
                    double factor = Math.max(0.5, 3.0 - amounts.size()) / scale;
                    amounts.add(Vectors.of(centred.length, unit -> Math.rint(256 * factor * centred[unit]) / 256));
                }
            }
        }

        int[] split(int parts, int[] given, int[] panels, RandomStreams random) {
            if (parts == 0) {
                return given;
            }
            int size = units.size();
            Groups cells = Groups.numbered(IntStream.range(0, size)
                    .map(unit -> panels[unit] * strata.count() + strata.groupOf(unit))
                    .toArray());
            int[] order = IntStream.range(0, size)
                    .boxed()
                    .sorted(Comparator.<Integer>comparingInt(strata::groupOf)
                            .thenComparingInt(cells::groupOf)
                            .thenComparingDouble(unit -> ranks[unit]))
                    .mapToInt(Integer::intValue)
                    .toArray();
            int[] runs = new int[size];
            IntStream.range(0, size).forEach(place -> runs[order[place]] = place / parts);
            return Arrays.stream(new EvenSplit(
                                    parts,
                                    List.of(
                                            Groups.single(size),
                                            strata,
                                            Groups.numbered(panels),
                                            cells,
                                            Groups.numbered(runs)),
                                    amounts.stream()
                                            .limit(Math.max(2, size / parts / 2))
                                            .toList())
                            .split(Arrays.stream(given).map(part -> part - 1).toArray(), order, random.generator()))
                    .map(part -> part + 1)
                    .toArray();
        }
    }
}
