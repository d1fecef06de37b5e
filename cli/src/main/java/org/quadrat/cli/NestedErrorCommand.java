package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.unitlevel.NestedError;
import org.quadrat.smallarea.unitlevel.UnitData;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "nested-error",
        description = "Estimates area means from the sampled units and the areas' covariate means.",
        footer = {
            "%nWrites estimates.csv. For a transformed response, use 'quadrat smallarea poverty' with a census.%n%nExample:",
            "  quadrat draw examples/lucas/population.csv --n 1500 --out results/survey",
            "  quadrat smallarea nested-error results/survey/sample.csv --area block --formula 'price ~ area' \\",
            "      --area-means examples/lucas/blocks.csv --area-size houses"
        })
final class NestedErrorCommand extends Task {
    @Mixin
    UnitOptions units;

    @Option(
            names = "--area-means",
            required = true,
            paramLabel = "FILE",
            description = "One row an area, with the mean of each term in a column named like its coefficient.")
    Path means;

    @Option(
            names = "--area-size",
            paramLabel = "COL",
            description = "That file's number of units in each area. Adds totals.")
    @Nullable
    String areaSize;

    @Option(
            names = "--bootstrap",
            paramLabel = "B",
            description = "Replicates for the MSE (default: ${DEFAULT-VALUE}).")
    int bootstrap = 200;

    @Mixin
    BoundaryOptions boundaries;

    @Override
    void execute(Run run) throws IOException {
        UnitData survey = units.data(run.read(units.survey).table());
        FileContents areas = run.read(means);
        Table table = areas.table();
        Optional<double[]> sizes =
                Optional.ofNullable(areaSize).map(name -> table.column(name).numbers(size -> size > 0, "above 0"));
        AreaEstimates estimates = NestedError.withBootstrap(bootstrap)
                .with(run.execution())
                .estimate(survey, table, table.column(units.area).identifiers(), sizes, run.random());
        SmallAreaReport.publish(
                run,
                Formula.parse(units.formula).response(),
                SmallAreaReport.table(estimates, sizes),
                estimates,
                boundaries.read(units.area, areas, run));
    }
}
