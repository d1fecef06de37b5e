package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.kriging.simulation.MoranTarget;
import org.quadrat.kriging.variogram.VariogramModel;
import picocli.CommandLine.Option;

/** The model of a synthetic frame: its field, and how rent and income follow from it. */
final class FieldOptions {
    @Option(
            names = "--variogram",
            paramLabel = "SPEC|FILE",
            order = 600,
            description =
                    "The field of log rent: a model, or a fitted variogram.json (default: 'exponential(psill=0.45, scale=14)').")
    @Nullable
    String variogram;

    @Option(
            names = "--neighbours",
            paramLabel = "N",
            order = 601,
            description =
                    "Weights of Moran's I: queen (default on a grid), rook, knn:K, distance:D or inverse-distance.")
    @Nullable
    String neighbours;

    @Option(
            names = "--moran-by",
            paramLabel = "LEVER",
            order = 602,
            description = "Reach a Moran's I by changing the field's scale (default) or its nugget.")
    MoranTarget.Lever lever = MoranTarget.Lever.SCALE;

    @Option(
            names = "--intercept",
            paramLabel = "A",
            order = 603,
            description = "log rent = A + B log area + field (default: 13.18, or the fitted one).")
    @Nullable
    Double intercept;

    @Option(names = "--slope", paramLabel = "B", order = 604, description = "(default: 0.48, or the fitted one).")
    @Nullable
    Double slope;

    @Option(
            names = "--median-area",
            paramLabel = "M",
            order = 605,
            description = "Median of the lognormal floor area (default: 90).")
    double medianArea = RentModel.PUBLISHED.medianArea();

    @Option(
            names = "--log-area-sd",
            paramLabel = "S",
            order = 606,
            description = "Standard deviation of log area (default: ${DEFAULT-VALUE}).")
    double logAreaSd = RentModel.PUBLISHED.logAreaSd();

    @Option(
            names = "--income-correlation",
            paramLabel = "R",
            order = 607,
            description = "Correlation of income with rent (default: ${DEFAULT-VALUE}).")
    double incomeCorrelation = RentModel.PUBLISHED.incomeCorrelation();

    record Models(VariogramModel field, RentModel rents) {}

    /** A fitted file gives the coefficients too, if its trend is an intercept and at most the log of one column. */
    Models read(Run run) throws IOException {
        VariogramModel field = RentModel.PUBLISHED_FIELD;
        double[] coefficients = {RentModel.PUBLISHED.intercept(), RentModel.PUBLISHED.slope()};
        if (variogram != null && VariogramFile.isFile(variogram)) {
            StoredObject stored = VariogramFile.read(run.input(Path.of(variogram)));
            field = VariogramFile.model(stored);
            if (!Formula.parse(stored.text("formula")).response().startsWith("log(")) {
                run.warn(variogram + " is not the variogram of a log, but it is used as that of log rent.");
            }
            StoredObject fitted = stored.object("coefficients");
            List<String> names = fitted.names();
            if (String.join(";", names).matches("\\(Intercept\\)(;log\\([^;:]*\\))?")) {
                coefficients =
                        new double[] {fitted.number(names.get(0)), names.size() > 1 ? fitted.number(names.get(1)) : 0};
            } else {
                run.warn("The trend in " + variogram
                        + " does not have the form A + B log area, so only its field is used.");
            }
        } else if (variogram != null) {
            field = VariogramModel.parse(variogram);
        }
        if (!field.family().hasSill()) {
            throw new InputException(
                    "A power variogram has no variance, so its field cannot be simulated. Use a family with a sill.",
                    "variogram");
        }
        RentModel rents = new RentModel(
                intercept != null ? intercept : coefficients[0],
                slope != null ? slope : coefficients[1],
                medianArea,
                logAreaSd,
                incomeCorrelation);
        run.resolve("variogram", field.toString());
        run.resolve("intercept", rents.intercept());
        run.resolve("slope", rents.slope());
        return new Models(field, rents);
    }

    String neighbours(boolean onGrid, Run run) {
        String chosen = neighbours != null ? neighbours : onGrid ? "queen" : "knn:8";
        run.resolve("neighbours", chosen);
        return chosen;
    }
}
