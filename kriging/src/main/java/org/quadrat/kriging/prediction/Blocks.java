package org.quadrat.kriging.prediction;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/**
 * The areas whose means block kriging predicts; see {@link FittedKriging#predictMeans}.
 *
 * <p>A group of N units is finite: each unit has predictors and a nugget of its own, so the mean keeps nugget/N. A
 * polygon or a rectangle is continuous: every square metre counts alike, the nugget averages out, and one row of
 * predictors serves the whole area. For the mean over an area's dwellings, use their group and not its polygon.
 */
public final class Blocks {
    /** About how many points stand for a polygon, as in gstat. */
    public static final int POLYGON_POINTS = 500;

    /** About how many points stand for a rectangle. */
    public static final int RECTANGLE_POINTS = 100;

    private static final int LEAST_POINTS = 4;
    private static final int MOST_POINTS = 10_000;

    /** Makes an area's points only when they are needed, since those of all areas might not fit in memory. */
    private interface Layout {
        Locations of(int block, int wanted);
    }

    private final Table table;
    private final Locations places;
    private final @Nullable Groups groups;
    private final Layout layout;
    private final int wanted;

    private Blocks(Table table, Locations places, @Nullable Groups groups, Layout layout, int wanted) {
        Require.sameSize(table.rowCount(), places.size(), "locations");
        Require.atLeast(1, table.rowCount(), "The number of targets");
        this.table = table;
        this.places = places;
        this.groups = groups;
        this.layout = layout;
        this.wanted = wanted;
    }

    /**
     * Returns areas that are groups of a table's rows, in the order of their labels.
     *
     * @param units the formula's predictors, with one row a unit
     */
    public static Blocks groups(Table units, Locations locations, Groups areas) {
        Require.sameSize(units.rowCount(), areas.rowCount(), "area labels");
        return new Blocks(units, locations, areas, (block, wanted) -> locations.select(areas.members(block)), 0);
    }

    /**
     * Returns areas that are polygons, each represented by a regular grid of points.
     *
     * @param table one row a polygon, whose predictors are taken to hold throughout it
     */
    public static Blocks polygons(Table table, Areas areas) {
        return new Blocks(
                table,
                areas.centroids(),
                null,
                (block, wanted) ->
                        PolygonGrid.of(areas.shape(block), areas.isGeographic(), wanted, table.describe(block)),
                POLYGON_POINTS);
    }

    /**
     * Returns rectangles of one size, each represented by the centres of equal and nearly square cells.
     *
     * @param table one row a rectangle, whose predictors are taken to hold throughout it
     * @param width from west to east, in the coordinates' unit, or in metres for degrees
     * @param height from south to north, in the same unit
     */
    public static Blocks rectangles(Table table, Locations centres, double width, double height) {
        Require.positive(width, "The block's width");
        Require.positive(height, "The block's height");
        return new Blocks(
                table,
                centres,
                null,
                (block, wanted) -> RectangleGrid.of(centres, block, width, height, wanted),
                RECTANGLE_POINTS);
    }

    /**
     * Sets about how many points stand for each polygon or rectangle. Too few overstate the variance.
     *
     * @param count from 4 to 10,000
     * @throws InputException if the areas are groups of units
     */
    public Blocks withPoints(int count) {
        if (groups != null) {
            throw new InputException("A group's points are its own units, so their number cannot be set.");
        }
        Require.that(count >= LEAST_POINTS && count <= MOST_POINTS, count, "The number of points", "from 4 to 10,000");
        return new Blocks(table, places, null, layout, count);
    }

    /** The number of areas. */
    public int size() {
        return groups == null ? table.rowCount() : groups.count();
    }

    Table table() {
        return table;
    }

    /** The place of each row of the table. */
    Locations places() {
        return places;
    }

    boolean isFinite() {
        return groups != null;
    }

    /** About how many points all areas have together. */
    double pointCount() {
        return groups == null ? (double) size() * wanted : table.rowCount();
    }

    Locations points(int block) {
        return layout.of(block, wanted);
    }

    /** For each of an area's points, the row of the table that holds its predictors. */
    int[] rows(int block, int points) {
        return groups == null ? IntStream.range(0, points).map(point -> block).toArray() : groups.members(block);
    }

    /** What a message calls an area. */
    String name(int block) {
        return groups == null ? table.describe(block) : "Area " + Text.quote(groups.label(block));
    }

    /** A group's centre is the mean of its units' coordinates. */
    Locations centres() {
        if (groups == null) {
            return places;
        }
        double[] x = new double[size()];
        double[] y = new double[size()];
        for (int block = 0; block < size(); block++) {
            Locations units = points(block);
            // Longitudes are measured from the first unit's, so that their mean holds across the 180th meridian.
            double period = places.isGeographic() ? 360 : Double.POSITIVE_INFINITY;
            double shift = Vectors.sum(units.size(), i -> Math.IEEEremainder(units.x(i) - units.x(0), period));
            x[block] = Math.IEEEremainder(units.x(0) + shift / units.size(), period);
            y[block] = Vectors.sum(units.size(), units::y) / units.size();
        }
        return places.isGeographic() ? Locations.geographic(x, y) : Locations.planar(x, y);
    }
}
