package org.quadrat.core.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/**
 * The terms of a formula that help to predict rows of other groups, as cross-validation finds them.
 *
 * <p>The groups are dealt into ten folds, and each fold is predicted by weighted least squares on the others. Terms are
 * dropped one at a time for as long as that lowers the weighted sum of squared errors. A term that is part of an
 * interaction stays as long as the interaction does.
 *
 * @param formula the formula without the dropped terms
 */
@Internal
public record TermChoice(Formula formula, List<Notice> notices) {

    private static final int FOLDS = 10;

    /** Added to the diagonal, so that a category which lies wholly in one fold gets the coefficient 0 without it. */
    private static final double RIDGE = 1e-9;

    /**
     * Chooses the terms.
     *
     * @param y each row's response, on the model's scale and less any offset
     * @param heldOutTogether groups whose rows are alike, such as areas
     * @param protectedColumns columns whose terms always stay
     * @throws InputException if the formula has no intercept, without which dropping a term would recode the others
     */
    public static TermChoice of(
            Table table,
            Formula formula,
            double[] y,
            double[] weights,
            Groups heldOutTogether,
            List<String> protectedColumns) {
        if (!formula.terms().hasIntercept()) {
            throw new InputException(
                    "Covariates can be chosen only in a formula with an intercept.", "select-covariates");
        }
        Predictors predictors = Regression.of(table, formula).predictors();
        List<List<Expression>> kept = new ArrayList<>(formula.terms().terms());
        List<double[]> folds = crossProducts(predictors, y, weights, heldOutTogether);
        int[] termOfColumn = new Coding(formula.terms(), table).termOfColumn(table);
        ToDoubleFunction<List<List<Expression>>> error = terms -> error(
                folds,
                termOfColumn.length + 1,
                IntStream.range(0, termOfColumn.length)
                        .filter(c -> termOfColumn[c] < 0
                                || terms.contains(formula.terms().terms().get(termOfColumn[c])))
                        .toArray());
        double first = error.applyAsDouble(kept);
        double least = first;
        List<String> dropped = new ArrayList<>();
        while (true) {
            List<Expression> worst = List.of();
            for (List<Expression> term : kept) {
                List<List<Expression>> others =
                        kept.stream().filter(other -> !other.equals(term)).toList();
                if (others.stream().noneMatch(other -> other.containsAll(term))
                        && term.stream().flatMap(Expression::variables).noneMatch(protectedColumns::contains)) {
                    double without = error.applyAsDouble(others);
                    worst = without < least ? term : worst;
                    least = Math.min(least, without);
                }
            }
            if (!kept.remove(worst)) {
                break;
            }
            dropped.add(Terms.text(worst));
        }
        Formula chosen = dropped.isEmpty() ? formula : formula.withTerms(kept);
        return new TermChoice(
                chosen,
                List.of(Notice.approximation((dropped.isEmpty()
                                ? "Cross-validation kept every term."
                                : "Cross-validation dropped " + Text.list(dropped)
                                        + ", which lowered the squared error by " + Text.percent(1 - least / first)
                                        + ". The model is " + chosen + ".")
                        + " The MSE takes that choice as known.")));
    }

    /** Returns each fold's weighted cross-products of the standardised predictors, followed by the response. */
    private static List<double[]> crossProducts(Predictors predictors, double[] y, double[] weights, Groups groups) {
        double[][] columns = Stream.concat(Arrays.stream(predictors.columns()), Stream.of(y))
                .map(column -> {
                    double mean = Vectors.mean(column);
                    double sd = Math.sqrt(Vectors.variance(column));
                    return sd > 0 ? Vectors.of(column.length, row -> (column[row] - mean) / sd) : column;
                })
                .toArray(double[][]::new);
        int size = columns.length;
        double total = Vectors.sum(weights);
        List<double[]> folds =
                Stream.generate(() -> new double[size * size]).limit(FOLDS).toList();
        for (int row = 0; row < y.length; row++) {
            double[] fold = folds.get(groups.groupOf(row) % FOLDS);
            for (int a = 0; a < size; a++) {
                double weighted = weights[row] / total * columns[a][row];
                for (int b = 0; b < size; b++) {
                    fold[a * size + b] += weighted * columns[b][row];
                }
            }
        }
        return folds;
    }

    private static double error(List<double[]> folds, int size, int[] columns) {
        int p = columns.length;
        int response = size - 1;
        double[] all = new double[size * size];
        folds.forEach(fold -> Vectors.addScaled(all, 1, fold));
        double error = 0;
        for (double[] fold : folds) {
            IntToDoubleFunction others = k -> all[k] - fold[k];
            Cholesky factor = Cholesky.factor(
                            Vectors.of(
                                    p * p,
                                    k -> others.applyAsDouble(columns[k / p] * size + columns[k % p])
                                            + (k / p == k % p ? RIDGE : 0)),
                            p)
                    .orElseThrow();
            double[] beta = factor.solveTransposed(factor.whitened(
                    Vectors.of(p, a -> others.applyAsDouble(columns[a] * size + response))));
            error += fold[response * size + response]
                    + Vectors.sum(
                            p,
                            a -> beta[a]
                                    * (Vectors.sum(p, b -> beta[b] * fold[columns[a] * size + columns[b]])
                                            - 2 * fold[columns[a] * size + response]));
        }
        return error;
    }
}
