package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.io.report.UnitMap;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.FittedKriging;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.prediction.Predictions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "krige",
        description = "Predicts a variable at other places, with an error variance for each.",
        footer = {
            "%nWrites predictions.csv: the targets plus pred and var.%n%nExample:",
            "  quadrat krige examples/lucas/prior.csv --at examples/lucas/frame.csv --original-scale \\",
            "      --formula 'log(price) ~ log(area)' --variogram 'exponential(nugget=0.07, psill=0.36, scale=4000)'"
        })
final class KrigeCommand extends Task {
    @Parameters(paramLabel = "DATA", description = "Observations, with coordinates.")
    Path data;

    @Mixin
    TrendOption trend;

    @Option(names = "--at", paramLabel = "TARGETS", description = "Places to predict, with the formula's predictors.")
    @Nullable
    Path at;

    @Option(names = "--cross-validate", description = "Or predict each observation from all the others.")
    boolean crossValidate;

    @Option(names = "--original-scale", description = "Undo the formula's log or square root in pred and var.")
    boolean originalScale;

    @Option(
            names = "--new-units",
            description = "Treat a target at an observed place as another unit there, with its own nugget.")
    boolean newUnits;

    @Mixin
    KrigingOptions kriging;

    @Mixin
    PlaceOptions places;

    @Override
    void execute(Run run) throws IOException {
        requireExactlyOne("--at", "--cross-validate");
        Formula parsed = trend.parsed();
        String quantity = originalScale ? parsed.responseScale().quantity() : parsed.response();
        FileContents dataset = run.read(data);
        Observations observations = Observations.of(dataset.table(), parsed, places.locations(dataset, run));
        FileContents targets = at == null ? dataset : run.read(at);
        Locations targetLocations = places.locations(targets, run);
        // Faults in the targets should not have to wait for the fit.
        observations.regression().predictorsFor(targets.table());
        KrigingOptions.Choice variogram = kriging.variogram(this, observations, false, run);
        Kriging method = kriging.kriging(variogram.model(), run);
        FittedKriging fitted = (newUnits ? method.forNewUnits() : method).fit(observations);
        if (crossValidate) {
            CrossValidation validation = fitted.crossValidate();
            writeValidation(dataset.table(), originalScale ? validation.onOriginalScale() : validation, quantity, run);
        } else {
            Predictions map = fitted.predict(targets.table(), targetLocations);
            writeMap(targets.table(), originalScale ? map.onOriginalScale() : map, quantity, observations.size(), run);
        }
        run.summarise("observations", observations.size(), "predicted", quantity);
        KrigingReport.variogram(run.report(), variogram, observations);
    }

    private static void writeMap(Table targets, Predictions map, String quantity, int observations, Run run)
            throws IOException {
        run.note(map.notices());
        Table results = Run.columnsFor(targets).with("pred", map.means()).with("var", map.variances());
        run.write("predictions.csv", run.extend(targets, results), Optional.of(map.locations()));
        run.raster("predictions.csv", () -> results, map.locations());
        double[] means = map.means();
        double typicalError = Math.sqrt(Vectors.mean(map.variances()));
        run.summarise(
                "targets",
                map.size(),
                "mean_prediction",
                Vectors.mean(means),
                "mean_variance",
                Vectors.mean(map.variances()));
        run.report()
                .title("Kriged map of " + quantity)
                .finding("Predicted " + quantity + " at " + Text.count(map.size(), "place") + " from "
                        + Text.count(observations, "observation") + ". Predictions run from "
                        + Text.rounded(Vectors.min(means)) + " to " + Text.rounded(Vectors.max(means))
                        + ", with a typical error of " + Text.rounded(typicalError) + ".")
                .keyFigure("Mean prediction", Text.rounded(Vectors.mean(means)))
                .keyFigure("Typical error", Text.rounded(typicalError))
                .section("The map");
        KrigingReport.maps(run.report(), map, quantity);
    }

    private static void writeValidation(Table data, CrossValidation validation, String quantity, Run run)
            throws IOException {
        Predictions left = validation.predictions();
        run.note(left.notices());
        int[] rows = validation.rows();
        Function<double[], List<OptionalDouble>> byRow = values -> {
            List<OptionalDouble> cells = new ArrayList<>(Collections.nCopies(data.rowCount(), OptionalDouble.empty()));
            IntStream.range(0, rows.length).forEach(k -> cells.set(rows[k], OptionalDouble.of(values[k])));
            return cells;
        };
        run.write(
                "predictions.csv",
                run.extend(
                        data,
                        Run.columnsFor(data)
                                .withGaps("pred", byRow.apply(left.means()))
                                .withGaps("var", byRow.apply(left.variances()))
                                .withGaps("residual", byRow.apply(validation.errors()))
                                .withGaps("zscore", byRow.apply(validation.standardisedErrors()))));
        run.summary().putAll(KrigingReport.summary(validation));
        run.report()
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
    }
}
