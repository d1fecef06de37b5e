package org.quadrat.core.formula;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Codebook;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/**
 * What an expression comes to: a value for each row, or one that stands for all rows. NaN is a blank.
 *
 * @param numbers the numbers; 0 and 1 for FALSE and TRUE; or the codes of text and categories
 * @param labels the text of each code
 */
record Values(Type type, double[] numbers, Map<Double, String> labels) {
    /** Codes of text mean nothing. Those of a factor give its order, and a file's labelled codes are numbers too. */
    enum Type {
        NUMBER,
        LOGICAL,
        TEXT,
        FACTOR,
        LABELLED
    }

    /** The spellings that R reads from a file as logical. */
    private static final Map<String, Double> TRUTHS =
            Map.of("TRUE", 1.0, "true", 1.0, "True", 1.0, "T", 1.0, "FALSE", 0.0, "false", 0.0, "False", 0.0, "F", 0.0);

    static Values ofNumbers(double... numbers) {
        return new Values(Type.NUMBER, numbers, Map.of());
    }

    static Values ofTruths(double... numbers) {
        return new Values(Type.LOGICAL, numbers, Map.of(0.0, "FALSE", 1.0, "TRUE"));
    }

    /** Null is a blank. */
    static Values ofText(int size, IntFunction<@Nullable String> text) {
        Map<String, Double> codes = new HashMap<>();
        double[] numbers = Vectors.of(size, row -> {
            String own = text.apply(row);
            return own == null ? Double.NaN : codes.computeIfAbsent(own, any -> (double) codes.size());
        });
        return new Values(
                Type.TEXT,
                numbers,
                codes.entrySet().stream().collect(Collectors.toMap(Map.Entry::getValue, Map.Entry::getKey)));
    }

    /** The codes count the levels from 1. */
    static Values ofFactor(double[] codes, List<String> levels) {
        return new Values(
                Type.FACTOR,
                codes,
                IntStream.range(0, levels.size()).boxed().collect(Collectors.toMap(k -> k + 1.0, levels::get)));
    }

    static Values of(Column column) {
        List<String> order = column.codebook().order();
        if (!order.isEmpty()) {
            Groups present = column.groupsWithBlanks();
            double[] codes = Vectors.of(
                    present.count(),
                    k -> order.contains(present.label(k)) ? order.indexOf(present.label(k)) + 1 : Double.NaN);
            return ofFactor(
                    Vectors.of(column.size(), row -> column.isMissing(row) ? Double.NaN : codes[present.groupOf(row)]),
                    order);
        }
        if (column.isLabelled()) {
            double[] codes = column.numbersOrNaN();
            Map<Double, String> labels = new HashMap<>(column.codebook().valueLabels());
            IntStream.range(0, codes.length)
                    .filter(row -> !Double.isNaN(codes[row]))
                    .forEach(row -> labels.put(codes[row], column.label(row)));
            return switch (column.codebook().kind()) {
                case LOGICAL -> ofTruths(codes);
                case FACTOR -> new Values(Type.FACTOR, codes, labels);
                default -> new Values(Type.LABELLED, codes, labels);
            };
        }
        if (column.isMostlyNumeric()) {
            return ofNumbers(column.numbersOrNaN());
        }
        Values text = ofText(column.size(), row -> column.isMissing(row) ? null : column.label(row));
        // A column of F alone is more likely one of women.
        return TRUTHS.keySet().containsAll(text.labels.values()) && !Set.of("F").containsAll(text.labels.values())
                ? ofTruths(Vectors.of(column.size(), row -> TRUTHS.getOrDefault(column.label(row), Double.NaN)))
                : text;
    }

    int size() {
        return numbers.length;
    }

    double at(int row) {
        return numbers[numbers.length == 1 ? 0 : row];
    }

    /** Whether arithmetic may use the numbers. */
    boolean isNumeric() {
        return type != Type.TEXT && type != Type.FACTOR;
    }

    /** The value as text, or null for a blank. */
    @Nullable
    String text(int row) {
        double value = at(row);
        return Double.isNaN(value) ? null : type == Type.NUMBER ? Text.exact(value) : labels.get(value + 0.0);
    }

    /** The distinct values as text, in the order that R's {@code factor} gives them. */
    List<String> levels() {
        return switch (type) {
            case TEXT ->
                labels.values().stream()
                        .sorted(String.CASE_INSENSITIVE_ORDER.thenComparing(Comparator.naturalOrder()))
                        .toList();
            case NUMBER ->
                Arrays.stream(numbers)
                        .filter(value -> !Double.isNaN(value))
                        .map(value -> value + 0.0)
                        .sorted()
                        .distinct()
                        .mapToObj(Text::exact)
                        .toList();
            default -> new TreeMap<>(labels).values().stream().distinct().toList();
        };
    }

    /** The table with these values as a new column. An infinite number becomes a blank. */
    Table addTo(Table table, String name) {
        if (type == Type.TEXT) {
            return table.with(
                    name,
                    IntStream.range(0, table.rowCount())
                            .mapToObj(row -> Objects.requireNonNullElse(text(row), ""))
                            .toList());
        }
        Table extended = table.withGaps(
                name, Vectors.of(table.rowCount(), row -> Double.isFinite(at(row)) ? at(row) + 0.0 : Double.NaN));
        if (type == Type.NUMBER) {
            return extended;
        }
        Table labelled = extended.withLabels(name, code -> labels.getOrDefault(code, ""));
        Codebook.Kind kind = type == Type.LOGICAL
                ? Codebook.Kind.LOGICAL
                : type == Type.FACTOR ? Codebook.Kind.FACTOR : Codebook.Kind.UNSTATED;
        return labelled.describing(
                labelled.column(name), codebook -> codebook.holding(kind).labelled(labels));
    }
}
