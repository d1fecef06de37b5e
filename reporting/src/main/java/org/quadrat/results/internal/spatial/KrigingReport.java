package org.quadrat.results.internal.spatial;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.quadrat.core.internal.Text;
import org.quadrat.io.internal.Json;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Report;
import org.quadrat.io.report.UnitMap;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.results.Results;
import org.quadrat.results.stored.VariogramFile;

/** The parts of reports that show a kriged map and its cross-validation. */
public final class KrigingReport {
    /** The summary's entry of fitted variograms. */
    public static final String FITTED = "fitted_variograms";

    private KrigingReport() {}

    public static void maps(Report report, Predictions map, String quantity) {
        report.row(
                UnitMap.ofValues("Predicted " + quantity, map.locations(), map.means()),
                UnitMap.ofValues(
                        "Standard error of the prediction",
                        map.locations(),
                        Arrays.stream(map.variances()).map(Math::sqrt).toArray()));
    }

    public static void variogram(Report report, SpatialModel model) {
        Observations observations = model.observations();
        report.section("The spatial model")
                .text(observations.formula() + ", with the variogram " + VariogramReport.rounded(model.variogram())
                        + model.fit().map(fit -> ", fitted by " + fit.method()).orElse(", as given") + ". "
                        + VariogramReport.meaning(model.variogram(), observations.locations()))
                .row(
                        VariogramReport.chart(model.variogram(), model.fit(), observations.locations()),
                        UnitMap.ofValues(
                                "Observed " + observations.formula().response(),
                                observations.locations(),
                                observations.regression().response()));
        model.fit().ifPresent(fit -> VariogramReport.comparison(report.text(VariogramReport.explanation(fit)), fit));
    }

    public static Map<String, Object> summary(CrossValidation validation) {
        return Json.object(
                "mean_error",
                validation.meanError(),
                "rmse",
                validation.rootMeanSquaredError(),
                "mean_squared_zscore",
                validation.meanSquaredStandardisedError(),
                "r2",
                validation.r2());
    }

    public static String verdict(CrossValidation validation) {
        return "Predicting each of " + Text.count(validation.rows().length, "observation")
                + " from the others explains " + Text.percent(validation.r2())
                + " of their variance, with a root mean squared error of "
                + Text.rounded(validation.rootMeanSquaredError()) + ". Squared errors average "
                + Text.fixed(validation.meanSquaredStandardisedError(), 2)
                + " times the variance that the model states for them.";
    }

    public static Chart scatter(CrossValidation validation, String quantity) {
        return Chart.of("Observed against predicted", "Predicted " + quantity, "Observed " + quantity)
                .points("", validation.predictions().means(), validation.observed())
                .diagonal();
    }

    /** Adds the variogram to the summary, and stores it if it was fitted. */
    public static void record(Results results, SpatialModel model) {
        model.fit()
                .ifPresent(fit -> results.store(
                        "variogram.json", VariogramFile.toJson(model.variogram(), fit, model.observations())));
        results.summarise("variogram", VariogramReport.describe(model.variogram()));
        recordFits(results, List.of(model));
    }

    /** Writes out each fitted variogram to its last digit, for a replay. */
    public static void recordFits(Results results, List<SpatialModel> models) {
        results.summarise(
                FITTED,
                models.stream()
                        .filter(model -> model.fit().isPresent())
                        .map(model -> model.variogram().toString())
                        .toList());
    }
}
