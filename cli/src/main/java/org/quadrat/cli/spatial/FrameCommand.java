package org.quadrat.cli.spatial;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.InputException;
import org.quadrat.core.space.Areas;
import org.quadrat.io.FileContents;
import org.quadrat.io.PreparedFrame;
import org.quadrat.results.Results;
import org.quadrat.results.spatial.FrameResults;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "frame",
        description =
                "Prepares a frame: converts a file, lays a grid over a boundary, or says which area each unit is in.",
        footer = {"%nWrites frame.csv.%n%nExample:", "  quadrat frame examples/lucas/prior.csv --format xlsx,gpkg"})
@Purpose("Making the frame")
public final class FrameCommand extends TableTask {
    @Parameters(paramLabel = "FILE", description = "Units in any format or, with --cell-size, boundary polygons.")
    Path file;

    @Option(
            names = "--cell-size",
            paramLabel = "D",
            description =
                    "Make a unit of each grid cell whose centre is in a polygon. In metres if the polygons are in degrees.")
    @Nullable
    Double cellSize;

    @Option(
            names = "--areas",
            paramLabel = "FILE",
            description = "Give each unit the columns of the polygon that holds it.")
    @Nullable
    Path areas;

    @Option(names = "--allow-outside", description = "Keep units that are in no polygon, with those columns empty.")
    boolean allowOutside;

    @Mixin
    PlaceOptions places;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments().refuseIf(areas == null, "without --areas", "--allow-outside");
        FileContents contents = run.inputs().read(file);
        PreparedFrame frame = cellSize != null
                ? PreparedFrame.grid(
                        polygons(contents, run),
                        contents.table(),
                        run.inputs().geography().system(),
                        cellSize)
                : new PreparedFrame(contents.table(), places.locations(contents, areas != null, run), List.of());
        if (areas != null) {
            FileContents holders = run.inputs().read(areas);
            frame = frame.inAreas(polygons(holders, run), holders.table(), allowOutside);
        }
        return FrameResults.of(frame);
    }

    private static Areas polygons(FileContents contents, Run run) {
        return run.inputs()
                .geography()
                .adopt(
                        contents.areas()
                                .orElseThrow(() ->
                                        new InputException(contents.table().source() + " holds no polygons.")),
                        contents);
    }
}
