package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.io.Dataset;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.EmpiricalVariogram;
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
        Dataset dataset = run.read(data);
        Observations observations = Observations.of(dataset.table(), trend.parsed(), places.locations(dataset, run));
        VariogramFit fit = fitting.fit(observations, false, run);
        run.write("empirical.csv", bins(fit.empirical().bins()));
        run.write("families.csv", VariogramReport.families(fit));
        run.write("variogram.json", VariogramFile.of(fit, observations));
        List<EmpiricalVariogram.Direction> directions = fit.empirical().directions();
        if (!directions.isEmpty()) {
            double[] azimuths = directions.stream()
                    .flatMapToDouble(direction -> direction.bins().stream().mapToDouble(bin -> direction.azimuth()))
                    .toArray();
            run.write(
                    "directional.csv",
                    bins(directions.stream()
                                    .flatMap(direction -> direction.bins().stream())
                                    .toList())
                            .with("azimuth", azimuths));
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

    private static Table bins(List<EmpiricalVariogram.Bin> bins) {
        return Table.withRows("bins", bins.size())
                .with(
                        "pairs",
                        bins.stream().mapToDouble(bin -> (double) bin.pairs()).toArray())
                .with(
                        "distance",
                        bins.stream()
                                .mapToDouble(EmpiricalVariogram.Bin::distance)
                                .toArray())
                .with(
                        "semivariance",
                        bins.stream()
                                .mapToDouble(EmpiricalVariogram.Bin::semivariance)
                                .toArray());
    }
}
