package org.quadrat.core.preparation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;

/** Codes that stand for no answer, in one column or in all. */
record MissingCodes(Optional<String> column, List<String> codes) {
    private static final Pattern RANGE = Pattern.compile("(-?[\\d.]+):(-?[\\d.]+)");

    static Table blank(Table table, List<MissingCodes> all, Consumer<Notice> told) {
        Table result = table;
        for (MissingCodes each : all) {
            result = each.blank(result, told);
        }
        return result;
    }

    private Table blank(Table table, Consumer<Notice> told) {
        Table result = table;
        List<String> counts = new ArrayList<>();
        for (Column own : column.map(name -> List.of(table.column(name))).orElse(table.columns())) {
            IntPredicate isCode = matcher(own);
            long count = IntStream.range(0, own.size()).filter(isCode).count();
            if (count > 0) {
                counts.add(own.name() + " (" + Text.rounded((double) count) + ")");
                result = result.blanking(own, isCode).withFullLabels(own.name());
            }
        }
        told.accept(
                counts.isEmpty()
                        ? new Notice(
                                column.isPresent() ? Notice.Kind.WARNING : Notice.Kind.APPROXIMATION,
                                table.source() + " has no " + Text.list(codes)
                                        + column.map(name -> " in " + Text.quote(name))
                                                .orElse("") + " to read as blank.")
                        : Notice.approximation(table.source() + ": " + Text.list(codes) + " was read as blank in "
                                + String.join(", ", counts) + "."));
        return result;
    }

    private IntPredicate matcher(Column own) {
        Set<String> labels = codes.stream().map(String::strip).collect(Collectors.toSet());
        List<double[]> ranges = labels.stream().map(MissingCodes::range).toList();
        Map<String, Double> parsed = new HashMap<>();
        double[] numbers = own.numbersIfAny()
                .orElseGet(() -> own.isLabelled()
                        ? own.numbersOrNaN()
                        : Vectors.of(
                                own.size(), row -> parsed.computeIfAbsent(own.label(row), DecimalMark.POINT::parse)));
        // A column that is read as numbers may still have labels for its codes of no answer.
        Map<Double, String> valueLabels = own.codebook().valueLabels();
        return row -> !own.label(row).isEmpty()
                && (labels.contains(own.label(row))
                        || (valueLabels.containsKey(numbers[row]) && labels.contains(valueLabels.get(numbers[row])))
                        || ranges.stream().anyMatch(range -> numbers[row] >= range[0] && numbers[row] <= range[1]));
    }

    /** The least and the greatest number that a code covers; NaN for a label. */
    private static double[] range(String code) {
        Matcher ends = RANGE.matcher(code);
        boolean isRange = ends.matches();
        double first = DecimalMark.POINT.parse(isRange ? ends.group(1) : code);
        double second = DecimalMark.POINT.parse(isRange ? ends.group(2) : code);
        return new double[] {Math.min(first, second), Math.max(first, second)};
    }
}
