package org.quadrat.core.formula;

import java.util.HashMap;
import java.util.List;
import java.util.function.Consumer;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/** An expression in the formulas' language that stands by itself: a condition, or the definition of a new column. */
@Internal
public final class Calculation {
    private final String text;
    private final Parser parser;
    private final String name;
    private final Expression expression;

    private Calculation(String text, boolean assigns) {
        this.text = text.strip();
        parser = new Parser(text, "expression");
        name = assigns ? parser.assigned() : "";
        expression = parser.rest();
    }

    /** Parses a condition such as {@code age >= 18}. */
    public static Calculation condition(String text) {
        return new Calculation(text, false);
    }

    /** Parses {@code NAME = EXPRESSION}. */
    public static Calculation definition(String text) {
        return new Calculation(text, true);
    }

    /** The name of the column that a definition makes. */
    public String name() {
        return name;
    }

    /** The columns that it reads. */
    public List<String> columns() {
        return expression.variables().distinct().toList();
    }

    /** For each row 1 if the condition holds, 0 if it does not, and NaN if blanks leave that open. */
    public double[] truthIn(Table table, Consumer<Notice> told) {
        Evaluator evaluator = new Evaluator(table, new HashMap<>(), parser::mistake);
        Values truths = evaluator.truths(expression);
        evaluator.notices().forEach(told);
        return Vectors.of(table.rowCount(), truths::at);
    }

    /** The table with the new column. */
    public Table addTo(Table table, Consumer<Notice> told) {
        if (table.has(name)) {
            throw new InputException(
                    Text.quote(text) + " would overwrite the column "
                            + Text.quote(table.column(name).name()) + " of " + table.source()
                            + ". Give the new column another name.",
                    "derive");
        }
        Evaluator evaluator = new Evaluator(table, new HashMap<>(), parser::mistake);
        Values values = evaluator.evaluate(expression);
        evaluator.notices().forEach(told);
        List<Column> read = columns().stream().map(table::column).toList();
        boolean canBeBlank = !evaluator.notices().isEmpty() || expression.text().matches("(?s).*\\bNA\\b.*");
        int[] undefined = Vectors.where(
                table.rowCount(),
                row -> Double.isInfinite(values.at(row))
                        || (Double.isNaN(values.at(row))
                                && !canBeBlank
                                && read.stream().noneMatch(column -> column.isMissing(row))));
        if (undefined.length > 0) {
            told.accept(Notice.warning(Text.quote(text) + " is undefined in " + Text.count(undefined.length, "row")
                    + ", as a division by 0 or the log of 0 is, and blank there. The first is "
                    + table.describe(undefined[0]) + "."));
        }
        Table extended = values.addTo(table, name);
        // Bands or recoded levels of one variable go by its label in a published table.
        return values.type() == Values.Type.FACTOR && read.size() == 1
                ? extended.describing(
                        extended.column(name),
                        codebook -> codebook.titled(read.get(0).codebook().title()))
                : extended;
    }

    @Override
    public String toString() {
        return text;
    }
}
