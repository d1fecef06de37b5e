package org.quadrat.io.internal.stata;

import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.quadrat.core.table.Column;
import org.quadrat.io.internal.rows.Dates;
import org.quadrat.io.internal.rows.TypedColumn;

/**
 * A column as Stata will store it.
 *
 * @param type one of the types of {@link StataFile}
 * @param labels the value labels of a category that came with codes
 */
record StataVariable(TypedColumn column, int type, Map<Integer, String> labels, boolean isDate) {
    private static final int LONGEST_FIXED_STRING = 2045;

    /** Earlier years are those of other calendars, such as Iran's. */
    private static final Pattern GREGORIAN_DATE = Pattern.compile("(18|19|20|21)\\d\\d-\\d\\d-\\d\\d");

    static StataVariable of(TypedColumn typed) {
        TypedColumn column = typed.withMissingCodesAsGaps();
        Map<Integer, String> labels = new TreeMap<>();
        if (column.column().isLabelled() && fitLong(column.column().numbersOrNaN())) {
            double[] codes = column.column().numbersOrNaN();
            IntStream.range(0, codes.length)
                    .filter(row -> !Double.isNaN(codes[row]))
                    .forEach(row ->
                            labels.putIfAbsent((int) codes[row], column.column().text(row)));
            return new StataVariable(
                    new TypedColumn(column.name(), column.column(), codes), StataFile.LONG, labels, false);
        }
        Optional<double[]> days = days(column.column());
        if (days.isPresent()) {
            return new StataVariable(
                    new TypedColumn(column.name(), column.column(), days.get()), StataFile.LONG, labels, true);
        }
        double[] numbers = column.numbers();
        // The largest doubles are Stata's missing codes.
        if (numbers != null && Arrays.stream(numbers).noneMatch(value -> Math.abs(value) >= 0x1p1023)) {
            return new StataVariable(column, fitLong(numbers) ? StataFile.LONG : StataFile.DOUBLE, labels, false);
        }
        int width = IntStream.range(0, column.column().size())
                .map(row -> column.column().text(row).getBytes(StandardCharsets.UTF_8).length)
                .reduce(1, Math::max);
        return new StataVariable(column, width > LONGEST_FIXED_STRING ? StataFile.LONG_STRING : width, labels, false);
    }

    /** The days since the start of 1960, if the column holds ISO dates and nothing else. */
    private static Optional<double[]> days(Column column) {
        double[] days = new double[column.size()];
        for (int row = 0; row < days.length; row++) {
            String text = column.text(row);
            if (!text.isEmpty() && !GREGORIAN_DATE.matcher(text).matches()) {
                return Optional.empty();
            }
            try {
                days[row] = text.isEmpty()
                        ? Double.NaN
                        : (double) ChronoUnit.DAYS.between(Dates.YEAR_1960, LocalDate.parse(text));
            } catch (DateTimeParseException noSuchDay) {
                return Optional.empty();
            }
        }
        return Optional.of(days).filter(all -> Arrays.stream(all).anyMatch(Double::isFinite));
    }

    private static boolean fitLong(double[] values) {
        return Arrays.stream(values)
                .allMatch(value ->
                        Double.isNaN(value) || (value == Math.rint(value) && Math.abs(value) < StataFile.MISSING_LONG));
    }

    /** Wide enough to show an identifier of 15 digits in full. */
    String format() {
        return switch (type) {
            case StataFile.LONG -> isDate ? "%tdCCYY-NN-DD" : "%12.0g";
            case StataFile.DOUBLE -> "%18.0g";
            default -> "%" + Math.min(type, 40) + "s";
        };
    }

    double number(int row) {
        return Objects.requireNonNull(column.numbers())[row];
    }

    byte[] text(int row) {
        return column.column().text(row).getBytes(StandardCharsets.UTF_8);
    }
}
