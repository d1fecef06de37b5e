package org.quadrat.core.formula;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;

/** Finds why a formula has no value in some row, and refuses that row in those words. */
final class UndefinedRows {
    private final Evaluator evaluator;
    private final Table table;

    UndefinedRows(Evaluator evaluator) {
        this.evaluator = evaluator;
        table = evaluator.table();
    }

    /** Blames the innermost part that is blank or undefined in any of the faulty rows. */
    void refuse(Expression expression, int[] faulty) {
        for (Expression part : expression.parts()) {
            if (part.variables().findAny().isPresent()) {
                Values values = evaluator.evaluate(part);
                int[] own = Arrays.stream(faulty)
                        .filter(row -> !Double.isFinite(values.at(row)))
                        .toArray();
                if (own.length > 0) {
                    refuse(part, own);
                }
            }
        }
        List<String> names = expression.variables().distinct().toList();
        if (names.size() == 1) {
            table.column(names.get(0))
                    .refuseAny(
                            row -> Arrays.binarySearch(faulty, row) >= 0,
                            expression instanceof Expression.Variable
                                    ? "is missing. Fill it in, or remove the row"
                                    : "makes " + expression.text() + " undefined. " + remedy(expression));
        }
        String cells = names.stream()
                .map(name -> ", column " + Text.quote(name) + " is "
                        + table.column(name).label(faulty[0]))
                .collect(Collectors.joining());
        throw new InputException(table.describe(faulty[0]) + cells + ": " + expression.text() + " is undefined. "
                + remedy(expression) + ".");
    }

    private static String remedy(Expression expression) {
        if (expression instanceof Expression.Call call && call.is("log")) {
            return "A log needs a value above 0: correct it, or model it without the log. A shift, as in log("
                    + call.argument().text() + " + 1), suits only counts";
        }
        return expression instanceof Expression.Call call && call.is("sqrt")
                ? "A square root needs a value of 0 or more: correct it, or remove the row"
                : "Correct it, or remove the row";
    }
}
