package org.quadrat.cli.design;

import java.io.IOException;
import java.nio.file.Path;
import org.quadrat.cli.options.IdOption;
import org.quadrat.cli.options.MapOptions;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.design.stratification.FrameStratifier;
import org.quadrat.design.stratification.MapColumns;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.io.FileContents;
import org.quadrat.results.Results;
import org.quadrat.results.planning.StrataResults;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "stratify",
        description = "Cuts a frame into strata, from a prediction and an error variance for each unit.",
        footer = {
            "%nWrites frame.csv (the frame plus stratum) and strata.csv.%n%nExample, after the one in 'quadrat krige --help':",
            "  quadrat stratify results/krige/predictions.csv --strata 8 --practical-range 1000"
        })
@Purpose("The strata")
public final class StratifyCommand extends TableTask {

    @Parameters(paramLabel = "FRAME", description = "One row a unit, with coordinates, a prediction and its variance.")
    Path frame;

    @Option(names = "--strata", required = true, paramLabel = "H", description = "The number of strata.")
    int strata;

    @Option(
            names = "--method",
            paramLabel = "M",
            description = "ospats (default), cumrootf (on the predictions alone) or kmeans (on the coordinates alone).")
    FrameStratifier.Method method = FrameStratifier.DEFAULT_METHOD;

    @Mixin
    MapOptions columns;

    @Option(
            names = "--starts",
            paramLabel = "N",
            description = "Starts of the OSPATS search (default: ${DEFAULT-VALUE}).")
    int starts = Ospats.DEFAULT_STARTS;

    @Mixin
    PlaceOptions places;

    @Mixin
    IdOption id;

    @Override
    protected Results execute(Run run) throws IOException {
        FileContents contents = run.inputs().read(frame);
        MapColumns map = columns.columns(run.arguments());
        run.arguments().refuseIf(method != FrameStratifier.Method.OSPATS, "unless the method is ospats", "--starts");
        run.arguments()
                .refuseIf(
                        method == FrameStratifier.Method.KMEANS
                                && !map.areIn(contents.table())
                                && !run.arguments().given("--pred"),
                        "without predictions",
                        MapOptions.NAMES);
        FrameStratifier stratifier = FrameStratifier.withStrata(strata)
                .with(method)
                .with(map)
                .withStarts(starts)
                .with(run.work().execution());
        SamplingFrame units =
                id.frame(contents.table()).withLocations(places.locations(contents, stratifier.needsLocations(), run));
        return StrataResults.of(stratifier.stratify(units, run.work().random()));
    }
}
