package org.quadrat.core.formula;

import java.io.Serializable;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/**
 * A model formula in R's notation, such as {@code log(price) ~ log(area) + factor(region) - 1}.
 *
 * <p>Terms may call R's functions for arithmetic and categories, such as {@code log}, {@code cut} and {@code relevel}, as
 * well as {@code scale}, {@code offset} and {@code I}. Interactions: {@code :} and {@code *}. Backticks enclose odd names. A column of text is a factor, coded by treatment contrasts.
 */
public final class Formula implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Expression response;
    private final Expression rightSide;
    private final Terms terms;

    private Formula(Expression response, Expression rightSide) {
        this.response = response;
        this.rightSide = rightSide;
        this.terms = new Terms(rightSide);
    }

    /**
     * Parses a formula, without yet looking for its columns in any table.
     *
     * @throws InputException if the text is not a formula in the notation above
     */
    public static Formula parse(String text) {
        List<Expression> sides = new Parser(text, "formula").sides();
        if (sides.get(0).variables().findAny().isEmpty()) {
            throw new InputException("The formula " + Text.quote(text) + " needs a column on the left of the ~.");
        }
        return new Formula(sides.get(0), sides.get(1));
    }

    /** The left-hand side, such as {@code log(price)}. */
    public String response() {
        return response.text();
    }

    /** The right-hand side, as it was written. */
    @Internal
    public String rightSide() {
        return rightSide.text();
    }

    /** How the left-hand side was made from the quantity of interest. It is refused if it cannot be undone. */
    public ResponseScale responseScale() {
        return ResponseScale.of(response);
    }

    /** The columns that the right-hand side reads. */
    public List<String> predictorColumns() {
        return rightSide.variables().distinct().toList();
    }

    /** The columns that the left-hand side reads. */
    public List<String> responseColumns() {
        return response.variables().distinct().toList();
    }

    /** The rows of a table in which no column of the response is missing. */
    public int[] rowsWithResponse(Table table) {
        List<Column> columns = responseColumns().stream().map(table::column).toList();
        return IntStream.range(0, table.rowCount())
                .filter(row -> columns.stream().noneMatch(column -> column.isMissing(row)))
                .toArray();
    }

    /** The left-hand side for each row of a table. */
    public double[] responseIn(Table table) {
        return new Evaluator(table, new HashMap<>()).finite(response);
    }

    /** The response as a column of labels, if it is a category and not a number. */
    @Internal
    public Optional<Column> responseCategories(Table table) {
        return Coding.isFactor(response, table) ? Optional.of(Coding.columnOf(response, table)) : Optional.empty();
    }

    /** The rows in which neither the response nor any term is blank. A row that only makes one undefined is among them. */
    @Internal
    public int[] completeRows(Table table, Consumer<Notice> told) {
        Evaluator evaluator = new Evaluator(table, new HashMap<>());
        BitSet blank = new BitSet();
        Stream.of(Stream.of(response), terms.terms().stream().flatMap(List::stream), terms.offsets().stream())
                .flatMap(parts -> parts)
                .distinct()
                .forEach(part -> {
                    Values values = evaluator.evaluate(part);
                    List<Column> read = part.variables().map(table::column).toList();
                    IntStream.range(0, table.rowCount())
                            .filter(row -> Double.isNaN(values.at(row))
                                    && (values.type() != Values.Type.NUMBER
                                            || part.text().contains("NA")
                                            || read.stream().anyMatch(column -> column.isMissing(row))))
                            .forEach(blank::set);
                });
        evaluator.notices().forEach(told);
        return Vectors.where(table.rowCount(), row -> !blank.get(row));
    }

    Terms terms() {
        return terms;
    }

    Formula withTerms(List<List<Expression>> kept) {
        String right = Stream.concat(
                        kept.stream().map(Terms::text),
                        terms.offsets().stream().map(offset -> "offset(" + offset.text() + ")"))
                .collect(Collectors.joining(" + "));
        return parse(response() + " ~ " + (right.isEmpty() ? "1" : right));
    }

    /** The formula with only those terms whose list of columns passes the test. */
    @Internal
    public Formula keeping(Predicate<List<String>> isWanted) {
        List<List<Expression>> kept = terms.terms().stream()
                .filter(term -> isWanted.test(
                        term.stream().flatMap(Expression::variables).toList()))
                .toList();
        return kept.size() == terms.terms().size() ? this : withTerms(kept);
    }

    /** Each term, as R would write it. */
    @Internal
    public List<String> termTexts() {
        return terms.terms().stream().map(Terms::text).toList();
    }

    /** The terms' columns in an untidy table, by name. A factor has one for every level, and a blank or undefined value is NaN. */
    @Internal
    public Map<String, double[]> columnsIn(Table table) {
        return Coding.loosely(terms, table);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Formula formula && toString().equals(formula.toString());
    }

    @Override
    public int hashCode() {
        return toString().hashCode();
    }

    @Override
    public String toString() {
        return response.text() + " ~ " + rightSide.text();
    }
}
