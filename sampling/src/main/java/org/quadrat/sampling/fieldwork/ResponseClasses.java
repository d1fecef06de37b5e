package org.quadrat.sampling.fieldwork;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.internal.columns.CrossedLabels;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.internal.returns.SampledUnits;

/** The classes within which respondents stand for those who did not respond. */
public final class ResponseClasses {
    /** The strata of the first stage. */
    public static final ResponseClasses STRATA = new ResponseClasses(null);

    /** The whole sample as one class. */
    public static final ResponseClasses ALL = new ResponseClasses(null);

    private final @Nullable String column;

    private ResponseClasses(@Nullable String column) {
        this.column = column;
    }

    /** The values of a column, which every sampled unit must have, whether it responded or not. */
    public static ResponseClasses inColumn(String name) {
        return new ResponseClasses(name);
    }

    /** Reads {@code strata}, {@code all}, or a column's name. */
    public static ResponseClasses parse(String text) {
        return text.equals("strata") ? STRATA : text.equals("all") ? ALL : inColumn(text);
    }

    /** The class of each of some sampled units. Several columns, separated by commas, are crossed. */
    @Internal
    public Groups of(SampledUnits sampled, int[] units) {
        if (column != null) {
            Table own = sampled.rowsOf(units);
            List<String> names = Columns.named(own, List.of(column));
            names.forEach(name -> Columns.labels(own, name));
            return Groups.of(
                    CrossedLabels.ofRows(names.stream().map(own::column).toList()));
        }
        return equals(ALL)
                ? Groups.single(units.length)
                : sampled.design()
                        .strata()
                        .select(Vectors.select(sampled.design().sampledRows(), units));
    }

    /** Whether every unit has a class, as ineligible and unknown ones often do not. */
    @Internal
    public boolean cover(SampledUnits sampled) {
        return column == null
                || Columns.named(sampled.returns(), List.of(column)).stream()
                        .map(sampled.returns()::column)
                        .allMatch(labels -> IntStream.range(0, sampled.size())
                                .allMatch(unit -> sampled.has(unit, row -> !labels.isMissing(row))));
    }
}
