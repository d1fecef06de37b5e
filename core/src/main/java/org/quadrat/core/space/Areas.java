package org.quadrat.core.space;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
import org.locationtech.jts.operation.distance.IndexedFacetDistance;
import org.locationtech.jts.operation.overlayng.OverlayNG;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** Polygons, such as provinces, in planar coordinates or in degrees. */
public final class Areas {
    /** Gaps and overlaps narrower than this share of the smaller area's width are slivers. */
    private static final double SLIVER = 5e-4;

    /**
     * Two areas that meet only at a corner seem to share a border a few sliver widths long. To count as a side, a
     * shared border must be longer than this many sliver widths.
     */
    private static final double LEAST_SIDE = 12;

    private static final GeometryFactory FACTORY = new GeometryFactory();

    private final List<Geometry> shapes;
    private final boolean geographic;
    private @Nullable List<PreparedGeometry> repaired;
    private final STRtree index = new STRtree();

    private Areas(List<Geometry> shapes, boolean geographic) {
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
        return new Areas(polygons.stream().map(Geometry::copy).toList(), geographic);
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
        return new Areas(Arrays.stream(areas).mapToObj(shapes::get).toList(), geographic);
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
        double[] x = points.stream().mapToDouble(point -> point.x).toArray();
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

    /** For each location, the area that holds it, or -1. On a border or in an overlap, the first area wins. */
    public int[] containing(Locations locations) {
        if (locations.isGeographic() != geographic) {
            throw new InputException("The units and the areas are not in the same coordinate system.", "crs");
        }
        return IntStream.range(0, locations.size())
                .map(unit -> {
                    double x = locations.x(unit);
                    int area = containing(new Coordinate(x, locations.y(unit)));
                    // One file may count longitudes up to 360, and the other from -180.
                    return area >= 0 || !geographic
                            ? area
                            : containing(new Coordinate(x > 180 ? x - 360 : x + 360, locations.y(unit)));
                })
                .toArray();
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
        List<PreparedGeometry> prepared = repaired();
        double[] slivers = Vectors.of(
                size(),
                area -> SLIVER * Math.sqrt(prepared.get(area).getGeometry().getArea()));
        List<IntStream.Builder> links =
                Stream.generate(IntStream::builder).limit(size()).toList();
        for (int a = 0; a < size(); a++) {
            Geometry first = prepared.get(a).getGeometry();
            for (int b : candidates(widened(first, slivers[a])).toArray()) {
                if (b > a
                        && areAdjacent(
                                first, prepared.get(b).getGeometry(), Math.min(slivers[a], slivers[b]), needsSide)) {
                    links.get(a).add(b);
                    links.get(b).add(a);
                }
            }
        }
        return new ListedNeighbours(size(), area -> links.get(area).build());
    }

    private static Envelope widened(Geometry shape, double margin) {
        Envelope box = shape.getEnvelopeInternal();
        box.expandBy(margin);
        return box;
    }

    private static boolean areAdjacent(Geometry first, Geometry second, double sliver, boolean needsSide) {
        if (!(sliver > 0) || !widened(first, sliver).intersects(second.getEnvelopeInternal())) {
            return false;
        }
        if (IndexedFacetDistance.distance(first, second) > sliver) {
            // Their borders stay apart, so they are neighbours only if one lies inside the other.
            return first.intersects(second);
        }
        if (!needsSide) {
            return true;
        }
        Geometry near = OverlayNGRobust.overlay(
                        second.getBoundary(), FACTORY.toGeometry(widened(first, 2 * sliver)), OverlayNG.INTERSECTION)
                .buffer(sliver, 2);
        return OverlayNGRobust.overlay(first.getBoundary(), near, OverlayNG.INTERSECTION)
                                .getLength()
                        > LEAST_SIDE * sliver
                || OverlayNGRobust.overlay(first, second, OverlayNG.INTERSECTION)
                                .getLength()
                        > 2 * LEAST_SIDE * sliver;
    }
}
