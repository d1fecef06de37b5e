package org.quadrat.core.internal.columns;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/** A result as aligned text for a console: its first rows, rounded, and then its warnings. */
public final class PrintedTable {
    private static final int MOST_ROWS = 20;

    private PrintedTable() {}

    public static String of(Tabular result) {
        Table all = result.toTable();
        Table table = all.head(MOST_ROWS);
        List<List<String>> columns = table.columns().stream()
                .filter(column -> IntStream.range(0, column.size())
                        .anyMatch(row -> !column.text(row).isEmpty()))
                .map(PrintedTable::aligned)
                .toList();
        return Stream.of(
                        IntStream.rangeClosed(0, table.rowCount())
                                .mapToObj(line -> columns.stream()
                                        .map(cells -> cells.get(line))
                                        .collect(Collectors.joining("  "))
                                        .stripTrailing()),
                        Stream.of("... and " + Text.count(all.rowCount() - (long) table.rowCount(), "more row") + ".")
                                .filter(more -> all.rowCount() > table.rowCount()),
                        result.notices().stream()
                                .filter(notice -> notice.kind() == Notice.Kind.WARNING)
                                .map(Notice::toString))
                .flatMap(lines -> lines)
                .collect(Collectors.joining("\n"));
    }

    /** The name and the cells, all of one width. Computed numbers are set to the right. */
    private static List<String> aligned(Column column) {
        List<String> cells = new ArrayList<>(List.of(column.name()));
        if (column.isComputed()) {
            Arrays.stream(column.numbersOrNaN())
                    .forEach(value -> cells.add(Double.isNaN(value) ? "" : Text.rounded(value)));
        } else {
            IntStream.range(0, column.size()).forEach(row -> cells.add(column.text(row)));
        }
        int width = cells.stream().mapToInt(String::length).max().orElseThrow();
        return cells.stream()
                .map(cell -> column.isComputed()
                        ? " ".repeat(width - cell.length()) + cell
                        : cell + " ".repeat(width - cell.length()))
                .toList();
    }
}
