package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.CrossedLabels;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.panel.Schedule;
import org.quadrat.sampling.selection.ClusterFrame;

/** Cuts a year's design down to some of its periods. The r clusters that they have of a stratum's m count as a random part of them. */
final class Periods {
    /** The entry of the description that counts the strata which were merged. */
    private static final String MERGED = "merged_strata";

    /** A period's weights reproduce one of the frame's totals for every so many clusters, and at least the first two. */
    private static final int CLUSTERS_A_TOTAL = 8;

    private Periods() {}

    static DrawnDesign of(DrawnDesign year, List<Integer> periods) {
        Schedule schedule = year.schedule();
        if (schedule.periods() == 0) {
            throw new InputException(
                    year.isWeighted()
                            ? "This design's weights are final. To estimate a period alone, weight that period from the design.json of the draw."
                            : "This design does not share its clusters among periods. Ask for them when the clusters are drawn"
                                    + Settings.see("periods") + ".",
                    "period");
        }
        SurveyDesign design = year.design();
        List<ClusterFrame.Key> units = Schedule.unitsOf(design, year.ids());
        Predicate<ClusterFrame.Key> isWanted =
                unit -> periods.contains(schedule.slotOf(unit).period());
        Set<Integer> known = units.stream()
                .map(unit -> schedule.slotOf(unit).period())
                .collect(Collectors.toCollection(TreeSet::new));
        periods.stream().filter(period -> !known.contains(period)).findFirst().ifPresent(period -> {
            throw new InputException(
                    "The design has no period " + period + ". It has " + joined(known) + ".", "period");
        });
        if (periods.containsAll(known)) {
            return year;
        }
        Groups strata = design.strata();
        int[][] counts = new int[strata.count()][2];
        units.stream().distinct().forEach(unit -> {
            counts[strata.indexOf(unit.stratum())][0]++;
            counts[strata.indexOf(unit.stratum())][1] += isWanted.test(unit) ? 1 : 0;
        });
        int clusters = Arrays.stream(counts).mapToInt(own -> own[1]).sum();
        if (clusters < 2) {
            throw new InputException(
                    "Those periods have fewer than two clusters, which cannot show a variance. Take more of them together.",
                    "period");
        }
        int[] heads = merged(counts);
        IntFunction<ClusterFrame.Key> merged = row -> new ClusterFrame.Key(
                strata.label(heads[strata.groupOf(row)]), units.get(row).label());
        Stage first = design.stages().get(0);
        // Clusters that are numbered within their strata must stay apart.
        boolean clash =
                IntStream.range(0, units.size()).mapToObj(merged).distinct().count()
                        < units.stream().distinct().count();
        if (clash) {
            Stage apart = Stage.ofClusters(Groups.of(
                            units.size(),
                            row -> CrossedLabels.ofPair(
                                    units.get(row).stratum(), units.get(row).label())))
                    .withProbabilities(first.probabilities().orElseThrow());
            first = first.order().map(apart::inOrder).orElse(apart);
        }
        List<Stage> stages = new ArrayList<>(design.stages());
        stages.set(
                0, first.within(Groups.of(units.size(), row -> merged.apply(row).stratum())));
        SurveyDesign all = SurveyDesign.of(design.designWeights(), stages).with(design.varianceForm());
        int[] rows = Vectors.where(units.size(), row -> isWanted.test(units.get(row)));
        SurveyDesign part = (design.size() < all.size() ? all.withEligible(Vectors.indices(design.size())) : all)
                .thinned(
                        rows,
                        Vectors.of(rows.length, k -> {
                            int[] own = counts[heads[strata.groupOf(rows[k])]];
                            return (double) own[0] / own[1];
                        }),
                        0,
                        Math.max(2, clusters / CLUSTERS_A_TOTAL));
        DrawnDesign cut = year.select(Arrays.copyOf(rows, part.size()), part);
        List<ClusterFrame.Key> renamed = Schedule.unitsOf(part, cut.ids());
        Map<ClusterFrame.Key, Schedule.Slot> slots = new LinkedHashMap<>();
        IntStream.range(0, rows.length).forEach(k -> slots.put(renamed.get(k), schedule.slotOf(units.get(rows[k]))));
        return cut.with(new Schedule(schedule.panels(), schedule.periods(), slots))
                .described(DrawnDesign.PERIOD, joined(new TreeSet<>(periods)))
                .described(MERGED, Vectors.where(heads.length, h -> heads[h] != h).length);
    }

    /**
     * Merges strata in the order of their labels, until each has two clusters in the periods.
     *
     * @param counts each stratum's clusters in the year and in the periods. Those of a merged one are added to its first stratum's
     * @return the first of the strata with which each is merged
     */
    private static int[] merged(int[][] counts) {
        int[] heads = new int[counts.length];
        int left = Arrays.stream(counts).mapToInt(own -> own[1]).sum();
        for (int h = 0; h < counts.length; h++) {
            heads[h] = h == 0 || (counts[heads[h - 1]][1] >= 2 && left >= 2) ? h : heads[h - 1];
            left -= counts[h][1];
            if (heads[h] != h) {
                counts[heads[h]][0] += counts[h][0];
                counts[heads[h]][1] += counts[h][1];
            }
        }
        return heads;
    }

    private static String joined(Collection<Integer> periods) {
        return periods.stream().map(String::valueOf).collect(Collectors.joining(","));
    }

    /** What the user of a design that was cut should know. */
    static List<Notice> noticesOf(DrawnDesign design) {
        List<Notice> notices = new ArrayList<>();
        if (design.description().containsKey(DrawnDesign.PERIOD)) {
            notices.add(Notice.approximation(
                    "Only the clusters of period " + design.description().get(DrawnDesign.PERIOD)
                            + " are used, and they stand for the whole population."));
        }
        if (design.description().get(MERGED) instanceof Number count && count.intValue() > 0) {
            notices.add(
                    Notice.warning(
                            "Some strata have under two clusters in that period, so "
                                    + Text.count(count.intValue(), "stratum")
                                    + " joined the one before. Totals for those strata alone are not valid; take more periods together."));
        }
        return notices;
    }

    /** Refuses returns in which a whole period is missing, since the others cannot stand for its season. */
    static void requireReturns(DrawnDesign design, IntPredicate hasResponded) {
        if (design.schedule().periods() == 0) {
            return;
        }
        List<ClusterFrame.Key> units = Schedule.unitsOf(design.design(), design.ids());
        Map<Integer, Boolean> returned = new TreeMap<>();
        IntStream.range(0, design.ids().size())
                .forEach(row -> returned.merge(
                        design.schedule().slotOf(units.get(row)).period(), hasResponded.test(row), Boolean::logicalOr));
        Function<Boolean, String> periods = state -> joined(returned.keySet().stream()
                .filter(period -> state.equals(returned.get(period)))
                .toList());
        if (returned.containsValue(false) && returned.containsValue(true)) {
            throw new InputException(
                    "Period " + periods.apply(false)
                            + " has no returns, and the others cannot stand for its season. Add its returns, or use only the periods "
                            + periods.apply(true) + ".",
                    "period");
        }
    }
}
