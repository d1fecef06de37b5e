package org.quadrat.cli.spatial;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.BlockMeans;
import org.quadrat.kriging.prediction.Blocks;
import org.quadrat.results.Results;
import org.quadrat.results.spatial.BlockResults;
import picocli.CommandLine.Option;

/** The areas whose means {@code krige} predicts in place of single targets. */
@Purpose("Means over areas")
final class BlockOptions {
    @Option(
            names = "--by",
            paramLabel = "COL",
            description = "Predict the mean over the targets of each area that this column names.")
    @Nullable
    String by;

    @Option(names = "--polygons", description = "Or the mean over the ground of each polygon in TARGETS.")
    boolean polygons;

    @Option(
            names = "--block",
            paramLabel = "W[,H]",
            description =
                    "Or the mean over a rectangle of this width and height around each target (in metres, for degrees).")
    @Nullable
    String block;

    @Option(
            names = "--points",
            paramLabel = "N",
            description = "About how many grid points stand for a polygon (default: " + Blocks.POLYGON_POINTS
                    + ") or a rectangle (default: " + Blocks.RECTANGLE_POINTS + ").")
    @Nullable
    Integer points;

    /** Areas, and how their means become results. */
    record Request(Blocks blocks, BiFunction<SpatialModel, BlockMeans, Results> results) {}

    void check(Arguments arguments) {
        arguments.refuseIf(
                arguments.given("--cross-validate"), "with --cross-validate", "--by", "--polygons", "--block");
        if (Stream.of("--by", "--polygons", "--block").filter(arguments::given).count() > 1) {
            throw new InputException("Give only one of --by, --polygons, --block.");
        }
        boolean continuous = polygons || block != null;
        arguments.refuseIf(!continuous, "without --polygons or --block", "--points");
        arguments.refuseIf(continuous, "on the mean over a polygon or a rectangle", "--new-units");
    }

    /** Empty if single targets are to be predicted. */
    Optional<Request> read(FileContents targets, Locations locations, Run run) {
        Table table = targets.table();
        if (by != null) {
            String column = by;
            Groups groups = table.groups(column);
            return Optional.of(new Request(
                    Blocks.groups(table, locations, groups),
                    (model, means) -> BlockResults.ofGroups(model, column, groups, means)));
        }
        if (polygons) {
            Areas own = targets.areas()
                    .orElseThrow(
                            () -> new InputException(
                                    table.source()
                                            + " holds no polygons. Give a GeoPackage, Shapefile or GeoJSON file that does, or average its rows with --by or --block."));
            Areas areas = run.inputs().geography().adopt(own, targets);
            return Optional.of(new Request(
                    withPoints(Blocks.polygons(table, areas)),
                    (model, means) -> BlockResults.ofPolygons(model, table, areas, means)));
        }
        return Optional.ofNullable(block)
                .map(BlockOptions::sides)
                .map(sides -> new Request(
                        withPoints(Blocks.rectangles(table, locations, sides[0], sides[sides.length - 1])),
                        (model, means) -> BlockResults.ofRectangles(model, table, means)));
    }

    private Blocks withPoints(Blocks blocks) {
        return points == null ? blocks : blocks.withPoints(points);
    }

    private static double[] sides(String text) {
        // A side may not begin with a zero and another digit, so that 1,000 is never read as two sides.
        String side = "(0|[1-9]\\d*)(\\.\\d+)?([eE][+-]?\\d+)?";
        if (!text.matches(side + "(," + side + ")?")) {
            throw new InputException("--block must be a width, or a width and a height, as in 1000 or 1000,500, but is "
                    + Text.quote(text) + ".");
        }
        return Arrays.stream(text.split(",", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }
}
