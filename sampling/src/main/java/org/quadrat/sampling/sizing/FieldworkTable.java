package org.quadrat.sampling.sizing;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Refusals;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/** Reads a table of exceptions to the usual fieldwork, with a row for each stratum that has any. */
final class FieldworkTable {
    private FieldworkTable() {}

    /** The numbers of clusters in the frame, for the strata that have one. */
    static Map<String, Integer> frameClusters(Table file) {
        Map<String, Integer> counts = new HashMap<>();
        for (int row = 0; file.has("frame_clusters") && row < file.rowCount(); row++) {
            Column own = file.select(new int[] {row}).column("frame_clusters");
            if (!own.isMissing(0)) {
                counts.put(file.column("stratum").label(row), own.counts(1)[0]);
            }
        }
        return counts;
    }

    static Map<String, Fieldwork> byStratum(Table file, Fieldwork usual, Groups strata) {
        List<String> known = List.of(
                "stratum",
                "households",
                "response_rate",
                "cluster_cost",
                "household_cost",
                "deff",
                "max_clusters",
                "frame_clusters");
        for (String name : file.columnNames()) {
            if (!known.contains(name.strip().toLowerCase(Locale.ROOT))) {
                throw new InputException(file.source() + " has an unknown column " + Text.quote(name) + "."
                        + Spelling.suggestion(name, known) + " The columns are " + String.join(", ", known) + ".");
            }
        }
        List<String> labels = file.column("stratum").identifiers();
        file.column("stratum")
                .refuseAny(
                        row -> strata.indexOf(labels.get(row)) < 0,
                        "is no stratum of the microdata. Correct it, or remove the row");
        Map<String, Fieldwork> plans = new HashMap<>();
        for (int row = 0; row < labels.size(); row++) {
            Table own = file.select(new int[] {row});
            Function<String, Optional<Column>> cell =
                    name -> Optional.of(name).filter(own::has).map(own::column).filter(column -> !column.isMissing(0));
            int at = row;
            Function<String, Optional<Double>> number =
                    name -> cell.apply(name).map(column -> file.column(name).numbersOrNaN()[at]);
            try {
                plans.put(
                        labels.get(row),
                        new Fieldwork(
                                cell.apply("households")
                                        .map(column -> column.counts(1)[0])
                                        .orElse(usual.householdsACluster()),
                                number.apply("response_rate").orElse(usual.responseRate()),
                                number.apply("cluster_cost").orElse(usual.clusterCost()),
                                number.apply("household_cost").orElse(usual.householdCost()),
                                number.apply("deff").map(OptionalDouble::of).orElse(OptionalDouble.empty()),
                                cell.apply("max_clusters")
                                        .map(column -> column.counts(1)[0])
                                        .orElse(usual.mostClusters())));
            } catch (InputException refusal) {
                throw Refusals.within(file.describe(row), refusal);
            }
        }
        return plans;
    }
}
