package org.quadrat.sampling.analysis;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Inference;
import org.quadrat.sampling.estimation.Reliability;
import org.quadrat.sampling.internal.statistics.LinearModel;
import org.quadrat.sampling.internal.variance.PrimaryUnits;

/** The coefficients of a survey-weighted regression, with design-based errors, as {@code svyglm} in R gives them. */
final class Coefficients {
    private Coefficients() {}

    /**
     * Returns an estimate for each predictor. Intervals use the degrees of freedom of the rows, less one for each
     * coefficient after the first.
     *
     * @param rows the design's rows that the regression holds; the others count as outside its domain
     * @param notices receives what the reader should know
     */
    static List<Estimate> of(
            Inference inference, Regression regression, int[] rows, boolean logistic, List<Notice> notices) {
        Predictors x = regression.predictors();
        LinearModel model =
                new LinearModel(x.columns(), regression.response(), Vectors.of(rows.length, x::offset), logistic);
        double[] weights = inference.design().weights();
        LinearModel.Fit fit = model.fit(Vectors.select(weights, rows))
                .orElseThrow(() -> new InputException(
                        "The regression has no finite solution: some predictors separate the 0s from the 1s, as a category with only one outcome does, or leave a coefficient undetermined. Merge that category with another, or leave the predictor out.",
                        "formula"));
        notices.addAll(inference.notices());
        int count = x.columnCount();
        List<double[]> replicated = inference
                .replicates()
                .map(each -> each.apply(
                        other -> model.fit(Vectors.select(other, rows))
                                .map(model::coefficients)
                                .orElseGet(() -> Vectors.of(count, k -> Double.NaN)),
                        notices))
                .orElse(List.of());
        long failed = replicated.stream().filter(each -> Double.isNaN(each[0])).count();
        if (failed > 0) {
            if (failed > replicated.size() / 2) {
                throw new InputException(
                        "The regression has no solution in most replicates. Merge its rare categories, or use linearisation.",
                        "variance");
            }
            notices.add(Notice.warning("The regression has no solution in " + Text.count(failed, "replicate")
                    + ". Those were left out, so the standard errors are too small."));
        }
        PrimaryUnits.Support own = inference.support(rows);
        PrimaryUnits.Support left = new PrimaryUnits.Support(own.clusters(), own.degreesOfFreedom() + 1 - count, false);
        if (left.degreesOfFreedom() < 1) {
            throw new InputException(
                    "The design has " + own.degreesOfFreedom() + " degrees of freedom, too few for "
                            + Text.count(count, "coefficient") + ". Simplify the formula.",
                    "formula");
        }
        double[] values = model.coefficients(fit);
        return IntStream.range(0, count)
                .mapToObj(k -> {
                    Supplier<double[]> scores = () -> {
                        double[] influence = model.influence(fit, k);
                        double[] all = new double[weights.length];
                        IntStream.range(0, rows.length).forEach(i -> all[rows[i]] = weights[rows[i]] * influence[i]);
                        return all;
                    };
                    double variance = inference.variance(
                            scores,
                            Vectors.of(replicated.size(), r -> replicated.get(r)[k]));
                    return inference.estimate(values[k], variance, rows.length, left, Reliability.ofSupport(left));
                })
                .toList();
    }
}
