package org.quadrat.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Longitudes;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/**
 * A table of units on its way to becoming a frame: as it was read, laid as a grid over a boundary, or told which area
 * each unit is in.
 *
 * @param locations the units' places, if they are known
 */
public record PreparedFrame(Table table, Optional<Locations> locations, List<Notice> notices) implements Tabular {
    public PreparedFrame {
        notices = List.copyOf(notices);
    }

    /**
     * Makes a unit of each grid cell whose centre is in a polygon, with that polygon's columns. In degrees, the grid is
     * laid out on an equal-area projection, so that all cells stand for the same area.
     *
     * @param attributes a row for each polygon
     * @param crs the polygons' coordinate system. Degrees are taken as WGS 84 if it is not given
     * @param cellSize the side of a cell, in metres if the polygons are in degrees
     */
    public static PreparedFrame grid(Areas boundary, Table attributes, Optional<Crs> crs, double cellSize) {
        List<Notice> notices = new ArrayList<>();
        boolean geographic = boundary.isGeographic();
        Locations cells;
        int[] areaOfCell;
        if (geographic) {
            Crs degrees = crs.filter(Crs::isDefined).orElse(Crs.WGS84);
            Locations centres = boundary.centroids();
            double[] east = Longitudes.eastings(centres);
            Crs flat = Crs.equalAreaAround(
                    Math.IEEEremainder(Vectors.sum(east.length, area -> east[area]) / east.length, 360),
                    Vectors.sum(centres.size(), centres::y) / centres.size());
            Areas projected = degrees.transform(boundary, flat);
            Locations squares = projected.grid(cellSize);
            cells = flat.transform(squares, degrees);
            areaOfCell = projected.containing(squares);
            notices.add(Notice.approximation("The cells are squares of " + Text.rounded(cellSize)
                    + " m on an equal-area projection, given here by longitude and latitude."));
        } else {
            cells = boundary.grid(cellSize);
            areaOfCell = boundary.containing(cells);
        }
        Table table = Columns.extend(
                withoutCentroids(attributes).select(areaOfCell),
                Table.ofRows(attributes.source(), cells.size())
                        .with("id", Vectors.of(cells.size(), cell -> cell + 1))
                        .with(geographic ? "lon" : "x", Vectors.of(cells.size(), cells::x))
                        .with(geographic ? "lat" : "y", Vectors.of(cells.size(), cells::y)),
                notices::add);
        return new PreparedFrame(table, Optional.of(cells), notices);
    }

    /**
     * Gives each unit the columns of the polygon that holds it. Both must be in one coordinate system.
     *
     * @param attributes a row for each polygon
     * @param allowOutside whether a unit that is in no polygon is kept, with those columns empty, or refused
     */
    public PreparedFrame inAreas(Areas polygons, Table attributes, boolean allowOutside) {
        Locations places = locations.orElseGet(() -> Locations.from(table));
        int[] areaOf = polygons.containing(places);
        int[] outside = IntStream.range(0, areaOf.length)
                .filter(unit -> areaOf[unit] < 0)
                .toArray();
        List<Notice> told = new ArrayList<>(notices);
        long snapped = polygons.isSnapped()
                ? Arrays.stream(polygons.withSnap(0).containing(places))
                                .filter(area -> area < 0)
                                .count()
                        - outside.length
                : 0;
        if (snapped > 0) {
            told.add(Notice.approximation(
                    "Snapping gave the nearest polygon to " + Text.count(snapped, "unit") + " that no polygon holds."));
        }
        if (outside.length > 0) {
            String problem = "No polygon of " + attributes.source() + " holds " + Text.count(outside.length, "unit")
                    + ", the first being " + table.describe(outside[0]) + ".";
            if (!allowOutside) {
                throw new InputException(
                        problem + " Check the coordinates and their systems, close gaps between the polygons"
                                + Settings.see("snap") + ", or keep such units without an area.",
                        "allow-outside");
            }
            told.add(Notice.warning(problem));
        }
        Table columns = Columns.forRowsOf(table);
        for (Column column : withoutCentroids(attributes).columns()) {
            columns = columns.with(
                    table.has(column.name()) ? "area_" + column.name() : column.name(),
                    Arrays.stream(areaOf)
                            .mapToObj(area -> area < 0 ? "" : column.text(area))
                            .toList());
        }
        return new PreparedFrame(Columns.extend(table, columns, told::add), locations, told);
    }

    /** A polygon file's columns, without the centroids that reading added. */
    private static Table withoutCentroids(Table attributes) {
        List<String> coordinates = Locations.columnsIn(attributes).orElse(List.of());
        return attributes.without(
                column -> coordinates.contains(column.name().strip().toLowerCase(Locale.ROOT)));
    }

    @Override
    public Table toTable() {
        return table;
    }
}
