package org.quadrat.smallarea;

import java.util.List;
import java.util.Optional;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/**
 * Small-area estimates as they are published.
 *
 * @param subject what they are estimates of, in words
 * @param table a row for each of the estimates, with any further columns such as totals
 */
public record SmallAreaFigures(String subject, AreaEstimates estimates, Table table, List<Notice> notices)
        implements Tabular {
    public SmallAreaFigures {
        Require.sameSize(estimates.areas().size(), table.rowCount(), "rows");
        notices = List.copyOf(notices);
    }

    /** With each area's total too, if the areas' sizes are given. */
    public static SmallAreaFigures of(String subject, AreaEstimates estimates, Optional<double[]> sizes) {
        return new SmallAreaFigures(
                subject,
                estimates,
                sizes.map(estimates::toTableWithTotals).orElseGet(estimates::toTable),
                estimates.notices());
    }

    @Override
    public Table toTable() {
        return table;
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
