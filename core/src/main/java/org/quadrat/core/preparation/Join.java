package org.quadrat.core.preparation;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.internal.columns.Keys;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;

/** Another table, whose columns are added to the rows that have the same keys. */
record Join(Table other, List<String> keys) {
    Table onto(Table table, Consumer<Notice> told) {
        int[] rows = Keys.match(
                table,
                other,
                keys,
                "A join adds one row's columns to each row, so name more key columns. A file of household members goes with the table of persons instead"
                        + Settings.see("persons") + ".");
        List<Column> keyColumns =
                Columns.named(other, keys).stream().map(other::column).toList();
        Table added = other.without(keyColumns::contains);
        int[] unmatched = Vectors.where(rows.length, row -> rows[row] < 0);
        if (unmatched.length == rows.length) {
            throw new InputException(
                    "No row of " + table.source() + " is in " + other.source() + ". Their first keys are "
                            + Keys.describe(table, keys, 0) + " and " + Keys.describe(other, keys, 0) + ".",
                    "on");
        }
        // A file's sections often repeat its design columns, which is harmless while they agree.
        List<String> conflicting = added.columns().stream()
                .filter(column -> table.has(column.name()) && !agree(table.column(column.name()), column, rows))
                .map(Column::name)
                .toList();
        if (!conflicting.isEmpty()) {
            throw new InputException(
                    "Joining " + other.source() + " would overwrite " + Text.list(conflicting) + " of " + table.source()
                            + " with other values. Rename it in one file, or add it to the keys.",
                    "on");
        }
        if (unmatched.length > 0) {
            told.accept(Notice.warning(other.source() + " has no match for " + Text.count(unmatched.length, "row")
                    + " of " + table.source() + ", the first with " + Keys.describe(table, keys, unmatched[0])
                    + ". Its columns are blank there."));
        }
        long unused = other.rowCount()
                - Arrays.stream(rows).filter(row -> row >= 0).distinct().count();
        if (unused > 0) {
            told.accept(Notice.approximation(Text.count(unused, "row") + " of " + other.source() + " matched no row of "
                    + table.source() + "."));
        }
        return table.withColumnsOf(added.without(column -> table.has(column.name())), rows);
    }

    private static boolean agree(Column own, Column theirs, int[] rows) {
        return IntStream.range(0, rows.length)
                .allMatch(row -> rows[row] < 0
                        || own.label(row).equals(theirs.label(rows[row]))
                        || DecimalMark.POINT.parse(own.label(row)) == DecimalMark.POINT.parse(theirs.label(rows[row])));
    }
}
