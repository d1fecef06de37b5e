package org.quadrat.smallarea.arealevel;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.AddedMeans;
import org.quadrat.smallarea.internal.Dense;

/**
 * The predictors of an area-level model that were estimated from the same survey as the response.
 *
 * <p>An area with a few clusters cannot estimate its own covariance matrix, so the areas are pooled: the sampling errors
 * of the response and of these predictors have the covariance ψ·K, where ψ is the area's sampling variance of the response
 * and K is common to all areas.
 *
 * @param columns their positions in the model matrix
 * @param values their direct estimates, by predictor and then by sampled row
 * @param shape the matrix K, with the response first, so that it starts with 1
 */
record SurveyCovariates(int[] columns, double[][] values, DMatrixRMaj shape) {

    /** A predictor whose sampling variance is below this share of its variance between areas is exact. */
    private static final double NEGLIGIBLE = 1e-6;

    /** Returns the formula's columns that come with a sampling variance, as those of {@code estimate --means} do. */
    static List<String> namesIn(Table table, Formula formula) {
        return formula.predictorColumns().stream()
                .filter(name -> table.has(varianceName(table, name)))
                .toList();
    }

    /** The estimate itself may serve as a covariate of one of the added means. Its variance has a plainer name than theirs. */
    private static String varianceName(Table table, String name) {
        return name.equals(AddedMeans.ESTIMATE)
                        && table.columnNames().stream()
                                .anyMatch(other -> other.startsWith(AddedMeans.covarianceName(name, "")))
                ? "variance"
                : AddedMeans.covarianceName(name, name);
    }

    /**
     * Fills the gaps that areas without a sample have in those columns, so that the formula can be evaluated. No estimate
     * that is marked publishable rests on the filled values.
     */
    static Table withoutGaps(Table table, List<String> names, int[] observed) {
        Table filled = table;
        for (String name : names) {
            double[] values = table.column(name).numbersOrNaN();
            double typical = Vectors.median(table.select(observed).numbers(name));
            if (Arrays.stream(values).anyMatch(Double::isNaN)) {
                filled = replaced(filled, name, row -> Double.isNaN(values[row]) ? typical : values[row]);
            }
        }
        return filled;
    }

    private static Table replaced(Table table, String name, IntToDoubleFunction value) {
        String own = table.column(name).name();
        return table.without(column -> column.name().equals(own)).with(own, Vectors.of(table.rowCount(), value));
    }

    /**
     * Pools the sampled areas' covariances, after carrying them to the model's scale by the delta method.
     *
     * @param sampled the rows that the model is fitted to
     * @param variances their sampling variances of the response on the model's scale, before any smoothing
     * @param slopes the derivative of each one's direct estimate by its value on that scale
     * @return nothing if no predictor has a sampling error
     */
    static Optional<SurveyCovariates> of(
            Table sampled, List<String> names, Regression regression, double[] variances, double[] slopes) {
        Predictors predictors = regression.predictors();
        int count = names.size();
        int[] usable = IntStream.range(0, variances.length)
                .filter(row -> variances[row] > 0 && Double.isFinite(variances[row]))
                .toArray();
        Table table = sampled.select(usable);
        double[][][] given = new double[count + 1][count + 1][];
        given[0][0] = Vectors.select(variances, usable);
        for (int a = 1; a <= count; a++) {
            double[] own =
                    covariance(table, responseName(table, regression.formula(), names.get(a - 1)), names.get(a - 1));
            given[0][a] = Vectors.of(usable.length, k -> own[k] / slopes[usable[k]]);
            given[a][0] = given[0][a];
            for (int b = 1; b <= count; b++) {
                given[a][b] = covariance(table, names.get(a - 1), names.get(b - 1));
            }
        }
        List<double[][]> derivatives =
                names.stream().map(name -> derivatives(table, name, regression)).toList();
        // An area's variances have its clusters less one as their degrees of freedom.
        double[] weights = table.has("clusters")
                ? Arrays.stream(table.numbers("clusters"))
                        .map(clusters -> Math.max(1, clusters - 1))
                        .toArray()
                : Vectors.of(usable.length, k -> 1);
        int[] moving = IntStream.range(0, predictors.columnCount())
                .filter(c -> derivatives.stream().anyMatch(each -> Vectors.dot(each[c], each[c]) > 0))
                .toArray();
        DMatrixRMaj pooled = new DMatrixRMaj(moving.length + 1, moving.length + 1);
        for (int k = 0; k < usable.length; k++) {
            int row = k;
            DMatrixRMaj jacobian = Dense.of(
                    count + 1,
                    moving.length + 1,
                    (a, c) -> a == 0 || c == 0 ? (a == c ? 1 : 0) : derivatives.get(a - 1)[moving[c - 1]][row]);
            DMatrixRMaj own = Dense.of(count + 1, count + 1, (a, b) -> given[a][b][row]);
            CommonOps_DDRM.addEquals(pooled, weights[k], Dense.cross(jacobian, Dense.times(own, jacobian)));
        }
        double[][] all = predictors.columns();
        int[] kept = IntStream.rangeClosed(0, moving.length)
                .filter(c -> c == 0
                        || pooled.get(c, c) / Vectors.sum(weights) > NEGLIGIBLE * Vectors.variance(all[moving[c - 1]]))
                .toArray();
        int[] columns = Arrays.stream(kept).skip(1).map(c -> moving[c - 1]).toArray();
        return columns.length == 0
                ? Optional.empty()
                : Optional.of(new SurveyCovariates(
                        columns,
                        Arrays.stream(columns).mapToObj(c -> all[c]).toArray(double[][]::new),
                        Dense.of(kept.length, kept.length, (a, b) -> pooled.get(kept[a], kept[b]) / pooled.get(0, 0))));
    }

    /** The user may have renamed the column of estimates without renaming its covariances. */
    static String responseName(Table table, Formula formula, String covariate) {
        String own = formula.responseColumns().get(0);
        return table.has(AddedMeans.covarianceName(AddedMeans.ESTIMATE, covariate))
                        && !table.has(AddedMeans.ESTIMATE)
                        && !table.has(AddedMeans.covarianceName(own, covariate))
                ? AddedMeans.ESTIMATE
                : own;
    }

    static double[] covariance(Table table, String first, String second) {
        String name = AddedMeans.covarianceName(first, second);
        String reversed = AddedMeans.covarianceName(second, first);
        if (first.equals(second)) {
            return table.column(varianceName(table, first))
                    .numbers(variance -> variance >= 0, "a variance of 0 or more");
        }
        if (!table.has(name) && !table.has(reversed)) {
            throw new InputException(
                    table.source() + " has a sampling variance for " + Text.quote(second) + ", but no column "
                            + Text.quote(name) + " for its sampling covariance with " + Text.quote(first)
                            + ". A table of estimates with added means has it. If the two come from separate surveys, add it as zeros.");
        }
        return table.numbers(table.has(name) ? name : reversed);
    }

    /** Returns the derivative of each predictor by one column, by predictor and then by row. */
    private static double[][] derivatives(Table table, String name, Regression regression) {
        double[] values = table.numbers(name);
        double spread = Math.sqrt(Vectors.variance(values));
        // A step upwards keeps a log or a root defined.
        double[] steps = Vectors.of(values.length, row -> 1e-7 * (values[row] == 0 ? spread : Math.abs(values[row])));
        double[][] before = regression.predictorsFor(table).columns();
        double[][] after;
        try {
            after = regression
                    .predictorsFor(replaced(table, name, row -> values[row] + steps[row]))
                    .columns();
        } catch (InputException category) {
            if (Vectors.max(covariance(table, name, name)) > NEGLIGIBLE * spread * spread) {
                throw new InputException(
                        Text.quote(name) + " is estimated from the survey, so it must enter the formula as a number.",
                        "formula");
            }
            // A mean that has no error, such as the urban share of wholly urban or rural areas, can be a category.
            after = before;
        }
        double[][] moved = after;
        return IntStream.range(0, before.length)
                .mapToObj(c -> Vectors.of(
                        values.length, row -> steps[row] > 0 ? (moved[c][row] - before[c][row]) / steps[row] : 0))
                .toArray(double[][]::new);
    }

    /** Returns the same predictors with the direct estimates of a bootstrap replicate. */
    SurveyCovariates withValues(double[][] others) {
        return new SurveyCovariates(columns, others, shape);
    }

    List<String> names(Predictors predictors) {
        return Arrays.stream(columns).mapToObj(predictors.names()::get).toList();
    }

    /** Returns the positions of the other predictors, which are known exactly. */
    int[] exact(Predictors predictors) {
        return IntStream.range(0, predictors.columnCount())
                .filter(c -> Arrays.binarySearch(columns, c) < 0)
                .toArray();
    }

    /**
     * Returns β'c/ψ: the covariance of the regression's sampling error with the response's, over the response's variance.
     *
     * @param coefficients those of all the predictors
     */
    double sharedError(double[] coefficients) {
        return Vectors.sum(columns.length, k -> coefficients[columns[k]] * shape.get(0, k + 1));
    }
}
