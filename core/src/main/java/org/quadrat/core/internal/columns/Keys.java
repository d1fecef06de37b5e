package org.quadrat.core.internal.columns;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/** Matches the rows of two tables by key columns. Codes of digits match as numbers, so that 01 finds 1, and labelled codes match by their codes. */
public final class Keys {
    private Keys() {}

    /**
     * For each row of a table, its row in the other, or −1.
     *
     * @param remedy what to do if the other table repeats a key
     */
    public static int[] match(Table table, Table other, List<String> keys, String remedy) {
        List<String> names = Columns.named(other, keys);
        List<IntFunction<String>> own = new ArrayList<>();
        List<IntFunction<String>> theirs = new ArrayList<>();
        for (String name : names) {
            Column left = table.column(name);
            Column right = other.column(name);
            boolean byCode = areCodes(left) && areCodes(right);
            own.add(reader(left, byCode));
            theirs.add(reader(right, byCode));
        }
        Map<List<String>, Integer> rowOfKey = new HashMap<>();
        for (int row = 0; row < other.rowCount(); row++) {
            List<String> key = key(theirs, row);
            Integer first = key.contains("") ? null : rowOfKey.putIfAbsent(key, row);
            if (first != null) {
                throw new InputException(
                        other.describe(row) + " repeats the key " + describe(other, names, row) + " of "
                                + other.describe(first) + ". " + remedy,
                        "on");
            }
        }
        return IntStream.range(0, table.rowCount())
                .map(row -> rowOfKey.getOrDefault(key(own, row), -1))
                .toArray();
    }

    /** One row's key in words, such as "psu = 4, hh = 2". */
    public static String describe(Table table, List<String> keys, int row) {
        return Columns.named(table, keys).stream()
                .map(name -> name + " = " + table.column(name).label(row))
                .collect(Collectors.joining(", "));
    }

    private static List<String> key(List<IntFunction<String>> parts, int row) {
        return parts.stream().map(part -> part.apply(row)).toList();
    }

    /** Whether the column holds whole numbers, no one of which it spells in two ways. */
    private static boolean areCodes(Column column) {
        Map<String, String> spellings = new HashMap<>();
        return column.isLabelled()
                || IntStream.range(0, column.size())
                        .mapToObj(column::label)
                        .distinct()
                        .allMatch(label -> label.isEmpty()
                                || (label.matches("\\d+(\\.0+)?")
                                        && spellings.putIfAbsent(bare(label), label) == null));
    }

    private static String bare(String digits) {
        int start = 0;
        int end = digits.contains(".") ? digits.indexOf('.') : digits.length();
        while (start + 1 < end && digits.charAt(start) == '0') {
            start++;
        }
        return digits.substring(start, end);
    }

    private static IntFunction<String> reader(Column column, boolean byCode) {
        if (byCode && column.isLabelled()) {
            double[] codes = column.numbersOrNaN();
            return row -> Double.isNaN(codes[row]) ? "" : Text.exact(codes[row]);
        }
        return byCode ? row -> bare(column.label(row)) : column::label;
    }
}
