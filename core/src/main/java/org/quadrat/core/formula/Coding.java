package org.quadrat.core.formula;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/** Turns tables into model matrices, with the factor levels and scalings of the table that it learnt from. */
final class Coding implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Terms terms;
    private final String source;
    private final Map<Expression, Groups> factors = new HashMap<>();
    private final Map<Expression, Evaluator.Scaling> scalings = new ConcurrentHashMap<>();

    private record Named(String name, double[] values) {}

    Coding(Terms terms, Table table) {
        this(terms, table, false);
    }

    /** @param inOwnOrder whether labelled codes follow their codes, after a reference that is the first by the alphabet */
    Coding(Terms terms, Table table, boolean inOwnOrder) {
        this.terms = terms;
        this.source = table.source();
        for (Expression part :
                terms.terms().stream().flatMap(List::stream).distinct().toList()) {
            if (isFactor(part, table)) {
                factors.put(part, levels(part, table, inOwnOrder));
            }
        }
    }

    /** The rows of each factor's levels, by the factor's name. The first level is the reference. */
    Map<String, Groups> factors() {
        Map<String, Groups> named = new LinkedHashMap<>();
        terms.terms().stream()
                .flatMap(List::stream)
                .filter(factors::containsKey)
                .forEach(part -> named.put(part.text(), factors.get(part)));
        return named;
    }

    static boolean isFactor(Expression part, Table table) {
        if (part instanceof Expression.Variable variable) {
            Column column = table.column(variable.name());
            return !column.isMostlyNumeric() || column.codebook().isFactor();
        }
        return fileColumn(part, table).isPresent()
                || new Evaluator(table, new HashMap<>()).evaluate(part).type() != Values.Type.NUMBER;
    }

    /** See {@link Formula#columnsIn}. */
    static Map<String, double[]> loosely(Terms terms, Table table) {
        Evaluator evaluator = new Evaluator(table, new HashMap<>());
        Map<String, double[]> columns = new LinkedHashMap<>();
        for (List<Expression> term : terms.terms()) {
            term.stream()
                    .map(part -> isFactor(part, table)
                            ? everyLevel(part, columnOf(part, table))
                            : List.of(new Named(part.text(), evaluator.numbersOrNaN(part))))
                    .reduce((left, right) -> left.isEmpty() || right.isEmpty() ? List.of() : interact(left, right))
                    .orElseThrow()
                    .forEach(each -> columns.put(
                            each.name,
                            Arrays.stream(each.values)
                                    .map(value -> Double.isFinite(value) ? value : Double.NaN)
                                    .toArray()));
        }
        return columns;
    }

    private static List<Named> everyLevel(Expression factor, Column column) {
        Groups levels = Groups.of(column.size(), row -> column.isMissing(row) ? "" : column.label(row));
        Require.memory(
                8.0 * column.size() * levels.count(),
                "The factor " + Text.quote(factor.text()),
                "merge some of its levels",
                "formula");
        return levels.labels().stream()
                .filter(level -> !level.isEmpty())
                .map(level -> new Named(
                        factor.text() + level,
                        Vectors.of(
                                column.size(),
                                row -> column.isMissing(row)
                                        ? Double.NaN
                                        : levels.labelOf(row).equals(level) ? 1 : 0)))
                .toList();
    }

    private static Groups levels(Expression factor, Table table, boolean inOwnOrder) {
        Column column = columnOf(factor, table);
        column.refuseAny(column::isMissing, "is missing. Give the row a category, or remove it");
        Groups levels = column.groups();
        if (column.codebook().isFactor()) {
            levels = levels.sortedBy(column.labelOrder());
        } else if (inOwnOrder && levels.count() > 0) {
            String reference = levels.label(0);
            levels = levels.sortedBy(Comparator.<String, Boolean>comparing(label -> !label.equals(reference))
                    .thenComparing(column.labelOrder()));
        }
        if (levels.count() < 2 || levels.count() >= table.rowCount()) {
            throw new InputException(
                    table.source() + ": the factor " + Text.quote(factor.text()) + " has "
                            + Text.count(levels.count(), "level") + " in " + Text.count(table.rowCount(), "row")
                            + ". A factor needs at least two levels, and fewer than there are rows; leave it out of the formula.");
        }
        return levels;
    }

    /** The table's own column, for {@code x} and {@code factor(x)}. Its labels are then as they were typed. */
    private static Optional<Column> fileColumn(Expression factor, Table table) {
        Expression inner = factor instanceof Expression.Call call && call.is("factor") ? call.argument() : factor;
        return inner instanceof Expression.Variable variable
                ? Optional.of(table.column(variable.name()))
                : Optional.empty();
    }

    static Column columnOf(Expression factor, Table table) {
        return fileColumn(factor, table)
                .orElseGet(() -> new Evaluator(table, new HashMap<>())
                        .evaluate(factor)
                        .addTo(table.without(column -> true), factor.text())
                        .columns()
                        .get(0));
    }

    /** A factor's labels in any table, which need not hold its reference level. */
    private static Column labelsOf(Expression factor, Table table) {
        return factor instanceof Expression.Call call && call.function().equals("relevel")
                ? columnOf(
                        new Expression.Call(
                                "as.factor",
                                List.of(Signatures.argument(call, "x").orElseThrow()),
                                List.of("")),
                        table)
                : columnOf(factor, table);
    }

    Predictors code(Table table) {
        return code(table, new ArrayList<>());
    }

    /** For each column of the model matrix, the position of its term, or −1 for the intercept. */
    int[] termOfColumn(Table table) {
        List<Integer> owners = new ArrayList<>(terms.hasIntercept() ? List.of(-1) : List.of());
        code(table, owners);
        return owners.stream().mapToInt(Integer::intValue).toArray();
    }

    private Predictors code(Table table, List<Integer> owners) {
        Evaluator evaluator = new Evaluator(table, scalings);
        int rows = table.rowCount();
        List<Named> columns = new ArrayList<>();
        if (terms.hasIntercept()) {
            columns.add(new Named("(Intercept)", Vectors.of(rows, row -> 1)));
        }
        // R's rule: without an intercept, the first factor keeps all its levels.
        boolean needsFullFactor = !terms.hasIntercept();
        for (int t = 0; t < terms.terms().size(); t++) {
            List<Named> product = List.of();
            for (Expression part : terms.terms().get(t)) {
                Groups levels = factors.get(part);
                List<Named> coded;
                if (levels == null) {
                    coded = List.of(new Named(part.text(), evaluator.finite(part)));
                } else {
                    coded = indicators(part, levels, table, !needsFullFactor && marginIsPresent(t, part));
                    needsFullFactor = false;
                }
                product = product.isEmpty() ? coded : interact(product, coded);
            }
            columns.addAll(product);
            owners.addAll(Collections.nCopies(product.size(), t));
        }
        double[] offset = new double[rows];
        terms.offsets().forEach(expression -> Vectors.addScaled(offset, 1, evaluator.finite(expression)));
        return new Predictors(
                columns.stream().map(Named::name).toList(),
                columns.stream().map(Named::values).toArray(double[][]::new),
                offset);
    }

    /** R drops a factor's first level when the rest of its term is covered by an earlier term. */
    private boolean marginIsPresent(int term, Expression factor) {
        List<Expression> rest = terms.terms().get(term).stream()
                .filter(part -> !part.equals(factor))
                .toList();
        return rest.isEmpty() || terms.terms().subList(0, term).stream().anyMatch(earlier -> earlier.containsAll(rest));
    }

    private List<Named> indicators(Expression factor, Groups levels, Table table, boolean dropFirst) {
        Column column = labelsOf(factor, table);
        Require.memory(
                8.0 * table.rowCount() * levels.count(),
                "The factor " + Text.quote(factor.text()),
                "merge some of its levels",
                "formula");
        double[][] indicators = new double[levels.count()][table.rowCount()];
        for (int row = 0; row < table.rowCount(); row++) {
            int level = levels.indexOf(column.label(row));
            if (level < 0) {
                throw new InputException(column.describe(row)
                        + (column.isMissing(row)
                                ? " is missing. Give the row a category."
                                : " is a category that " + source
                                        + " does not have, so its effect is unknown. Merge it with one of "
                                        + Text.list(levels.labels()) + "."
                                        + Spelling.lookalike(column.label(row), levels.labels())));
            }
            indicators[level][row] = 1;
        }
        return IntStream.range(dropFirst ? 1 : 0, levels.count())
                .mapToObj(level -> new Named(factor.text() + levels.label(level), indicators[level]))
                .toList();
    }

    /** The left factor's levels vary fastest, as in R. */
    private static List<Named> interact(List<Named> left, List<Named> right) {
        Require.memory(
                8.0 * left.get(0).values.length * left.size() * right.size(),
                "The formula's interactions",
                "use fewer",
                "formula");
        return right.stream()
                .flatMap(b -> left.stream()
                        .map(a -> new Named(
                                a.name + ":" + b.name,
                                Vectors.of(a.values.length, row -> a.values[row] * b.values[row]))))
                .toList();
    }

    /** For each column that has any, the rows that {@link #code} would refuse because of it. */
    Map<String, BitSet> gaps(Table table) {
        Map<String, BitSet> gaps = new LinkedHashMap<>();
        Evaluator evaluator = new Evaluator(table, scalings);
        for (Expression part : Stream.concat(terms.terms().stream().flatMap(List::stream), terms.offsets().stream())
                .distinct()
                .toList()) {
            List<Column> columns =
                    part.variables().distinct().map(table::column).toList();
            Groups levels = factors.get(part);
            double[] values =
                    levels == null ? evaluator.numbersOrNaN(part) : knownLevels(levels, labelsOf(part, table));
            IntStream.range(0, values.length)
                    .filter(row -> !Double.isFinite(values[row]))
                    .forEach(row -> {
                        List<Column> blank = columns.stream()
                                .filter(column -> column.isMissing(row))
                                .toList();
                        (blank.isEmpty() ? columns : blank)
                                .forEach(column -> gaps.computeIfAbsent(column.name(), name -> new BitSet())
                                        .set(row));
                    });
        }
        return gaps;
    }

    /** 0 for a row whose label is one of the levels, and NaN for any other. */
    private static double[] knownLevels(Groups levels, Column column) {
        return Vectors.of(column.size(), row -> levels.indexOf(column.label(row)) < 0 ? Double.NaN : 0);
    }
}
