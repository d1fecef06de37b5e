package org.quadrat.kriging.prediction;

import java.util.ArrayList;
import java.util.List;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateFilter;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.Location;
import org.locationtech.jts.geom.util.GeometryFixer;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;

/**
 * Represents a polygon by the centres of the square cells that start at the south-west corner of its bounding box, as
 * gstat does. In degrees the cells are laid out in a cylindrical equal-area projection, so that each point stands for
 * the same area.
 */
final class PolygonGrid {
    private static final double MOST_CELLS = 5e7;

    private PolygonGrid() {}

    /**
     * Returns about as many points as are wanted, and at least half as many.
     *
     * @param name what a message calls the polygon
     */
    static Locations of(Geometry polygon, boolean geographic, int wanted, String name) {
        Geometry shape = polygon.isValid() ? polygon.copy() : GeometryFixer.fix(polygon);
        if (!(shape.getArea() > 0)) {
            throw new InputException(name + ": the polygon has no area. Mend it, or leave it out.");
        }
        double squeeze =
                Vectors.square(Math.cos(Math.toRadians(shape.getCentroid().getY())));
        if (geographic) {
            shape.apply(
                    (CoordinateFilter) point -> point.y = Math.toDegrees(Math.sin(Math.toRadians(point.y))) / squeeze);
            shape.geometryChanged();
        }
        double box = shape.getEnvelopeInternal().getArea();
        List<Coordinate> inside = List.of();
        // A narrow polygon can fall between the rows of a grid, which is then made finer.
        for (double cells = Math.rint(wanted * box / shape.getArea()); 2 * inside.size() < wanted; cells *= 2) {
            inside = centres(shape, Math.sqrt(box / cells), name);
        }
        double[] x = inside.stream().mapToDouble(point -> point.x).toArray();
        double[] y = inside.stream().mapToDouble(point -> point.y).toArray();
        return geographic
                ? Locations.geographic(
                        x, Vectors.of(y.length, k -> Math.toDegrees(Math.asin(Math.toRadians(y[k] * squeeze)))))
                : Locations.planar(x, y);
    }

    /** Each part is searched within its own bounding box, since islands may lie far apart. */
    private static List<Coordinate> centres(Geometry shape, double cell, String name) {
        Envelope whole = shape.getEnvelopeInternal();
        List<Coordinate> inside = new ArrayList<>();
        for (int k = 0; k < shape.getNumGeometries(); k++) {
            Envelope box = shape.getGeometryN(k).getEnvelopeInternal();
            if ((box.getWidth() / cell + 1) * (box.getHeight() / cell + 1) > MOST_CELLS) {
                throw new InputException(
                        name + ": the polygon is too narrow to lay a grid in. If it is a sliver, leave it out.");
            }
            var locator = new IndexedPointInAreaLocator(shape.getGeometryN(k));
            double west = whole.getMinX() + (Math.floor((box.getMinX() - whole.getMinX()) / cell) + 0.5) * cell;
            double south = whole.getMinY() + (Math.floor((box.getMinY() - whole.getMinY()) / cell) + 0.5) * cell;
            for (int row = 0; south + row * cell <= box.getMaxY(); row++) {
                for (int column = 0; west + column * cell <= box.getMaxX(); column++) {
                    Coordinate centre = new Coordinate(west + column * cell, south + row * cell);
                    if (locator.locate(centre) != Location.EXTERIOR) {
                        inside.add(centre);
                    }
                }
            }
        }
        return inside;
    }
}
