package org.quadrat.io.internal.rows;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.table.Codebook;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/** A column for a format that stores types. It is numeric only if nothing that was typed would be lost by that. */
public record TypedColumn(String name, Column column, double @Nullable [] numbers) {

    /** An exponent needs a point before it or a sign after it, since 12E3 is more likely a code. */
    private static final Pattern PLAIN_NUMBER =
            Pattern.compile("-?((0|[1-9]\\d{0,14})([eE][+-]\\d{1,3})?|(0|[1-9]\\d{0,14})?\\.\\d+([eE][+-]?\\d{1,3})?)");

    /** Names are made unique whatever their case, and none is empty, as databases require. */
    public static List<TypedColumn> of(Table table, String... reserved) {
        Set<String> taken = new HashSet<>(List.of(reserved));
        List<TypedColumn> columns = new ArrayList<>();
        for (Column column : table.safeBesidePoints().columns()) {
            String name = column.name().isBlank() ? "column" : column.name().strip();
            while (!taken.add(name.toLowerCase(Locale.ROOT))) {
                name += "_";
            }
            columns.add(new TypedColumn(
                    name, column, column.isComputed() ? column.numbersOrNaN() : plainNumbers(column, false)));
        }
        return columns;
    }

    /** Null unless every cell is a plain number, and no two spellings, such as the codes 1.1 and 1.10, would merge. */
    private static double @Nullable [] plainNumbers(Column column, boolean missingCodes) {
        Map<Double, String> spellings = new HashMap<>();
        double[] numbers = new double[column.size()];
        for (int row = 0; row < numbers.length; row++) {
            String text = missingCodes && column.isMissing(row) ? "" : column.text(row);
            if (column.codebook().kind() == Codebook.Kind.NUMBERS) {
                text = text.replaceFirst("^(-?)0+(?=\\d)", "$1");
            }
            if (!text.isEmpty() && !PLAIN_NUMBER.matcher(text).matches()) {
                return null;
            }
            numbers[row] = text.isEmpty() ? Double.NaN : Double.parseDouble(text);
            String spelling = text.startsWith(".") ? "0" + text : text.replace("-.", "-0.");
            boolean scientific = text.contains("e") || text.contains("E");
            if (Double.isInfinite(numbers[row])
                    || (!scientific
                            && !spellings
                                    .computeIfAbsent(numbers[row], number -> spelling)
                                    .equals(spelling))) {
                return null;
            }
        }
        return numbers;
    }

    /** The same column, as numbers if only cells such as {@code NA} stood in the way. */
    public TypedColumn withMissingCodesAsGaps() {
        boolean hasValues = IntStream.range(0, column.size()).anyMatch(row -> !column.isMissing(row));
        return numbers == null && hasValues ? new TypedColumn(name, column, plainNumbers(column, true)) : this;
    }

    /** A Double, a String, or null for an empty cell. */
    @Nullable
    public Object value(int row) {
        if (numbers != null) {
            return Double.isNaN(numbers[row]) ? null : Double.valueOf(numbers[row]);
        }
        return column.text(row).isEmpty() ? null : column.text(row);
    }

    /** The column's definition in SQL. */
    public String definition() {
        return quoted(name) + (numbers != null ? " DOUBLE" : " TEXT");
    }

    /** A name as an SQL identifier, whatever it holds. */
    public static String quoted(String name) {
        return '"' + name.replace("\"", "\"\"").replace("\0", "") + '"';
    }
}
