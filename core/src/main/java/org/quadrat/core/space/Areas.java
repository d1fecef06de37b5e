package org.quadrat.core.space;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.Point;
import org.locationtech.jts.geom.Polygonal;
import org.locationtech.jts.geom.prep.PreparedGeometry;
import org.locationtech.jts.geom.prep.PreparedGeometryFactory;
import org.locationtech.jts.geom.util.GeometryFixer;
import org.locationtech.jts.index.strtree.STRtree;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;

/**
 * Polygons, such as provinces, in planar coordinates or in degrees. Those that lie across the 180th meridian are kept
 * whole, by counting their longitudes on past 180.
 */
public final class Areas {

    private static final GeometryFactory FACTORY = new GeometryFactory();

    private final List<Geometry> shapes;
    private final boolean geographic;
    private final double snap;

    /** Whether longitudes were moved past 180, and should be given back from -180. */
    private final boolean moved;

    private @Nullable List<PreparedGeometry> repaired;
    private final STRtree index = new STRtree();

    private Areas(List<Geometry> shapes, boolean geographic, double snap, boolean moved) {
        this.snap = snap;
        this.moved = moved;
        this.shapes = shapes;
        this.geographic = geographic;
    }

    public static Areas planar(List<Geometry> polygons) {
        return of(polygons, false);
    }

    /** In degrees of longitude and latitude. */
    public static Areas geographic(List<Geometry> polygons) {
        return of(polygons, true);
    }

    @Internal
    public static Areas of(List<Geometry> polygons, boolean geographic) {
        for (int area = 0; area < polygons.size(); area++) {
            if (!(polygons.get(area) instanceof Polygonal) || polygons.get(area).isEmpty()) {
                throw new InputException("Area " + (area + 1) + " is not a polygon, or is empty.");
            }
        }
        List<Geometry> copies = polygons.stream().map(Geometry::copy).toList();
        boolean moved = geographic && Longitudes.makeContinuous(copies);
        return new Areas(copies, geographic, 0, moved);
    }

    /**
     * Returns these areas with gaps of up to the given width closed. Areas that only such a gap parts are neighbours, and
     * a place that lies in no area belongs to the nearest one within that distance. No border is moved.
     *
     * @param distance in the coordinates' unit, or in metres for degrees
     */
    public Areas withSnap(double distance) {
        Require.that(distance >= 0 && Double.isFinite(distance), distance, "The snapping distance", "0 or more");
        return new Areas(shapes, geographic, distance, moved);
    }

    @Internal
    public boolean isSnapped() {
        return snap > 0;
    }

    /** The same areas in another coordinate system. */
    @Internal
    public Areas reshaped(List<Geometry> polygons, boolean inDegrees) {
        return of(polygons, inDegrees).withSnap(snap);
    }

    public int size() {
        return shapes.size();
    }

    public boolean isGeographic() {
        return geographic;
    }

    public Geometry shape(int area) {
        return shapes.get(area).copy();
    }

    public Areas select(int[] areas) {
        return new Areas(Arrays.stream(areas).mapToObj(shapes::get).toList(), geographic, snap, moved);
    }

    /**
     * Returns each area's centroid, computed on the coordinates as they are. That of a curved area may lie outside it.
     */
    public Locations centroids() {
        return locations(shapes.stream()
                .map(shape -> shape.getCentroid().getCoordinate())
                .toList());
    }

    private Locations locations(List<Coordinate> points) {
        double[] x = points.stream()
                .mapToDouble(point -> moved ? Math.IEEEremainder(point.x, 360) : point.x)
                .toArray();
        double[] y = points.stream().mapToDouble(point -> point.y).toArray();
        return geographic ? Locations.geographic(x, y) : Locations.planar(x, y);
    }

    /** Self-crossing rings, which boundary files often have, are mended before any test. */
    private synchronized List<PreparedGeometry> repaired() {
        if (repaired == null) {
            repaired = shapes.stream()
                    .map(shape -> PreparedGeometryFactory.prepare(shape.isValid() ? shape : GeometryFixer.fix(shape)))
                    .toList();
            IntStream.range(0, size())
                    .forEach(area -> index.insert(shapes.get(area).getEnvelopeInternal(), area));
            index.build();
        }
        return repaired;
    }

    private IntStream candidates(Envelope box) {
        List<?> found = index.query(box);
        return found.stream().mapToInt(area -> (Integer) area).sorted();
    }

    /** For each location, the area that holds it, or -1. On a border or in an overlap, the first area wins. See also {@link #withSnap}. */
    public int[] containing(Locations locations) {
        if (locations.isGeographic() != geographic) {
            throw new InputException("The units and the areas are not in the same coordinate system.", "crs");
        }
        return IntStream.range(0, locations.size())
                .map(unit -> holding(locations.x(unit), locations.y(unit)))
                .toArray();
    }

    private int holding(double x, double y) {
        // One file may count longitudes up to 360, and the other from -180.
        List<Coordinate> spellings = geographic
                ? List.of(new Coordinate(x, y), new Coordinate(x >= 180 ? x - 360 : x + 360, y))
                : List.of(new Coordinate(x, y));
        for (Coordinate place : spellings) {
            int area = containing(place);
            if (area >= 0) {
                return area;
            }
        }
        int nearest = -1;
        double least = Math.nextUp(snap);
        for (Coordinate place : snap > 0 ? spellings : List.<Coordinate>of()) {
            Point point = FACTORY.createPoint(place);
            LocalScale scale = LocalScale.at(point, geographic);
            for (int area : candidates(scale.around(point, snap)).toArray()) {
                double distance = scale.apply(shapes.get(area)).distance(scale.apply(point));
                if (distance < least) {
                    least = distance;
                    nearest = area;
                }
            }
        }
        return nearest;
    }

    private int containing(Coordinate place) {
        List<PreparedGeometry> prepared = repaired();
        Point point = FACTORY.createPoint(place);
        return candidates(new Envelope(place))
                .filter(area -> prepared.get(area).intersects(point))
                .findFirst()
                .orElse(-1);
    }

    /**
     * Lays a grid over the areas, and returns the centres that lie in any of them, by rows from the top left.
     *
     * @param cellSize the side of a square cell, in the coordinates' own unit: degrees, if the areas are geographic.
     *     Cell edges lie at multiples of it
     * @throws InputException if no centre lies in an area, or the grid would not fit in memory
     */
    public Locations grid(double cellSize) {
        Require.positive(cellSize, "The cell size");
        Envelope box = new Envelope();
        shapes.forEach(shape -> box.expandToInclude(shape.getEnvelopeInternal()));
        double columns = box.getWidth() / cellSize + 2;
        double rows = box.getHeight() / cellSize + 2;
        Require.memory(
                150 * columns * rows,
                "A grid of about " + Text.rounded(columns * rows) + " cells",
                "use larger cells",
                "cell-size");
        List<Coordinate> centres = new ArrayList<>();
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                Coordinate centre = new Coordinate(
                        (Math.floor(box.getMinX() / cellSize) + column + 0.5) * cellSize,
                        (Math.ceil(box.getMaxY() / cellSize) - row - 0.5) * cellSize);
                if (containing(centre) >= 0) {
                    centres.add(centre);
                }
            }
        }
        if (centres.isEmpty()) {
            throw new InputException(
                    "No cell of size " + Text.rounded(cellSize)
                            + " has its centre inside the boundary. Use smaller cells.",
                    "cell-size");
        }
        return locations(centres);
    }

    /**
     * Returns queen contiguity: areas are neighbours if they touch, if only at a corner, or only a sliver parts them.
     * Pairs that a slightly wider gap parts draw a warning; {@link #withSnap} links them.
     */
    public Neighbours queen() {
        return contiguity(false);
    }

    /**
     * Returns rook contiguity: areas are neighbours if they share a stretch of border, even with a sliver between them.
     */
    public Neighbours rook() {
        return contiguity(true);
    }

    private Neighbours contiguity(boolean needsSide) {
        List<Geometry> mended =
                repaired().stream().map(PreparedGeometry::getGeometry).toList();
        return new Contiguity(mended, geographic, snap, needsSide).find(this::candidates);
    }
}
