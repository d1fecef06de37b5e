package org.quadrat.core.formula;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/** Computes expressions over a table as R does. A blank gives a blank, but for {@code is.na}, {@code %in%} and logic that does not depend on it. */
final class Evaluator {
    /** The centre and spread that a {@code scale(...)} found in the table to which the formula was first bound. */
    record Scaling(double mean, double sd) implements Serializable {}

    private static final int LONGEST_LIST = 100_000;

    private final Table table;
    private final Map<Expression, Scaling> scalings;
    private final BiFunction<Expression, String, InputException> mistakes;
    private final Set<Notice> notices = new LinkedHashSet<>();

    /** Scalings that are not yet in the map are learnt from this table, and added to it. */
    Evaluator(Table table, Map<Expression, Scaling> scalings) {
        this(
                table,
                scalings,
                (part, fault) -> new InputException(
                        part instanceof Expression.Variable ? fault : "In " + Text.quote(part.text()) + ": " + fault));
    }

    /** The function words a refusal, given the part at fault. */
    Evaluator(Table table, Map<Expression, Scaling> scalings, BiFunction<Expression, String, InputException> mistakes) {
        this.table = table;
        this.scalings = scalings;
        this.mistakes = mistakes;
    }

    Table table() {
        return table;
    }

    InputException mistake(Expression part, String fault) {
        return mistakes.apply(part, fault);
    }

    void warn(String text) {
        notices.add(Notice.warning(text));
    }

    /** What computing came across, such as a label that no row has. */
    List<Notice> notices() {
        return List.copyOf(notices);
    }

    /** A number for each row: NaN or an infinity where it is blank or undefined. */
    double[] numbersOrNaN(Expression expression) {
        Values values = numbers(expression);
        return values.size() == table.rowCount() ? values.numbers() : Vectors.of(table.rowCount(), values::at);
    }

    /** A finite number for each row. A row that has none is refused, with the cause. */
    double[] finite(Expression expression) {
        double[] values = numbersOrNaN(expression);
        int[] faulty = Vectors.where(values.length, row -> !Double.isFinite(values[row]));
        if (faulty.length > 0) {
            new UndefinedRows(this).refuse(expression, faulty);
        }
        return values;
    }

    Column column(Expression.Variable variable) {
        try {
            return table.column(variable.name());
        } catch (InputException absent) {
            throw mistake(variable, absent.getMessage());
        }
    }

    Values numbers(Expression expression) {
        Values values = evaluate(expression);
        if (values.isNumeric()) {
            return values;
        }
        if (values.type() == Values.Type.TEXT && expression instanceof Expression.Variable variable) {
            // This refuses the first cell that is no number, and names its row.
            return Values.ofNumbers(column(variable).numbersOrNaN());
        }
        throw mistake(expression, Text.quote(expression.text()) + " is text or a factor, where a number is needed.");
    }

    Values truths(Expression expression) {
        Values values = evaluate(expression);
        if (!values.isNumeric()
                || Arrays.stream(values.numbers())
                        .anyMatch(value -> value != 0 && value != 1 && !Double.isNaN(value))) {
            throw mistake(
                    expression,
                    Text.quote(expression.text())
                            + " is not TRUE or FALSE, nor 0 or 1. Compare it with a value, as in size > 0.");
        }
        return values;
    }

    Values evaluate(Expression expression) {
        if (expression instanceof Expression.Constant constant) {
            return Values.ofNumbers(constant.value());
        } else if (expression instanceof Expression.Truth truth) {
            return Values.ofTruths(truth.value() ? 1 : 0);
        } else if (expression instanceof Expression.Quoted quoted) {
            return Values.ofText(1, row -> quoted.value());
        } else if (expression instanceof Expression.Variable variable) {
            return Values.of(column(variable));
        } else if (expression instanceof Expression.Negation negation) {
            return each(numbers(negation.operand()), value -> -value);
        } else if (expression instanceof Expression.Not not) {
            return Values.ofTruths(
                    each(truths(not.operand()), value -> 1 - value).numbers());
        } else if (expression instanceof Expression.Binary binary) {
            DoubleBinaryOperator operation = arithmetic(binary);
            return Values.ofNumbers(pairwise(numbers(binary.left()), numbers(binary.right()), operation));
        } else if (expression instanceof Expression.Operation operation) {
            return operate(operation);
        }
        return new Functions(this, (Expression.Call) expression).call();
    }

    static Values each(Values values, DoubleUnaryOperator function) {
        return Values.ofNumbers(Arrays.stream(values.numbers()).map(function).toArray());
    }

    /** The size of a result from these operands: one if each is a single value, and else the number of rows. */
    int sizeOf(Values... operands) {
        return Arrays.stream(operands).allMatch(operand -> operand.size() == 1) ? 1 : table.rowCount();
    }

    double[] pairwise(Values left, Values right, DoubleBinaryOperator operation) {
        return Vectors.of(sizeOf(left, right), row -> operation.applyAsDouble(left.at(row), right.at(row)));
    }

    private DoubleBinaryOperator arithmetic(Expression.Binary binary) {
        return switch (binary.operator()) {
            case '+' -> (a, b) -> a + b;
            case '-' -> (a, b) -> a - b;
            case '*' -> (a, b) -> a * b;
            case '/' -> (a, b) -> a / b;
            case '^' -> (a, b) -> a == 1 ? 1 : Math.pow(a, b);
            default ->
                throw mistake(
                        binary,
                        "The interaction " + Text.quote(binary.text())
                                + " can only be a term of the formula, not part of a calculation. A range such as 1:5 goes after %in%.");
        };
    }

    private Values operate(Expression.Operation operation) {
        Expression left = operation.left();
        Expression right = operation.right();
        return switch (operation.operator()) {
            case "&" -> Values.ofTruths(pairwise(truths(left), truths(right), (a, b) -> a == 0 || b == 0 ? 0 : a * b));
            case "|" -> Values.ofTruths(pairwise(truths(left), truths(right), (a, b) -> a == 1 || b == 1 ? 1 : a + b));
            case "%%" -> Values.ofNumbers(pairwise(numbers(left), numbers(right), (a, b) -> a - Math.floor(a / b) * b));
            case "%/%" -> Values.ofNumbers(pairwise(numbers(left), numbers(right), (a, b) -> Math.floor(a / b)));
            case "%in%" -> new Comparison(this, operation).membership();
            default -> new Comparison(this, operation).ordinary();
        };
    }

    /** The single values of {@code c(...)}, {@code seq(...)} or {@code 1:5}, or one such value by itself. */
    List<Values> list(Expression expression) {
        if (expression instanceof Expression.Call call && (call.function().equals("c") || call.is(""))) {
            List<Values> all = new ArrayList<>();
            for (Expression part : call.parts()) {
                all.addAll(list(part));
                requireShort(call, all.size());
            }
            return all;
        }
        if (expression instanceof Expression.Call call && call.function().equals("seq")) {
            double from = number(Signatures.argument(call, "from").orElseThrow());
            double to = number(Signatures.argument(call, "to").orElseThrow());
            return sequence(
                    call,
                    from,
                    to,
                    Signatures.argument(call, "by").map(this::number).orElse(to < from ? -1.0 : 1.0));
        }
        if (expression instanceof Expression.Binary range && range.operator() == ':') {
            double from = number(range.left());
            double to = number(range.right());
            return sequence(range, from, to, to < from ? -1 : 1);
        }
        return List.of(single(expression));
    }

    private List<Values> sequence(Expression whole, double from, double to, double step) {
        double steps = Math.floor((to - from) / step + 1e-10);
        requireShort(whole, steps + 1);
        return IntStream.rangeClosed(0, (int) steps)
                .mapToObj(k -> Values.ofNumbers(from + k * step))
                .toList();
    }

    private void requireShort(Expression list, double length) {
        if (!(length >= 1 && length <= LONGEST_LIST)) {
            throw mistake(list, "A list must have from 1 to " + Text.rounded(LONGEST_LIST) + " values.");
        }
    }

    /** An argument that is the same for all rows. */
    Values single(Expression expression) {
        if (expression.variables().findAny().isPresent()) {
            throw mistake(
                    expression,
                    Text.quote(expression.text())
                            + " must be a fixed value here, not a column. Text goes in quotation marks.");
        }
        return evaluate(expression);
    }

    double number(Expression expression) {
        Values value = single(expression);
        if (!value.isNumeric() || Double.isNaN(value.at(0))) {
            throw mistake(expression, Text.quote(expression.text()) + " must be a number.");
        }
        return value.at(0);
    }

    Values scale(Expression.Call call) {
        Values values = numbers(call.argument());
        double[] known =
                Arrays.stream(values.numbers()).filter(Double::isFinite).toArray();
        Scaling scaling = scalings.computeIfAbsent(
                call, key -> new Scaling(Vectors.mean(known), Math.sqrt(Vectors.variance(known))));
        if (!(scaling.sd > 1e-14 * Math.abs(scaling.mean))) {
            throw new InputException(table.source() + ": " + call.text()
                    + " is undefined, because its values are constant. Leave it out of the formula.");
        }
        return each(values, value -> (value - scaling.mean) / scaling.sd);
    }
}
