package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.quadrat.core.internal.Text;
import org.quadrat.io.FileContents;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.VariogramFit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "variogram",
        description = "Measures how similarity falls with distance, and fits a model to it.",
        footer = {
            "%nWrites empirical.csv, families.csv and variogram.json.%n%nExample:",
            "  quadrat variogram examples/lucas/prior.csv --formula 'log(price) ~ log(area)'"
        })
final class VariogramCommand extends Task {
    @Parameters(paramLabel = "DATA", description = "Observations, with coordinates.")
    Path data;

    @Mixin
    TrendOption trend;

    @Mixin
    FitOptions fitting;

    @Mixin
    PlaceOptions places;

    @Override
    void execute(Run run) throws IOException {
        FileContents dataset = run.read(data);
        Observations observations = Observations.of(dataset.table(), trend.parsed(), places.locations(dataset, run));
        VariogramFit fit = fitting.fit(observations, false, run);
        run.write("empirical.csv", fit.empirical().toTable());
        run.write("families.csv", fit.candidateTable());
        run.write("variogram.json", VariogramFile.of(fit, observations));
        if (!fit.empirical().directions().isEmpty()) {
            run.write("directional.csv", fit.empirical().directionTable());
        }
        run.summary().putAll(VariogramFile.describe(fit.model()));
        run.summarise(
                "coefficients", fit.coefficients(),
                "fit", Text.label(fit.method()),
                "log_likelihood", fit.logLikelihood(),
                "converged", fit.converged(),
                "spatial_structure", fit.model().hasSpatialStructure(),
                "observations", observations.size());
        VariogramReport.page(run.report(), fit, observations);
    }
}
