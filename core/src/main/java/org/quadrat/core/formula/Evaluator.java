package org.quadrat.core.formula;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Collectors;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/** Computes expressions over a table. Every value is finite, or the row at fault is refused. */
final class Evaluator {
    /** The centre and spread that a {@code scale(...)} found in the table to which the formula was first bound. */
    record Scaling(double mean, double sd) implements Serializable {}

    private final Table table;
    private final boolean lenient;
    private final Map<Expression, Scaling> scalings;

    /** Scalings that are not yet in the map are learnt from this table, and added to it. */
    Evaluator(Table table, Map<Expression, Scaling> scalings) {
        this(table, scalings, false);
    }

    /** A lenient evaluator gives NaN or an infinity for a row that the strict one would refuse. */
    Evaluator(Table table, Map<Expression, Scaling> scalings, boolean lenient) {
        this.lenient = lenient;
        this.table = table;
        this.scalings = scalings;
    }

    double[] evaluate(Expression expression) {
        int rows = table.rowCount();
        if (expression instanceof Expression.Constant constant) {
            return Vectors.of(rows, row -> constant.value());
        } else if (expression instanceof Expression.Variable variable) {
            Column column = table.column(variable.name());
            return lenient ? column.numbersOrNaN() : column.numbers();
        } else if (expression instanceof Expression.Negation negation) {
            return Arrays.stream(evaluate(negation.operand()))
                    .map(value -> -value)
                    .toArray();
        } else if (expression instanceof Expression.Binary binary) {
            double[] left = evaluate(binary.left());
            double[] right = evaluate(binary.right());
            DoubleBinaryOperator operation = operation(binary);
            return finite(
                    binary,
                    Vectors.of(rows, row -> operation.applyAsDouble(left[row], right[row])),
                    "Correct it, or remove the row");
        }
        return call((Expression.Call) expression);
    }

    private static DoubleBinaryOperator operation(Expression.Binary binary) {
        return switch (binary.operator()) {
            case '+' -> (a, b) -> a + b;
            case '-' -> (a, b) -> a - b;
            case '*' -> (a, b) -> a * b;
            case '/' -> (a, b) -> a / b;
            case '^' -> Math::pow;
            default ->
                throw new InputException("The interaction " + Text.quote(binary.text())
                        + " can only be a term of the formula, not part of a calculation.");
        };
    }

    private double[] call(Expression.Call call) {
        if (call.function().equals("factor") || call.function().equals("offset")) {
            throw new InputException(Text.quote(call.text())
                    + " can only be a term on the right of the formula, not a response or part of a calculation.");
        }
        double[] values = evaluate(call.argument());
        return switch (call.function()) {
            case "log" ->
                finite(
                        call,
                        Arrays.stream(values).map(Math::log).toArray(),
                        "A log needs a value above 0: correct it, or model it without the log. A shift, as in log("
                                + call.argument().text() + " + 1), suits only counts");
            case "sqrt" ->
                finite(
                        call,
                        Arrays.stream(values).map(Math::sqrt).toArray(),
                        "A square root needs a value of 0 or more: correct it, or remove the row");
            case "scale" -> scale(call, values);
            default -> values;
        };
    }

    private double[] scale(Expression call, double[] values) {
        Scaling scaling = scalings.computeIfAbsent(
                call, key -> new Scaling(Vectors.mean(values), Math.sqrt(Vectors.variance(values))));
        if (!(scaling.sd > 1e-14 * Math.abs(scaling.mean))) {
            throw new InputException(table.source() + ": " + call.text()
                    + " is undefined, because its values are constant. Leave it out of the formula.");
        }
        return Arrays.stream(values)
                .map(value -> (value - scaling.mean) / scaling.sd)
                .toArray();
    }

    private double[] finite(Expression expression, double[] values, String remedy) {
        if (lenient) {
            return values;
        }
        List<String> names = expression.variables().distinct().toList();
        if (names.size() == 1) {
            table.column(names.get(0))
                    .refuseAny(
                            row -> !Double.isFinite(values[row]),
                            "makes " + expression.text() + " undefined. " + remedy);
        }
        for (int row = 0; row < values.length; row++) {
            if (!Double.isFinite(values[row])) {
                int at = row;
                String cells = names.stream()
                        .map(name -> ", column " + Text.quote(name) + " is "
                                + table.column(name).label(at))
                        .collect(Collectors.joining());
                throw new InputException(
                        table.describe(row) + cells + ": " + expression.text() + " is undefined. " + remedy + ".");
            }
        }
        return values;
    }
}
