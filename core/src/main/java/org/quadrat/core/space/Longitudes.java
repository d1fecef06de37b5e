package org.quadrat.core.space;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.geom.util.AffineTransformation;
import org.locationtech.jts.geom.util.GeometryFixer;
import org.locationtech.jts.operation.overlayng.OverlayNG;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;

/** Keeps together what lies on both sides of the meridian at which a file's longitudes start again. */
@Internal
public final class Longitudes {
    private static final double TURN = 360;

    /** No real border has a straight side this many degrees long, so such a side goes the short way round. */
    private static final double LONGEST_SIDE = 270;

    private Longitudes() {}

    /** The first coordinates; for degrees, moved by whole turns so that they span as little as they can. */
    public static double[] eastings(Locations places) {
        double[] x = Vectors.of(places.size(), places::x);
        if (!places.isGeographic() || Vectors.max(x) - Vectors.min(x) <= TURN / 2) {
            return x;
        }
        double[] shifts = shifts(Arrays.stream(x)
                .mapToObj(east -> new Envelope(east, east, 0, 0))
                .toList());
        return Vectors.of(x.length, unit -> x[unit] + shifts[unit]);
    }

    /**
     * Moves rings by whole turns, in place, so that each ring, each shape and then all shapes together are as narrow
     * as they can be.
     *
     * @return whether any longitude was moved to the east of 180
     */
    public static boolean makeContinuous(List<Geometry> shapes) {
        double east = eastEnd(shapes);
        for (Geometry shape : shapes) {
            if (shape.getEnvelopeInternal().getWidth() > TURN / 2) {
                List<Geometry> parts = parts(shape);
                parts.forEach(part -> unwrap((Polygon) part));
                gather(parts);
                shape.geometryChanged();
            }
        }
        gather(shapes);
        // What is left west of -180 spans that meridian, and is counted from its other side.
        shapes.stream()
                .filter(shape -> shape.getEnvelopeInternal().getMinX() < -180.001)
                .forEach(shape -> move(shape, TURN));
        return east <= 180.001 && eastEnd(shapes) > east;
    }

    private static double eastEnd(List<Geometry> shapes) {
        return shapes.stream()
                .mapToDouble(shape -> shape.getEnvelopeInternal().getMaxX())
                .max()
                .orElse(0);
    }

    private static List<Geometry> parts(Geometry shape) {
        return IntStream.range(0, shape.getNumGeometries())
                .mapToObj(shape::getGeometryN)
                .filter(part -> !part.isEmpty())
                .toList();
    }

    private static void unwrap(Polygon polygon) {
        unwrap(polygon.getExteriorRing());
        Envelope shell = polygon.getExteriorRing().getEnvelopeInternal();
        for (int k = 0; k < polygon.getNumInteriorRing(); k++) {
            LinearRing hole = polygon.getInteriorRingN(k);
            if (!hole.isEmpty()) {
                unwrap(hole);
                move(
                        hole,
                        TURN
                                * Math.rint((shell.centre().x
                                                - hole.getEnvelopeInternal().centre().x)
                                        / TURN));
            }
        }
        polygon.geometryChanged();
    }

    /** A ring that goes round a pole, or is a box around the whole world, stays as it is. */
    private static void unwrap(LinearRing ring) {
        Coordinate[] points = ring.getCoordinates();
        double[] x = new double[points.length];
        double shift = 0;
        x[0] = points[0].x;
        for (int k = 1; k < points.length; k++) {
            double side = points[k].x - points[k - 1].x;
            shift -= Math.abs(side) > LONGEST_SIDE ? Math.copySign(TURN, side) : 0;
            x[k] = points[k].x + shift;
        }
        double width = Vectors.max(x) - Vectors.min(x);
        if (shift == 0 && width > 1e-6 && width < TURN) {
            for (int k = 0; k < points.length; k++) {
                ring.getCoordinateSequence().setOrdinate(k, 0, x[k]);
            }
            ring.geometryChanged();
        }
    }

    private static void gather(List<Geometry> shapes) {
        double[] shifts =
                shifts(shapes.stream().map(Geometry::getEnvelopeInternal).toList());
        IntStream.range(0, shifts.length).filter(k -> shifts[k] != 0).forEach(k -> move(shapes.get(k), shifts[k]));
    }

    /** Finds the widest stretch of longitudes that no box covers, and makes that the outside. */
    private static double[] shifts(List<Envelope> boxes) {
        double[] none = new double[boxes.size()];
        List<Envelope> sorted = boxes.stream()
                .sorted(Comparator.comparingDouble(Envelope::getMinX))
                .toList();
        if (sorted.size() < 2) {
            return none;
        }
        double reach = sorted.get(0).getMaxX();
        double widest = 0;
        double gapStart = 0;
        for (Envelope box : sorted) {
            if (box.getMinX() - reach > widest) {
                widest = box.getMinX() - reach;
                gapStart = reach;
            }
            reach = Math.max(reach, box.getMaxX());
        }
        // The margin keeps a regular grid around the whole world where it is.
        if (widest <= Math.max(0, sorted.get(0).getMinX() + TURN - reach) + 1e-3) {
            return none;
        }
        // Longitudes must stay between -180 and 360, which decides which side moves.
        double split = gapStart + widest / 2;
        if (gapStart <= 0) {
            return Vectors.of(boxes.size(), k -> boxes.get(k).getMinX() < split ? TURN : 0);
        }
        return gapStart + widest >= TURN / 2
                ? Vectors.of(boxes.size(), k -> boxes.get(k).getMinX() > split ? -TURN : 0)
                : none;
    }

    /** Moves a shape east, in place. */
    public static void move(Geometry shape, double degrees) {
        shape.apply(AffineTransformation.translationInstance(degrees, 0));
    }

    /** Polygons with longitudes from -180 to 180, as GeoJSON wants them. One that spans 180 is cut there. */
    public static Geometry cut(Geometry shape) {
        if (shape.getEnvelopeInternal().getMaxX() <= 180.000001) {
            return shape;
        }
        Geometry whole = shape.isValid() ? shape : GeometryFixer.fix(shape);
        List<Polygon> pieces = new ArrayList<>();
        for (int turns = 0; turns < 2; turns++) {
            Envelope side = new Envelope(turns * TURN - 180, turns * TURN + 180, -91, 91);
            Geometry piece = OverlayNGRobust.overlay(whole, shape.getFactory().toGeometry(side), OverlayNG.INTERSECTION)
                    .copy();
            move(piece, -turns * TURN);
            parts(piece).stream()
                    .filter(Polygon.class::isInstance)
                    .map(Polygon.class::cast)
                    .forEach(pieces::add);
        }

        return pieces.isEmpty() ? shape : shape.getFactory().createMultiPolygon(pieces.toArray(Polygon[]::new));
    }
}
