package org.quadrat.core.formula;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.DecimalMark;

/**
 * Compares numbers, text and categories. Labelled codes equal both their number and their label. Where R would compare a
 * number with text by their spelling, so that 9 is above "10", this compares them as numbers or refuses.
 */
final class Comparison {
    private final Evaluator evaluator;
    private final Expression.Operation operation;

    Comparison(Evaluator evaluator, Expression.Operation operation) {
        this.evaluator = evaluator;
        this.operation = operation;
    }

    /** As in R, a blank is in no list but one that holds NA. */
    Values membership() {
        Values left = evaluator.evaluate(operation.left());
        double[] positions = positions(evaluator, operation.left(), left, evaluator.list(operation.right()));
        return Values.ofTruths(Vectors.of(positions.length, row -> Double.isNaN(positions[row]) ? 0 : 1));
    }

    /** For each value, its place in the list from 1, or NaN. */
    static double[] positions(Evaluator evaluator, Expression named, Values values, List<Values> list) {
        Map<Double, Double> places = new HashMap<>();
        for (int k = 0; k < list.size(); k++) {
            for (double code : codesOf(evaluator, named, values, list.get(k))) {
                places.putIfAbsent(code + 0.0, k + 1.0);
            }
        }
        return Vectors.of(values.size(), row -> places.getOrDefault(values.at(row) + 0.0, Double.NaN));
    }

    /** The numbers or codes, among some values, that a single value stands for. */
    private static double[] codesOf(Evaluator evaluator, Expression named, Values values, Values single) {
        String text = single.text(0);
        if (text == null || (values.isNumeric() && single.isNumeric())) {
            return single.numbers();
        }
        double number = DecimalMark.POINT.parse(text);
        double[] codes = values.labels().entrySet().stream()
                .filter(level -> level.getValue().equals(text)
                        || (single.isNumeric() && DecimalMark.POINT.parse(level.getValue()) == number))
                .mapToDouble(Map.Entry::getKey)
                .toArray();
        if (codes.length == 0 && values.isNumeric() && !Double.isNaN(number)) {
            return new double[] {number};
        }
        if (codes.length == 0) {
            List<String> levels = values.levels();
            evaluator.warn(Text.quote(named.text()) + " is never " + Text.quote(text) + "."
                    + Spelling.suggestion(text, levels) + " Its values are " + Text.list(levels) + ".");
        }
        return codes;
    }

    Values ordinary() {
        Values left = evaluator.evaluate(operation.left());
        Values right = evaluator.evaluate(operation.right());
        for (Expression side : operation.parts()) {
            if (side instanceof Expression.Constant constant && Double.isNaN(constant.value())) {
                throw evaluator.mistake(
                        operation, "A comparison with NA is always blank. To find blanks, write is.na(...).");
            }
        }
        return Values.ofTruths(Arrays.stream(signs(left, right))
                .map(sign -> Double.isNaN(sign) ? sign : holds(sign) ? 1 : 0)
                .toArray());
    }

    /** For each row −1, 0 or 1, as the left is below, at or above the right. */
    private double[] signs(Values left, Values right) {
        int size = evaluator.sizeOf(left, right);
        if (left.isNumeric() && right.isNumeric()) {
            return evaluator.pairwise(left, right, Comparison::sign);
        }
        boolean fixedRight = operation.right().variables().findAny().isEmpty();
        boolean fixed = fixedRight || operation.left().variables().findAny().isEmpty();
        boolean equality = operation.operator().matches("[=!]=");
        Values column = fixedRight ? left : right;
        if (fixed && (equality || column.type() != Values.Type.TEXT)) {
            Values single = fixedRight ? right : left;
            double[] codes = codesOf(evaluator, fixedRight ? operation.left() : operation.right(), column, single);
            if (equality) {
                return Vectors.of(
                        size,
                        row -> Double.isNaN(column.at(row) + single.at(0))
                                ? Double.NaN
                                : Arrays.stream(codes).anyMatch(code -> code == column.at(row)) ? 0 : 1);
            }
            if (codes.length == 1) {
                return Vectors.of(size, row -> (fixedRight ? 1 : -1) * sign(column.at(row), codes[0]));
            }
        }
        if (!equality && (left.type() != Values.Type.TEXT || right.type() != Values.Type.TEXT)) {
            throw evaluator.mistake(
                    operation,
                    "These cannot be put in order. Compare numbers with numbers, or a category with one of its levels.");
        }
        return Vectors.of(size, row -> {
            String a = left.text(row);
            String b = right.text(row);
            return a == null || b == null
                    ? Double.NaN
                    : Math.signum((double) String.CASE_INSENSITIVE_ORDER
                            .thenComparing(Comparator.<String>reverseOrder())
                            .compare(a, b));
        });
    }

    private static double sign(double a, double b) {
        return a == b ? 0 : Math.signum(a - b);
    }

    private boolean holds(double sign) {
        return switch (operation.operator()) {
            case "==" -> sign == 0;
            case "!=" -> sign != 0;
            case "<" -> sign < 0;
            case "<=" -> sign <= 0;
            case ">" -> sign > 0;
            default -> sign >= 0;
        };
    }
}
