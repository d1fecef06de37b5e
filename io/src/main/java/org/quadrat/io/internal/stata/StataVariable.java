package org.quadrat.io.internal.stata;

import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.quadrat.core.table.Codebook;
import org.quadrat.core.table.Column;
import org.quadrat.io.internal.rows.Dates;
import org.quadrat.io.internal.rows.TypedColumn;

/**
 * A column as Stata will store it.
 *
 * @param type one of the types of {@link StataFile}
 * @param labels the value labels that came with its codes
 * @param dates the display format of dates or moments; empty for anything else
 */
record StataVariable(TypedColumn column, int type, Map<Integer, String> labels, String dates) {
    private static final int LONGEST_FIXED_STRING = 2045;

    /** Earlier years are those of other calendars, such as Iran's. */
    private static final Pattern GREGORIAN =
            Pattern.compile("(18|19|20|21)\\d\\d-\\d\\d-\\d\\d(T\\d\\d:\\d\\d:\\d\\d(\\.\\d{1,3})?)?");

    private static final double MILLISECONDS_IN_DAY = 1000 * Dates.SECONDS_IN_DAY;

    static StataVariable of(TypedColumn typed) {
        TypedColumn column = typed.withMissingCodesAsGaps();
        Map<Integer, String> labels = new TreeMap<>();
        column.column().codebook().valueLabels().forEach((code, label) -> {
            if (fitLong(new double[] {code})) {
                labels.put(code.intValue(), label);
            }
        });
        if (column.column().isLabelled() && fitLong(column.column().numbersOrNaN())) {
            double[] codes = column.column().numbersOrNaN();
            IntStream.range(0, codes.length)
                    .filter(row -> !Double.isNaN(codes[row]))
                    .forEach(row ->
                            labels.putIfAbsent((int) codes[row], column.column().text(row)));
            return new StataVariable(
                    new TypedColumn(column.name(), column.column(), codes), StataFile.LONG, labels, "");
        }
        Optional<double[]> moments = milliseconds(column.column());
        if (moments.isPresent()) {
            boolean timed = IntStream.range(0, moments.get().length)
                    .anyMatch(row -> column.column().text(row).contains("T"));
            double[] counts = Arrays.stream(moments.get())
                    .map(each -> timed ? each : each / MILLISECONDS_IN_DAY)
                    .toArray();
            return new StataVariable(
                    new TypedColumn(column.name(), column.column(), counts),
                    timed ? StataFile.DOUBLE : StataFile.LONG,
                    Map.of(),
                    timed ? "%tcCCYY-NN-DD_HH:MM:SS" : "%tdCCYY-NN-DD");
        }
        double[] numbers = column.numbers();
        // The largest doubles are Stata's missing codes.
        if (numbers != null && Arrays.stream(numbers).noneMatch(value -> Math.abs(value) >= 0x1p1023)) {
            return new StataVariable(column, fitLong(numbers) ? StataFile.LONG : StataFile.DOUBLE, labels, "");
        }
        int width = IntStream.range(0, column.column().size())
                .map(row -> column.column().text(row).getBytes(StandardCharsets.UTF_8).length)
                .reduce(1, Math::max);
        return new StataVariable(column, width > LONGEST_FIXED_STRING ? StataFile.LONG_STRING : width, Map.of(), "");
    }

    /** The milliseconds since the start of 1960, if the column holds ISO dates or moments and nothing else. */
    private static Optional<double[]> milliseconds(Column column) {
        double[] counts = new double[column.size()];
        for (int row = 0; row < counts.length; row++) {
            String text = column.text(row);
            if (!text.isEmpty() && !GREGORIAN.matcher(text).matches()) {
                return Optional.empty();
            }
            try {
                counts[row] = text.isEmpty()
                        ? Double.NaN
                        : (double) ChronoUnit.MILLIS.between(
                                Dates.YEAR_1960.atStartOfDay(),
                                LocalDateTime.parse(text.contains("T") ? text : text + "T00:00:00"));
            } catch (DateTimeParseException noSuchDay) {
                return Optional.empty();
            }
        }
        return Optional.of(counts).filter(all -> Arrays.stream(all).anyMatch(Double::isFinite));
    }

    private static boolean fitLong(double[] values) {
        return Arrays.stream(values)
                .allMatch(value ->
                        Double.isNaN(value) || (value == Math.rint(value) && Math.abs(value) < StataFile.MISSING_LONG));
    }

    /** Wide enough to show an identifier of 15 digits in full. A code keeps its leading zeros. */
    String format() {
        if (!dates.isEmpty() || type < StataFile.DOUBLE) {
            return dates.isEmpty() ? "%" + Math.min(type, 40) + "s" : dates;
        }
        Column typed = column.column();
        return IntStream.range(
                        0, typed.codebook().kind() == Codebook.Kind.NUMBERS && !typed.isLabelled() ? typed.size() : 0)
                .mapToObj(typed::text)
                .filter(text -> text.matches("0\\d+"))
                .findFirst()
                .map(padded -> "%0" + padded.length() + ".0f")
                .orElse(type == StataFile.LONG ? "%12.0g" : "%18.0g");
    }

    double number(int row) {
        return Objects.requireNonNull(column.numbers())[row];
    }

    byte[] text(int row) {
        return column.column().text(row).getBytes(StandardCharsets.UTF_8);
    }
}
