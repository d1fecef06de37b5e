package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.Panel;
import org.quadrat.sampling.selection.SelectionMethod;

/**
 * All that the next round of a rotating panel is drawn from.
 *
 * @param strataColumn the frame's column of strata, or empty if it was not stratified
 * @param clusterColumn the frame's column of clusters
 * @param frameClusters how many clusters the first round's frame had
 */
@Internal
public record RotatingPanel(Panel panel, String strataColumn, String clusterColumn, int frameClusters) {
    RotatingPanel next() {
        return new RotatingPanel(panel.next(), strataColumn, clusterColumn, frameClusters);
    }

    /** A later round's clusters, read by the first round's columns. */
    ClusterFrame clustersIn(Table table, List<Notice> notices) {
        if (!table.has(clusterColumn)) {
            throw new InputException(
                    table.source() + " has no column " + Text.quote(clusterColumn)
                            + ", which holds the panel's clusters. If Quadrat made them, use the frame.csv of the first round.");
        }
        ClusterFrame frame = ClusterFrame.of(
                strataColumn.isEmpty() ? Groups.single(table.rowCount()) : table.groups(strataColumn),
                table.groups(clusterColumn));
        if (frame.clusterCount() != frameClusters) {
            notices.add(Notice.warning(
                    "The frame has " + frame.clusterCount() + " clusters, where the panel was drawn from "
                            + frameClusters + ". Households in new clusters have no chance of selection."));
        }
        return frame;
    }

    /** This round's households, with their rotation groups and substitutes. */
    DrawnSample draw(SamplingFrame frame, ClusterFrame clusters, long seed) {
        Panel.Round round = panel.draw(clusters, frame::idOf);
        List<Panel.Substitute> substitutes = round.substitutes();
        List<Notice> notices = new ArrayList<>();
        Table spare = frame.rows(
                substitutes.stream().mapToInt(Panel.Substitute::unit).toArray(),
                Table.ofRows("substitutes", substitutes.size())
                        .with(
                                "rotation_group",
                                substitutes.stream()
                                        .mapToInt(Panel.Substitute::group)
                                        .toArray())
                        .with(
                                "substitute_order",
                                substitutes.stream()
                                        .mapToInt(Panel.Substitute::order)
                                        .toArray()),
                notices::add);
        Table groups = Table.ofRows("sample", round.sample().size())
                .with(
                        "rotation_group",
                        round.groups().stream().mapToInt(Integer::intValue).toArray());
        return DrawnSample.of(frame, round.sample(), Text.label(SelectionMethod.HEIS), seed, groups)
                .inPanel(this, spare, replaceable(frame, clusters, round))
                .toldFirst(notices);
    }

    /** For each substitute, the households that it may replace: its own group first, then the rest of its cluster. */
    private static Map<String, List<String>> replaceable(
            SamplingFrame frame, ClusterFrame clusters, Panel.Round round) {
        int[] units = round.sample().units();
        IntFunction<ClusterFrame.Key> clusterOf = unit -> new ClusterFrame.Key(
                clusters.strata().labelOf(unit), clusters.clusterLabels().labelOf(unit));
        Map<ClusterFrame.Key, List<Integer>> sampled =
                IntStream.range(0, units.length).boxed().collect(Collectors.groupingBy(k -> clusterOf.apply(units[k])));
        Map<String, List<String>> replaceable = new LinkedHashMap<>();
        for (Panel.Substitute substitute : round.substitutes()) {
            replaceable.put(
                    frame.idOf(substitute.unit()),
                    sampled.getOrDefault(clusterOf.apply(substitute.unit()), List.of()).stream()
                            .sorted(Comparator.comparing(k -> round.groups().get(k) != substitute.group()))
                            .map(k -> frame.idOf(units[k]))
                            .toList());
        }
        return replaceable;
    }
}
