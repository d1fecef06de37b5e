package org.quadrat.sampling.estimation;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/** An estimate for each domain that has one, by label, with all that their reader should know. */
public record Estimates(Map<String, Estimate> byDomain, List<Notice> notices) implements Tabular {
    public Estimates {
        byDomain = Collections.unmodifiableMap(new LinkedHashMap<>(byDomain));
        notices = List.copyOf(notices);
    }

    /**
     * Returns a row for each domain, with the columns
     * {@code domain, estimate, se, cv, lower, upper, deff, n, variance}.
     */
    @Override
    public Table toTable() {
        return columns(
                Table.ofRows("estimates", byDomain.size()).with("domain", List.copyOf(byDomain.keySet())),
                List.copyOf(byDomain.values()));
    }

    /** Adds the columns from {@code estimate} to {@code variance} to a table with a row for each estimate. */
    @Internal
    public static Table columns(Table table, List<Estimate> all) {
        return table.with("estimate", all.stream().mapToDouble(Estimate::value).toArray())
                .with("se", all.stream().mapToDouble(Estimate::standardError).toArray())
                .withGaps("cv", all.stream().map(Estimate::cv).toList())
                .with("lower", all.stream().mapToDouble(Estimate::lower).toArray())
                .with("upper", all.stream().mapToDouble(Estimate::upper).toArray())
                .withGaps("deff", all.stream().map(Estimate::designEffect).toList())
                .with("n", all.stream().mapToInt(Estimate::n).toArray())
                .with("variance", all.stream().mapToDouble(Estimate::variance).toArray());
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
