package org.quadrat.cli.simulation;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.KrigingOptions;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.design.simulation.RentField;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.design.simulation.Simulator;
import org.quadrat.kriging.simulation.MoranTarget;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.results.stored.VariogramFile;
import picocli.CommandLine.Option;

/** The model of a synthetic frame: its field, and how rent and income follow from it. */
@Purpose("The true values")
final class FieldOptions {
    @Option(
            names = "--variogram",
            paramLabel = "SPEC|FILE",
            description =
                    "The field of log rent: a model, or a fitted variogram.json (default: 'exponential(psill=0.45, scale=14)').")
    @Nullable
    String variogram;

    @Option(
            names = "--neighbours",
            paramLabel = "N",
            description =
                    "Weights of Moran's I: queen (default on a grid), rook, knn:K, distance:D or inverse-distance.")
    @Nullable
    String neighbours;

    @Option(
            names = "--moran-by",
            paramLabel = "LEVER",
            description = "Reach a Moran's I by changing the field's scale (default) or its nugget.")
    MoranTarget.Lever lever = Simulator.DEFAULT_LEVER;

    @Option(
            names = "--intercept",
            paramLabel = "A",
            description = "log rent = A + B log area + field (default: 13.18, or the fitted one).")
    @Nullable
    Double intercept;

    @Option(names = "--slope", paramLabel = "B", description = "(default: 0.48, or the fitted one).")
    @Nullable
    Double slope;

    @Option(
            names = "--median-area",
            paramLabel = "M",
            description = "Median of the lognormal floor area (default: 90).")
    double medianArea = RentModel.PUBLISHED.medianArea();

    @Option(
            names = "--log-area-sd",
            paramLabel = "S",
            description = "Standard deviation of log area (default: ${DEFAULT-VALUE}).")
    double logAreaSd = RentModel.PUBLISHED.logAreaSd();

    @Option(
            names = "--income-correlation",
            paramLabel = "R",
            description = "Correlation of income with rent (default: ${DEFAULT-VALUE}).")
    double incomeCorrelation = RentModel.PUBLISHED.incomeCorrelation();

    RentField read(Run run) throws IOException {
        RentField model = RentField.PUBLISHED;
        if (variogram != null) {
            model = KrigingOptions.isFile(variogram)
                    ? RentField.of(VariogramFile.read(run.inputs().recorded(Path.of(variogram))))
                    : RentField.of(VariogramModel.parse(variogram));
        }
        RentModel rents = new RentModel(
                intercept != null ? intercept : model.rents().intercept(),
                slope != null ? slope : model.rents().slope(),
                medianArea,
                logAreaSd,
                incomeCorrelation);
        run.arguments().resolve("variogram", model.field().toString());
        run.arguments().resolve("intercept", rents.intercept());
        run.arguments().resolve("slope", rents.slope());
        return model.with(rents);
    }
}
