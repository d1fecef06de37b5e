package org.quadrat.core.table;

import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Vectors;

/** Combines and summarises tables by their rows' labels. */
final class Joins {
    private Joins() {}

    static Table join(Table table, Column key, Table other, Column otherKey) {
        List<String> known = otherKey.identifiers();
        Groups byLabel = Groups.of(known);
        Groups own = key.groups();
        for (int group = 0; group < own.count(); group++) {
            if (byLabel.indexOf(own.label(group)) < 0) {
                throw new InputException(key.describe(own.members(group)[0]) + " is not in " + other.source() + "."
                        + Spelling.lookalike(own.label(group), known) + " Add it there, or remove the row.");
            }
        }
        int[] rows = IntStream.range(0, own.rowCount())
                .map(row -> byLabel.firstRowOf(own.labelOf(row)))
                .toArray();
        return table.withColumnsOf(other.without(otherKey::equals).select(rows));
    }

    static Table means(Table table, Column key, List<Column> columns) {
        Groups groups = key.groups();
        Table means = Table.ofRows(table.source() + " by " + key.name(), groups.count())
                .with(key.name(), groups.labels());
        for (Column column : columns) {
            double[] values = column.numbers();
            means = means.with(
                    column.name(),
                    Vectors.of(groups.count(), g -> Vectors.mean(Vectors.select(values, groups.members(g)))));
        }
        return means;
    }
}
