package org.quadrat.cli;

import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.kriging.variogram.VariogramModel;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The variogram to krige with, given or fitted, and the neighbourhood. */
final class KrigingOptions {
    @Option(
            names = "--variogram",
            paramLabel = "SPEC|FILE",
            order = 690,
            description =
                    "A variogram.json, or a model such as 'exponential(nugget=0.05, psill=0.59, scale=300)' (default: one is fitted).")
    @Nullable
    String variogram;

    @Option(
            names = "--nearest",
            paramLabel = "K|all",
            order = 691,
            description = "Krige from the K nearest observations (default: all, unless that would be slow).")
    @Nullable
    String nearest;

    @Mixin
    FitOptions fitting;

    /** The model, with the fit that it came from, if any. */
    record Choice(VariogramModel model, Optional<VariogramFit> fit) {}

    /** Reads or fits the variogram. A fitted one is saved with the results. */
    Choice variogram(Task task, Observations observations, boolean needsSill, Run run) throws IOException {
        // A bad --nearest should not have to wait for the fit.
        configure(Kriging.using(VariogramModel.exponential(1, 0, 1)));
        Choice choice;
        if (variogram == null) {
            VariogramFit fit = fitting.fit(observations, needsSill, run);
            run.write("variogram.json", VariogramFile.of(fit, observations));
            choice = new Choice(fit.model(), Optional.of(fit));
        } else {
            task.refuseIfGiven("when the variogram is given", FitOptions.NAMES);
            choice = new Choice(VariogramFile.modelFor(variogram, observations, run), Optional.empty());
        }
        run.summarise("variogram", VariogramFile.describe(choice.model));
        return choice;
    }

    Kriging kriging(VariogramModel model, Run run) {
        return configure(Kriging.using(model).with(run.execution()));
    }

    private Kriging configure(Kriging kriging) {
        if (nearest == null) {
            return kriging;
        }
        if (!nearest.matches("all|\\d{1,9}")) {
            throw new InputException("--nearest must be a whole number or 'all', but is " + Text.quote(nearest) + ".");
        }
        return nearest.equals("all") ? kriging.withAllObservations() : kriging.withNearest(Integer.parseInt(nearest));
    }
}
