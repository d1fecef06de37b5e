package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.report.UnitMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "frame",
        description =
                "Prepares a frame: converts a file, lays a grid over a boundary, or says which area each unit is in.",
        footer = {"%nWrites frame.csv.%n%nExample:", "  quadrat frame examples/lucas/prior.csv --format xlsx,gpkg"})
final class FrameCommand extends Task {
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
    void execute(Run run) throws IOException {
        FileContents dataset = run.read(file);
        Table table = dataset.table();
        Optional<Locations> locations;
        if (cellSize != null) {
            Areas boundary = polygons(dataset, run);
            Table attributes = attributes(table);
            Grid grid = grid(boundary, cellSize, run);
            table = run.extend(
                    attributes.select(grid.areaOfCell),
                    Table.ofRows(table.source(), grid.cells.size())
                            .with("id", Vectors.of(grid.cells.size(), cell -> cell + 1))
                            .with(boundary.isGeographic() ? "lon" : "x", Vectors.of(grid.cells.size(), grid.cells::x))
                            .with(boundary.isGeographic() ? "lat" : "y", Vectors.of(grid.cells.size(), grid.cells::y)));
            locations = Optional.of(grid.cells);
        } else {
            locations =
                    areas != null ? Optional.of(places.locations(dataset, run)) : places.locationsIfAny(dataset, run);
        }
        if (areas != null) {
            table = assigned(table, locations.orElseThrow(), run.read(areas), run);
        } else {
            refuseIfGiven("without --areas", "--allow-outside");
        }
        run.write("frame.csv", table, locations);
        int size = table.rowCount();
        if (locations.isPresent()) {
            run.raster(
                    "frame.csv",
                    () -> Table.ofRows("frame", size).with("row", Vectors.of(size, row -> row + 1)),
                    locations.get());
        }
        run.summarise("units", size, "columns", table.columnNames());
        run.report()
                .title("Frame")
                .finding("The frame has " + Text.count(size, "unit") + ", with the columns "
                        + Text.list(table.columnNames()) + ".")
                .keyFigure("Units", Text.rounded(size))
                .section("The units");
        locations.ifPresent(at -> run.report().row(UnitMap.ofGroups("Units", at, Groups.single(size))));
        run.report().table(table.select(Vectors.indices(Math.min(size, 20))));
    }

    private static Areas polygons(FileContents dataset, Run run) {
        return run.geography()
                .adopt(
                        dataset.areas()
                                .orElseThrow(
                                        () -> new InputException(dataset.table().source() + " holds no polygons.")),
                        dataset);
    }

    /** A polygon file's columns, without the centroids that reading added. */
    private static Table attributes(Table table) {
        List<String> coordinates = Locations.columnsIn(table).orElse(List.of());
        return table.without(
                column -> coordinates.contains(column.name().strip().toLowerCase(Locale.ROOT)));
    }

    private record Grid(Locations cells, int[] areaOfCell) {}

    /** In degrees, the grid is laid out on an equal-area projection, so that all cells stand for the same area. */
    private static Grid grid(Areas boundary, double size, Run run) {
        if (!boundary.isGeographic()) {
            Locations cells = boundary.grid(size);
            return new Grid(cells, boundary.containing(cells));
        }
        Crs degrees = run.geography().system().orElseThrow();
        Locations centres = boundary.centroids();
        Crs flat = Crs.equalAreaAround(
                Vectors.sum(centres.size(), centres::x) / centres.size(),
                Vectors.sum(centres.size(), centres::y) / centres.size());
        Areas projected = degrees.transform(boundary, flat);
        Locations cells = projected.grid(size);
        run.note(List.of(Notice.approximation("The cells are squares of " + Text.rounded(size)
                + " m on an equal-area projection, given here by longitude and latitude.")));
        return new Grid(flat.transform(cells, degrees), projected.containing(cells));
    }

    private Table assigned(Table units, Locations locations, FileContents polygons, Run run) {
        int[] areaOf = polygons(polygons, run).containing(locations);
        int[] outside = IntStream.range(0, areaOf.length)
                .filter(unit -> areaOf[unit] < 0)
                .toArray();
        if (outside.length > 0) {
            String problem = "No polygon of " + polygons.table().source() + " holds "
                    + Text.count(outside.length, "unit") + ", the first being " + units.describe(outside[0]) + ".";
            if (!allowOutside) {
                throw new InputException(
                        problem + " Check the coordinates and their systems, or keep such units without an area.",
                        "allow-outside");
            }
            run.warn(problem);
        }
        Table columns = Run.columnsFor(units);
        for (Column column : attributes(polygons.table()).columns()) {
            columns = columns.with(
                    units.has(column.name()) ? "area_" + column.name() : column.name(),
                    Arrays.stream(areaOf)
                            .mapToObj(area -> area < 0 ? "" : column.text(area))
                            .toList());
        }
        return run.extend(units, columns);
    }
}
