package org.quadrat.cli.options;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.io.FileContents;
import org.quadrat.results.Boundaries;
import org.quadrat.results.internal.replay.Inputs;
import picocli.CommandLine.Option;

/** The polygons of the areas that estimates are for. */
@Purpose("Maps of the areas")
public final class BoundaryOptions {
    @Option(
            names = "--boundaries",
            paramLabel = "FILE",
            description = "The areas' polygons, for a map in the report and for spatial output.")
    @Nullable
    Path file;

    @Option(
            names = "--boundary-key",
            paramLabel = "COL",
            description = "Their column of area labels (default: the one named like the data's).")
    @Nullable
    String key;

    /** From --boundaries, or else from the data themselves if they are polygons with one row an area. */
    public Optional<Boundaries> read(String areaColumn, FileContents data, Inputs inputs) throws IOException {
        String column = key != null ? key : areaColumn;
        if (file == null
                && (data.areas().isEmpty()
                        || (data.table().has(column)
                                && data.table().groups(column).count()
                                        < data.table().rowCount()))) {
            return Optional.empty();
        }
        return Optional.of(Boundaries.of(file == null ? data : inputs.read(file), column)
                .orIn(inputs.geography().declared()));
    }
}
