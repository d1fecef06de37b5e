package org.quadrat.results.spatial;

import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.UnitMap;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.results.Results;
import org.quadrat.results.internal.spatial.KrigingReport;

/** The results of kriging: a map, or a cross-validation. */
public final class KrigingResults {
    private KrigingResults() {}

    /**
     * {@code predictions.csv}, which is the targets plus {@code pred} and {@code var}, and a report.
     *
     * @param quantity what the map's values are, such as "price" or "log(price)"
     */
    public static Results of(SpatialModel model, Table targets, Predictions map, String quantity) {
        Results results = new Results().note(model.notices()).note(map.notices());
        double[] means = map.means();
        double typicalError = Math.sqrt(Vectors.mean(map.variances()));
        Table columns = Columns.forRowsOf(targets).with("pred", means).with("var", map.variances());
        results.add("predictions.csv", results.extend(targets, columns), Optional.of(map.locations()))
                .addRaster("predictions.csv", () -> columns, Optional.of(map.locations()))
                .summarise(
                        "targets",
                        map.size(),
                        "mean_prediction",
                        Vectors.mean(means),
                        "mean_variance",
                        Vectors.mean(map.variances()));
        results.report()
                .title("Kriged map of " + quantity)
                .finding("Predicted " + quantity + " at " + Text.count(map.size(), "place") + " from "
                        + Text.count(model.observations().size(), "observation") + ". Predictions run from "
                        + Text.rounded(Vectors.min(means)) + " to " + Text.rounded(Vectors.max(means))
                        + ", with a typical error of " + Text.rounded(typicalError) + ".")
                .keyFigure("Mean prediction", Text.rounded(Vectors.mean(means)))
                .keyFigure("Typical error", Text.rounded(typicalError))
                .section("The map");
        KrigingReport.maps(results.report(), map, quantity);
        return withModel(results, model, quantity);
    }

    /**
     * {@code predictions.csv}, which is the observations plus {@code pred, var, residual, zscore}, and a report.
     *
     * @param data the table that the observations came from
     * @param quantity what the validation's values are, such as "price" or "log(price)"
     */
    public static Results of(SpatialModel model, Table data, CrossValidation validation, String quantity) {
        Predictions left = validation.predictions();
        Results results = new Results().note(model.notices()).note(left.notices());
        int[] rows = validation.rows();
        UnaryOperator<double[]> byRow = values -> {
            double[] cells = Vectors.of(data.rowCount(), row -> Double.NaN);
            IntStream.range(0, rows.length).forEach(k -> cells[rows[k]] = values[k]);
            return cells;
        };
        results.add(
                        "predictions.csv",
                        results.extend(
                                data,
                                Columns.forRowsOf(data)
                                        .withGaps("pred", byRow.apply(left.means()))
                                        .withGaps("var", byRow.apply(left.variances()))
                                        .withGaps("residual", byRow.apply(validation.errors()))
                                        .withGaps("zscore", byRow.apply(validation.standardisedErrors()))))
                .summariseAll(KrigingReport.summary(validation));
        results.report()
                .title("Cross-validation of " + quantity)
                .finding(KrigingReport.verdict(validation))
                .keyFigure("Variance explained", Text.percent(validation.r2()))
                .keyFigure("Root mean squared error", Text.rounded(validation.rootMeanSquaredError()))
                .keyFigure("Actual over stated variance", Text.fixed(validation.meanSquaredStandardisedError(), 2))
                .section("Each observation, predicted from the others")
                .row(
                        KrigingReport.scatter(validation, quantity),
                        UnitMap.ofValues(
                                "Errors, in stated standard deviations",
                                left.locations(),
                                validation.standardisedErrors()));
        return withModel(results, model, quantity);
    }

    static Results withModel(Results results, SpatialModel model, String quantity) {
        KrigingReport.record(results, model);
        KrigingReport.variogram(results.report(), model);
        return results.summarise("observations", model.observations().size(), "predicted", quantity);
    }
}
