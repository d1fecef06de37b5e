package org.quadrat.sampling.analysis;

import java.util.List;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Reliability;
import org.quadrat.sampling.internal.statistics.Intervals;

/** Estimates as the columns of a result table. */
final class Figures {
    private Figures() {}

    /** Adds {@code estimate, se, lower, upper, p_value}, for figures that are compared with 0. */
    static Table tested(Table table, List<Estimate> all) {
        return table.with("estimate", all.stream().mapToDouble(Estimate::value).toArray())
                .with("se", all.stream().mapToDouble(Estimate::standardError).toArray())
                .with("lower", all.stream().mapToDouble(Estimate::lower).toArray())
                .with("upper", all.stream().mapToDouble(Estimate::upper).toArray())
                .withGaps(
                        "p_value",
                        all.stream()
                                .mapToDouble(each -> Intervals.pValue(
                                        each.value(),
                                        each.standardError(),
                                        each.reliability().degreesOfFreedom()))
                                .toArray());
    }

    /** Adds {@code measure, variable, level, df, clusters, publishable, reason}. */
    static Table described(Table table, List<Item> items, List<Estimate> all) {
        List<Reliability> verdicts = all.stream().map(Estimate::reliability).toList();
        Table added = Columns.forRowsOf(table)
                .with(
                        SurveyEstimates.MEASURE,
                        items.stream().map(Item::description).toList())
                .with(
                        "variable",
                        items.stream().map(item -> item.measure().column()).toList())
                .with("level", items.stream().map(Item::level).toList())
                .with(
                        "df",
                        verdicts.stream()
                                .mapToInt(Reliability::degreesOfFreedom)
                                .toArray())
                .with(
                        "clusters",
                        verdicts.stream().mapToInt(Reliability::clusters).toArray());
        added = judged(added, all);
        // A user's own column of one of these names keeps it.
        for (String name : added.columnNames()) {
            added = table.has(name) ? added.rename(name, name + "_of_estimate") : added;
        }
        return table.withColumnsOf(added);
    }

    /** Adds {@code publishable, reason}. */
    static Table judged(Table table, List<Estimate> all) {
        return table.with(
                        "publishable",
                        all.stream()
                                .map(each -> each.reliability().publishable() ? "yes" : "no")
                                .toList())
                .with(
                        "reason",
                        all.stream()
                                .map(each ->
                                        String.join("; ", each.reliability().weaknesses()))
                                .toList());
    }
}
