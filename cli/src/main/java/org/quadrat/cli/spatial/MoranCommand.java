package org.quadrat.cli.spatial;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.NeighbourSpec;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.kriging.autocorrelation.Moran;
import org.quadrat.kriging.autocorrelation.MoranTest;
import org.quadrat.results.Results;
import org.quadrat.results.spatial.MoranResults;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "moran",
        description = "Tests whether neighbours resemble each other, by Moran's I.",
        footer = {
            "%nWeights are row-standardised. The p-value is one-sided, under randomisation.%n%nExample:",
            "  quadrat moran examples/lucas/prior.csv --formula 'log(price) ~ log(area)' --neighbours knn:8"
        })
@Purpose("The test")
public final class MoranCommand extends TableTask {
    @Parameters(paramLabel = "DATA", description = "One row a unit or area.")
    Path data;

    @Option(
            names = "--formula",
            required = true,
            paramLabel = "F",
            description = "'y ~ 1', or with covariates to test the residuals.")
    String formula;

    @Option(names = "--neighbours", required = true, paramLabel = "N", description = NeighbourSpec.HELP)
    String neighbours;

    @Option(
            names = {"--id", "--area"},
            paramLabel = "COL",
            description = "Column with the labels that a file of pairs uses (default: id, or the first).")
    @Nullable
    String id;

    @Mixin
    PlaceOptions places;

    @Override
    protected Results execute(Run run) throws IOException {
        FileContents contents = run.inputs().read(data);
        Regression regression = Regression.of(contents.table(), Formula.parse(formula));
        Neighbours links = NeighbourSpec.read(
                neighbours,
                contents.areas(),
                () -> places.locations(contents, run),
                () -> labels(contents.table(), run),
                run.inputs());
        MoranTest test = Moran.using(links).with(run.work().execution()).test(regression);
        return MoranResults.of(
                test,
                regression.formula(),
                contents.areas(),
                contents.areas().isPresent() ? Optional.empty() : places.locations(contents, false, run));
    }

    private List<String> labels(Table table, Run run) {
        Column column = id != null
                ? Columns.key(table, id)
                : table.has("id") ? table.column("id") : table.columns().get(0);
        run.arguments().resolve("area", column.name());
        return column.identifiers();
    }
}
