package org.quadrat.smallarea.arealevel;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/** Reads a table of sampling covariances between the rows of an area-level model. */
final class CovarianceTable {
    private CovarianceTable() {}

    static List<MixedModel.SamplingCovariance> pairs(Table file, List<String> rowLabels) {
        Groups rows = Groups.of(rowLabels);
        Function<String, int[]> rowsOf = name -> {
            Column column = file.column(name);
            column.refuseAny(
                    row -> rows.indexOf(column.label(row)) < 0,
                    "names no row of the data, which are named like " + Text.quote(rowLabels.get(0)));
            return IntStream.range(0, column.size())
                    .map(row -> rows.firstRowOf(column.label(row)))
                    .toArray();
        };
        int[] from = rowsOf.apply("from");
        int[] to = rowsOf.apply("to");
        double[] values = file.column("covariance").numbers();
        return IntStream.range(0, values.length)
                .mapToObj(k -> new MixedModel.SamplingCovariance(from[k], to[k], values[k]))
                .toList();
    }
}
