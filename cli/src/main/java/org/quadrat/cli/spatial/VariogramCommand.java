package org.quadrat.cli.spatial;

import java.io.IOException;
import java.nio.file.Path;
import org.quadrat.cli.options.FitOptions;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.io.FileContents;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.results.Results;
import org.quadrat.results.spatial.VariogramResults;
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
@Purpose(value = "The model", options = "--formula")
public final class VariogramCommand extends TableTask {
    @Parameters(paramLabel = "DATA", description = "Observations, with coordinates.")
    Path data;

    @Mixin
    FormulaOption trend;

    @Mixin
    FitOptions fitting;

    @Mixin
    PlaceOptions places;

    @Override
    protected Results execute(Run run) throws IOException {
        FileContents contents = run.inputs().read(data);
        Observations observations = Observations.of(contents.table(), trend.parsed(), places.locations(contents, run));
        VariogramFit fit = fitting.fitter().with(run.work().execution()).fit(observations);
        FitOptions.record(fit, run.arguments());
        return VariogramResults.of(fit, observations);
    }
}
