package org.quadrat.cli.smallarea;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.io.FileContents;
import org.quadrat.results.internal.replay.Inputs;
import org.quadrat.smallarea.arealevel.AreaTable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A table with one row an area, joined to any file of covariates. */
@Purpose("The areas and the model")
final class AreaOptions {
    @Parameters(
            paramLabel = "DATA",
            description =
                    "One row an area, such as the estimates.csv of 'quadrat estimate --by'. An area with no sample has an empty response.")
    Path data;

    @Option(
            names = "--area",
            required = true,
            paramLabel = "COL",
            description = "The areas' labels. In DATA, a column 'domain' will do.")
    String area;

    @Option(
            names = "--formula",
            required = true,
            paramLabel = "F",
            description = "As in R: 'direct ~ x', or 'log(direct) ~ x'.")
    String formula;

    @Option(
            names = "--covariates",
            paramLabel = "FILE",
            description = "More columns, joined by area. Areas that only this file has get synthetic estimates.")
    @Nullable
    Path covariates;

    /** The joined table, and the same rows with any geometry that their file had. */
    record Input(AreaTable areas, FileContents geometry) {}

    Input read(Inputs inputs) throws IOException {
        FileContents first = inputs.read(data);
        if (covariates == null) {
            return new Input(AreaTable.of(first.table(), area), first);
        }
        FileContents second = inputs.read(covariates);
        AreaTable joined = AreaTable.of(first.table(), area, second.table());
        return new Input(
                joined,
                new FileContents(
                        joined.table(),
                        second.areas()
                                .map(polygons ->
                                        polygons.select(joined.covariateRows().orElseThrow())),
                        second.crs(),
                        List.of()));
    }
}
