package org.quadrat.io.internal.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;

/**
 * Catches rows of totals and subtotals, which would otherwise pass for enormous units. They are known by their arithmetic,
 * in any language: a word such as "Total" only lowers the evidence that is needed.
 */
final class TotalRow {
    /** In English, German, French, Persian and Arabic. */
    private static final Pattern LABEL = Pattern.compile(
            "(?iu)((grand )?totals?|sum|summe|gesamt|ensemble|\u062C\u0645\u0639( [\u06A9\u0643]\u0644)?|(\u0627\u0644)?\u0645\u062C\u0645\u0648\u0639|[\u06A9\u0643]\u0644( [\u06A9\u0643]\u0634\u0648\u0631)?):?");

    /** Among smaller counts, or fewer parts, one equals the sum of the others by chance too often. */
    private static final int LEAST_TOTAL = 30;

    private static final int LEAST_PARTS = 3;

    /** In a longer table, a column is read whole only if its first or last value dwarfs this many others. */
    private static final int LONG = 2000;

    private TotalRow() {}

    /** Refuses a row that is the sum of others. A first or last row that only has a total's label draws a warning. */
    static List<Notice> check(Table table) {
        int last = table.rowCount() - 1;
        if (last < 2 || listsTotalsByDesign(table)) {
            return List.of();
        }
        Map<Integer, List<Column>> sums = new TreeMap<>();
        for (Column column : table.columns()) {
            if (last < LONG || hasHugeEnd(column)) {
                column.numbersIfAny()
                        .ifPresent(values -> totalsIn(table, values)
                                .forEach(row -> sums.computeIfAbsent(row, any -> new ArrayList<>())
                                        .add(column)));
            }
        }
        sums.forEach((row, columns) -> {
            if (columns.size() > 1 || labelOf(table, row).isPresent() || isConvincing(columns.get(0), row)) {
                throw refusal(table, row, columns);
            }
        });
        return IntStream.of(0, last)
                .filter(row -> table.columns().stream().anyMatch(column -> CellKinds.isNumber(column.label(row))))
                .boxed()
                .flatMap(row -> labelOf(table, row)
                        .map(column -> Notice.warning(
                                column.describe(row) + " suggests a row of totals, but it was read as data."))
                        .stream())
                .toList();
    }

    /** A file of totals for calibration, a list of tables, and Quadrat's own tables, whose margins or capital may be as large as the rest. */
    private static boolean listsTotalsByDesign(Table table) {
        return (table.has("variable") && table.has("level"))
                || table.has("variables")
                || (table.has("basis") && table.has("publishable"))
                || table.has("response_rate")
                || table.has("benchmark");
    }

    private static boolean hasHugeEnd(Column column) {
        IntToDoubleFunction value = row -> Math.abs(DecimalMark.POINT.parse(
                column.label(row).replaceAll("[.,]\\d{1,2}$", "").replace(".", "")));
        // A column that counts up from 0 would dwarf its first rows, but not those further down.
        double others = Math.max(
                IntStream.range(1, 20)
                        .mapToDouble(value)
                        .filter(Double::isFinite)
                        .sum(),
                IntStream.range(1, 20)
                        .map(k -> (int) ((long) k * column.size() / 20))
                        .mapToDouble(value)
                        .filter(Double::isFinite)
                        .sorted()
                        .limit(10)
                        .sum());
        return value.applyAsDouble(0) > others || value.applyAsDouble(column.size() - 1) > others;
    }

    private static Optional<Column> labelOf(Table table, int row) {
        return table.columns().stream()
                .filter(column -> LABEL.matcher(column.label(row)).matches())
                .filter(column -> IntStream.range(0, column.size())
                                .filter(other -> column.label(other).equals(column.label(row)))
                                .count()
                        == 1)
                .findFirst();
    }

    /** The row that is the sum of all others, or else the subtotals that close or open every run of rows. */
    private static List<Integer> totalsIn(Table table, double[] column) {
        double[] values = Arrays.stream(column)
                .map(value -> Double.isNaN(value) ? 0 : value)
                .toArray();
        if (Vectors.min(values) < 0) {
            return List.of();
        }
        double largest = Vectors.max(values);
        int top = Vectors.where(values.length, row -> values[row] == largest)[0];
        double rest = Vectors.sum(values) - largest;
        long parts = Arrays.stream(values).filter(value -> value > 0).count() - 1;
        boolean labelled = labelOf(table, top).isPresent();
        if (labelled
                ? largest > 0 && Math.abs(rest - largest) <= 5e-3 * largest
                : parts >= 2 && largest >= LEAST_TOTAL && isSum(largest, rest, parts)) {
            return List.of(top);
        }
        // Subtotals add up to the grand total, if there is one, as their parts do.
        IntPredicate isGrand = row -> row == top && isSum(largest, rest / 2, parts);
        List<Integer> down = IntStream.range(0, values.length)
                .filter(isGrand.negate())
                .boxed()
                .toList();
        List<Integer> up = new ArrayList<>(down);
        Collections.reverse(up);
        List<Integer> closing = subtotals(values, down);
        return closing.isEmpty() ? subtotals(values, up) : closing;
    }

    private static List<Integer> subtotals(double[] values, List<Integer> rows) {
        List<Integer> found = new ArrayList<>();
        double sum = 0;
        int parts = 0;
        int most = 0;
        for (int row : rows) {
            if (values[row] >= LEAST_TOTAL && isSum(values[row], sum, parts)) {
                found.add(row);
                most = Math.max(most, parts);
                sum = 0;
                parts = 0;
            } else {
                sum += values[row];
                parts += values[row] > 0 ? 1 : 0;
            }
        }
        return parts == 0
                        && most >= 2
                        && found.stream().map(row -> values[row]).distinct().count() >= 2
                ? found
                : List.of();
    }

    /** The parts may have been rounded to whole numbers. */
    private static boolean isSum(double total, double sum, long parts) {
        return Math.abs(total - sum) <= Math.max(1e-9 * total, Math.min(Math.sqrt((double) parts), 3e-4 * total));
    }

    private static boolean isConvincing(Column column, int row) {
        double[] values = column.numbersOrNaN();
        return IntStream.range(0, values.length)
                        .filter(other -> other != row && values[other] > 0)
                        .count()
                >= LEAST_PARTS;
    }

    private static InputException refusal(Table table, int row, List<Column> sums) {
        Optional<Column> name = labelOf(table, row)
                .or(() -> table.columns().stream()
                        .filter(column -> CellKinds.isWord(column.label(row)))
                        .findFirst());
        return new InputException(
                name.map(column -> column.describe(row) + " marks a row that").orElse(table.describe(row))
                        + " is the sum of other rows in "
                        + Text.list(sums.stream().map(Column::name).toList())
                        + ". Remove it, and any other total or subtotal. If it is a unit like the others, read the file as it is.",
                "as-is");
    }
}
