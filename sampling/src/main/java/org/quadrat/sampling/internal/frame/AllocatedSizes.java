package org.quadrat.sampling.internal.frame;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/** An allocation as it is drawn from: for each stratum, a number of units and perhaps of clusters. */
public record AllocatedSizes(Map<String, Integer> units, Optional<Map<String, Integer>> clusters) {
    public static AllocatedSizes of(Table table, String strataColumn, Groups frameStrata, List<Notice> notices) {
        List<String> labels = Columns.key(
                        table,
                        table.has("stratum") && !(strataColumn.contains(",") && Columns.hasKey(table, strataColumn))
                                ? "stratum"
                                : strataColumn)
                .identifiers();
        if (table.has("size")) {
            double[] planned = table.column("size").numbersOrNaN();
            List<String> changed = IntStream.range(0, planned.length)
                    .filter(h -> frameStrata.indexOf(labels.get(h)) >= 0
                            && Math.abs(planned[h] - frameStrata.size(frameStrata.indexOf(labels.get(h)))) > 0)
                    .mapToObj(labels::get)
                    .toList();
            if (!changed.isEmpty()) {
                notices.add(Notice.warning("The allocation was made for other stratum sizes than the frame has, in "
                        + Text.list(changed) + ". The weights follow the frame."));
            }
        }
        Function<String, Map<String, Integer>> byLabel = name -> {
            int[] counts = table.column(name).counts(1);
            return IntStream.range(0, counts.length).boxed().collect(Collectors.toMap(labels::get, h -> counts[h]));
        };
        Optional<Map<String, Integer>> clusters =
                Optional.of("clusters").filter(table::has).map(byLabel);
        return new AllocatedSizes(clusters.isPresent() && !table.has("n") ? Map.of() : byLabel.apply("n"), clusters);
    }

    /** The clusters to draw: those given, or as many as hold the units. */
    public Map<String, Integer> clustersOf(int householdsEach, List<Notice> notices) {
        Map<String, Integer> counts =
                clusters.orElseGet(() -> units.entrySet().stream().collect(Collectors.toMap(Map.Entry::getKey, entry ->
                        (int) Math.ceil(entry.getValue() / (double) householdsEach))));
        long wanted = units.values().stream().mapToLong(Integer::longValue).sum();
        long drawn = householdsEach
                * counts.values().stream().mapToLong(Integer::longValue).sum();
        if (!units.isEmpty() && wanted != drawn) {
            notices.add(Notice.approximation("Whole clusters of " + householdsEach + " households make a sample of "
                    + drawn + ", where " + wanted + " were asked for."));
        }
        return counts;
    }
}
