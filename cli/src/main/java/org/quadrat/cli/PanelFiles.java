package org.quadrat.cli;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.Json;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.Panel;
import org.quadrat.sampling.selection.Sample;

/** Draws one round of a rotating panel, and writes it with its substitutes. */
final class PanelFiles {
    private PanelFiles() {}

    static Sample drawAndWrite(
            PanelFile file, ClusterFrame frame, Table table, Optional<Column> id, Map<String, Object> about, Run run)
            throws IOException {
        Panel.Round round = file.panel().draw(frame, unit -> SampleFiles.id(id, unit));
        int[] units = round.sample().units();
        List<Panel.Substitute> substitutes = round.substitutes();
        int[] spare = substitutes.stream().mapToInt(Panel.Substitute::unit).toArray();
        run.write(
                "substitutes.csv",
                SampleFiles.rows(
                        table,
                        id,
                        spare,
                        Table.ofRows("substitutes", spare.length)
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
                        run));

        // Each substitute lists whom it may replace: its own group first, then the rest of its cluster.
        Function<Integer, ClusterFrame.Key> clusterOf = unit -> new ClusterFrame.Key(
                frame.strata().labelOf(unit), frame.clusterLabels().labelOf(unit));
        Map<ClusterFrame.Key, List<Integer>> sampled =
                IntStream.range(0, units.length).boxed().collect(Collectors.groupingBy(k -> clusterOf.apply(units[k])));
        about.put("panel", file.toJson());
        about.put(
                "substitutes",
                substitutes.stream()
                        .map(substitute -> Json.object(
                                "id", SampleFiles.id(id, substitute.unit()),
                                "for",
                                        sampled.getOrDefault(clusterOf.apply(substitute.unit()), List.of()).stream()
                                                .sorted(Comparator.comparing(
                                                        k -> round.groups().get(k) != substitute.group()))
                                                .map(k -> SampleFiles.id(id, units[k]))
                                                .toList()))
                        .toList());
        Table groups = Table.ofRows("sample", units.length)
                .with(
                        "rotation_group",
                        round.groups().stream().mapToInt(Integer::intValue).toArray());
        SampleFiles.write(table, id, round.sample(), groups, about, run);
        run.summarise("round", file.panel().round(), "substitutes", spare.length);
        return round.sample();
    }
}
