package org.quadrat.core.internal.columns;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/** Reads the columns that describe a design, and adds result columns to a user's table. */
public final class Columns {
    private Columns() {}

    /** A table with the input's rows and no columns yet, for the columns that {@link #extend} will add. */
    public static Table forRowsOf(Table input) {
        return Table.ofRows(input.source(), input.rowCount());
    }

    /** The input with result columns added. An input column that has a result's name is renamed, with a warning. */
    public static Table extend(Table input, Table results, Consumer<Notice> told) {
        Table kept = input;
        for (String name : results.columnNames()) {
            if (kept.has(name)) {
                String free = name + "_input";
                for (int k = 2; kept.has(free) || results.has(free); k++) {
                    free = name + "_input" + k;
                }
                kept = kept.rename(name, free);
                told.accept(Notice.warning(input.source() + " already has a column " + Text.quote(name)
                        + ". In the results it is named " + Text.quote(free) + "."));
            }
        }
        return kept.withColumnsOf(results);
    }

    /** Strata, clusters or domains, in one column or several. Among numeric codes, NA can only mean that the code is unknown, and is refused. */
    public static Groups labels(Table table, String name) {
        named(table, List.of(name)).stream()
                .map(table::column)
                .filter(Column::isMostlyNumeric)
                .forEach(column ->
                        column.refuseAny(column::isMissing, "is missing. Give the row a label, or remove it"));
        return key(table, name).groups();
    }

    /** Whether the table has the column, or all the columns, of a {@link #key}. */
    public static boolean hasKey(Table table, String name) {
        return named(table, List.of(name)).stream().allMatch(table::has);
    }

    /** The named column or, for a list such as {@code ea,household}, one of labels such as {@code 12 / 3}. A label is the same in every file, and blank if any part is. */
    public static Column key(Table table, String name) {
        List<Column> parts =
                named(table, List.of(name)).stream().map(table::column).toList();
        if (parts.size() == 1) {
            return parts.get(0);
        }
        String joined = parts.stream().map(part -> part.name().strip()).collect(Collectors.joining(","));
        return table.with(
                        joined,
                        IntStream.range(0, table.rowCount())
                                .mapToObj(row -> {
                                    String label = parts.get(parts.size() - 1).label(row);
                                    for (int k = parts.size() - 2; k >= 0 && !label.isEmpty(); k--) {
                                        label = parts.get(k).label(row).isEmpty()
                                                ? ""
                                                : CrossedLabels.ofPair(
                                                        parts.get(k).label(row), label);
                                    }
                                    return label;
                                })
                                .toList())
                .column(joined);
    }

    /** The columns that some lists name. Each list is first tried whole as one column's name, and otherwise cut at its commas. */
    public static List<String> named(Table table, List<String> lists) {
        return lists.stream()
                .flatMap(list -> table.has(list) ? Stream.of(list) : Arrays.stream(list.split(",", -1)))
                .toList();
    }

    /** The columns that match any of some names with commas between them, in which {@code *} stands for any text. */
    public static List<Column> matching(Table table, String patterns) {
        Pattern wanted = Pattern.compile(
                named(table, List.of(patterns)).stream()
                        .map(each -> Arrays.stream(each.strip().split("\\*", -1))
                                .map(Pattern::quote)
                                .collect(Collectors.joining(".*")))
                        .collect(Collectors.joining("|")),
                Pattern.CASE_INSENSITIVE);
        return table.columns().stream()
                .filter(column -> wanted.matcher(column.name().strip()).matches())
                .toList();
    }
}
