package org.quadrat.core.formula;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/** A formula bound to a table: a response and a model matrix of full rank. */
public final class Regression implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Formula formula;
    private final Coding coding;
    private final double[] response;
    private final Predictors predictors;
    private final Limits limits;

    private Regression(Formula formula, Coding coding, double[] response, Predictors predictors, Limits limits) {
        this.limits = limits;
        this.formula = formula;
        this.coding = coding;
        this.response = response;
        this.predictors = predictors;
    }

    /**
     * Evaluates a formula on a table.
     *
     * @throws InputException if a value is missing or undefined, if there are no more rows than coefficients, or if a
     *     predictor is a combination of those before it, as a constant is of the intercept
     */
    public static Regression of(Table table, Formula formula) {
        Regression regression = unchecked(table, formula, formula.responseIn(table), false);
        LeastSquares fit = new LeastSquares(regression.predictors.columns());
        List<String> aliased = IntStream.range(0, regression.predictors.columnCount())
                .filter(fit::isAliased)
                .mapToObj(regression.predictors.names()::get)
                .toList();
        if (!aliased.isEmpty()) {
            throw new InputException(
                    table.source() + ": " + Text.list(aliased)
                            + " is aliased: it is constant, or a combination of the predictors before it. Leave it out of the formula.");
        }
        return regression;
    }

    /** A regression whose coefficients are for a reader, with levels in their own order. Its caller must deal with aliased predictors. */
    @Internal
    public static Regression forTable(Table table, Formula formula, double[] response) {
        return unchecked(table, formula, response, true);
    }

    private static Regression unchecked(Table table, Formula formula, double[] response, boolean inOwnOrder) {
        Coding coding = new Coding(formula.terms(), table, inOwnOrder);
        Predictors predictors = coding.code(table);
        if (table.rowCount() <= predictors.columnCount()) {
            throw new InputException(table.source() + " has too few observations: " + table.rowCount() + " for "
                    + Text.count(predictors.columnCount(), "coefficient")
                    + ". Add observations, or simplify the formula.");
        }
        return new Regression(formula, coding, response, predictors, Limits.none(predictors));
    }

    /** Each factor's levels, by its name, in the table to which the formula was bound. The first is the reference. */
    @Internal
    public Map<String, Groups> factors() {
        return coding.factors();
    }

    /** For each predictor in that table, the factors and numbers that its term multiplies; none for the intercept. */
    @Internal
    public List<List<String>> termsOfPredictors(Table table) {
        return Arrays.stream(coding.termOfColumn(table))
                .mapToObj(term -> term < 0
                        ? List.<String>of()
                        : formula.terms().terms().get(term).stream()
                                .map(Expression::text)
                                .toList())
                .toList();
    }

    /** The given rows, with the same coding. They must still determine every coefficient. */
    public Regression select(int[] rows) {
        return new Regression(formula, coding, Vectors.select(response, rows), predictors.select(rows), limits);
    }

    public Formula formula() {
        return formula;
    }

    /** The left-hand side for each row, with any offset still in it. */
    public double[] response() {
        return response.clone();
    }

    public Predictors predictors() {
        return predictors;
    }

    /** The model matrix of another table, coded like this one's. A category that this one lacks is refused. */
    public Predictors predictorsFor(Table table) {
        return limits.apply(coding.code(table));
    }

    /**
     * This regression with each predictor that has wild values kept within its ordinary range, here and in other tables, if
     * that fits clearly better. A few wild values otherwise flatten a slope for everybody.
     */
    @Internal
    public Regression reinedIn() {
        Limits better = Limits.best(predictors, Vectors.of(response.length, i -> response[i] - predictors.offset(i)));
        return better.limitsAny() ? new Regression(formula, coding, response, better.apply(predictors), better) : this;
    }

    /** How many of another table's values {@link #reinedIn} changes. */
    @Internal
    public List<Notice> limitNotices(Table table) {
        return limits.limitsAny() ? limits.notices(coding.code(table)) : List.of();
    }

    /** The residuals of ordinary least squares. */
    public double[] residuals() {
        return new LeastSquares(predictors.columns())
                .residuals(Vectors.of(response.length, i -> response[i] - predictors.offset(i)));
    }

    /** Refuses a response that leaves nothing to explain: a constant, or an exact function of the predictors. */
    @Internal
    public void requireVariation() {
        double[] residuals = residuals();
        if (Vectors.min(response) == Vectors.max(response)) {
            throw new InputException("The response " + Text.quote(formula.response()) + " is constant: it is "
                    + Text.rounded(response[0]) + " in every row. Check that it is the right column.");
        }
        if (!(Vectors.dot(residuals, residuals) > 1e-24 * Vectors.dot(response, response))) {
            throw new InputException("The predictors explain " + Text.quote(formula.response())
                    + " exactly, so no variation is left to model. Check that the response is not among them.");
        }
    }

    /**
     * For each of another table's columns that has any, the rows that cannot be predicted because of it: a blank, a
     * category that this table lacks, or a value that makes a term undefined, as 0 does in a log.
     */
    @Internal
    public Map<String, BitSet> gapsIn(Table table) {
        return coding.gaps(table);
    }
}
