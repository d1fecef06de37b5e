package org.quadrat.smallarea.arealevel;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.AddedMeans;

/**
 * Finds the edits to a table of survey estimates that part its covariates from their sampling covariances. A model would then
 * misjudge their errors without a sign, and understate its own.
 */
final class CovarianceDoubts {

    /** An estimate varies between areas at least by its sampling error. These limits on the ratio leave ample room for chance. */
    private static final double MOST_RATIO = 5;

    private static final double LEAST_RATIO = 1e-5;

    private CovarianceDoubts() {}

    /**
     * Returns the first fault, with its remedy.
     *
     * @param sampled the rows that have a direct estimate
     * @param variances their given sampling variances of the response
     */
    static Optional<String> of(Table sampled, Formula formula, double[] variances) {
        List<String> used = SurveyCovariates.namesIn(sampled, formula);
        List<String> others = formula.predictorColumns().stream()
                .filter(name -> !used.contains(name) && sampled.column(name).isMostlyNumeric())
                .toList();
        String prefix = AddedMeans.covarianceName("", "");
        Stream<String> means = sampled.columnNames().stream()
                .filter(name -> name.startsWith(prefix) && !others.isEmpty())
                .map(name -> name.substring(prefix.length()))
                .filter(name -> sampled.has(AddedMeans.covarianceName(AddedMeans.ESTIMATE, name)));
        return Stream.concat(
                        means.flatMap(mean -> inDisguise(sampled, mean, others).stream()),
                        used.stream().flatMap(name -> rescaled(sampled, formula, name, variances).stream()))
                .findFirst();
    }

    private static Optional<String> inDisguise(Table table, String mean, List<String> covariates) {
        if (!table.has(mean)) {
            return Optional.of("The table has the sampling variance of " + Text.quote(mean)
                    + ", but no such column. If it was renamed, give it its name back. If it was removed, remove "
                    + Text.quote(AddedMeans.covarianceName(mean, mean)) + " too.");
        }
        double[] values = table.column(mean).numbersOrNaN();
        int[] order = Vectors.order(values);
        return covariates.stream()
                .filter(name -> Vectors.max(table.column(AddedMeans.covarianceName(mean, mean))
                                .numbersOrNaN())
                        > 0)
                .filter(name -> order.length >= 12
                        && isMonotone(Vectors.select(table.column(name).numbersOrNaN(), order)))
                .findFirst()
                .map(name -> Text.quote(name) + " seems to be made from " + Text.quote(mean)
                        + ", which the survey estimated, so it is not exact. Transform it in the formula instead, as in log("
                        + mean + ").");
    }

    private static boolean isMonotone(double[] values) {
        return IntStream.range(1, values.length).allMatch(k -> values[k] >= values[k - 1])
                || IntStream.range(1, values.length).allMatch(k -> values[k] <= values[k - 1]);
    }

    private static Optional<String> rescaled(Table table, Formula formula, String name, double[] ofResponse) {
        double[] own = SurveyCovariates.covariance(table, name, name);
        double[] shared = SurveyCovariates.covariance(table, SurveyCovariates.responseName(table, formula, name), name);
        double ratio = Vectors.mean(own) / Vectors.variance(table.numbers(name));
        // The slack allows for figures that were rounded.
        boolean impossible = IntStream.range(0, own.length)
                .anyMatch(row -> shared[row] * shared[row] > 1.5 * own[row] * ofResponse[row]);
        return impossible || ratio > MOST_RATIO || (ratio > 0 && ratio < LEAST_RATIO)
                ? Optional.of(
                        "The sampling variances and covariances of " + Text.quote(name)
                                + " do not fit the estimates, as when a column is put in other units. Change the units in the formula instead, or before estimating.")
                : Optional.empty();
    }
}
