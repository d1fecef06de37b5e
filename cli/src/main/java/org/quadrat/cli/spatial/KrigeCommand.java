package org.quadrat.cli.spatial;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.FitOptions;
import org.quadrat.cli.options.KrigingOptions;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.space.Locations;
import org.quadrat.io.FileContents;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.mapping.BlendedMap;
import org.quadrat.kriging.mapping.MapTrend;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.Blocks;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.FittedKriging;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.results.Results;
import org.quadrat.results.spatial.KrigingResults;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "krige",
        description = "Predicts a variable at other places, or its mean over areas, with an error variance for each.",
        footer = {
            "%nWrites predictions.csv: the targets plus pred and var. With --by, --polygons or --block it writes means.csv instead, with one row an area.%n%nExample:",
            "  quadrat krige examples/lucas/prior.csv --at examples/lucas/frame.csv --original-scale \\",
            "      --formula 'log(price) ~ log(area)' --variogram 'exponential(nugget=0.07, psill=0.36, scale=4000)'"
        })
@Purpose(value = "The model", options = "--formula --trend")
@Purpose("What to predict")
public final class KrigeCommand extends TableTask {
    @Parameters(paramLabel = "DATA", description = "Observations, with coordinates.")
    Path data;

    @Mixin
    FormulaOption formulaOption;

    @Option(
            names = "--trend",
            paramLabel = "T",
            description = "linear (default), forest, or auto, which blends them by cross-validation.")
    MapTrend trend = SpatialModel.DEFAULT_TREND;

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
    BlockOptions blocks;

    @Mixin
    KrigingOptions kriging;

    @Mixin
    PlaceOptions places;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments().requireExactlyOne("--at", "--cross-validate");
        blocks.check(run.arguments());
        run.arguments()
                .refuseIf(
                        trend != MapTrend.LINEAR,
                        "with forests, which predict single units with their own error",
                        "--by",
                        "--polygons",
                        "--block",
                        "--measurement-error");
        Formula formula = formulaOption.parsed();
        String quantity = originalScale ? formula.responseScale().quantity() : formula.response();
        FileContents contents = run.inputs().read(data);
        Observations observations = Observations.of(contents.table(), formula, places.locations(contents, run));
        FileContents targets = at == null ? contents : run.inputs().read(at);
        Locations locations = places.locations(targets, run);
        // Faults in the targets should not have to wait for the fit.
        observations.regression().predictorsFor(targets.table());
        Optional<BlockOptions.Request> areas = blocks.read(targets, locations, run);
        Mapper mapper = kriging.mapper(run);
        SpatialModel model = (newUnits ? mapper.forNewUnits() : mapper).fit(observations);
        model.fit().ifPresent(fit -> FitOptions.record(fit, run.arguments()));
        if (trend != MapTrend.LINEAR) {
            BlendedMap blend = model.withForests(
                    trend, originalScale, run.work().random(), run.work().execution());
            return (crossValidate
                            ? KrigingResults.of(model, contents.table(), blend.crossValidate(), quantity)
                            : KrigingResults.of(
                                    model, targets.table(), blend.predict(targets.table(), locations), quantity))
                    .summarise("blend", blend.shares());
        }
        if (crossValidate) {
            CrossValidation validation = model.crossValidate();
            return KrigingResults.of(
                    model, contents.table(), originalScale ? validation.onOriginalScale() : validation, quantity);
        }
        if (areas.isPresent()) {
            FittedKriging fitted = model.kriging().fit(observations);
            Blocks asked = areas.get().blocks();
            return areas.get()
                    .results()
                    .apply(model, originalScale ? fitted.predictOriginalMeans(asked) : fitted.predictMeans(asked));
        }
        Predictions map = model.predict(targets.table(), locations);
        return KrigingResults.of(model, targets.table(), originalScale ? map.onOriginalScale() : map, quantity);
    }
}
