package org.quadrat.io.internal.features;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Polygonal;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.internal.InputFiles;

/** Joins a spatial file's attributes to its geometry. */
public final class Features {
    public static final GeometryFactory FACTORY = new GeometryFactory();

    private static final List<String> COORDINATE_NAMES = List.of("x", "y", "lon", "lat");

    private Features() {}

    /** A ring from its points, closed if the file left it open. */
    public static LinearRing ring(Path file, List<Coordinate> points) {
        List<Coordinate> closed = new ArrayList<>(points);
        if (!points.isEmpty() && !points.get(0).equals2D(points.get(points.size() - 1))) {
            closed.add(points.get(0).copy());
        }
        if (closed.size() < 4
                || !closed.stream().allMatch(point -> Math.abs(point.x) < 1e15 && Math.abs(point.y) < 1e15)) {
            throw InputFiles.damaged(file, "a polygon has fewer than three corners, or an impossible one");
        }
        return FACTORY.createLinearRing(closed.toArray(Coordinate[]::new));
    }

    /** All shapes must be single points, or all polygons. */
    public static FileContents of(Table attributes, List<Geometry> shapes, Optional<Crs> crs, List<Notice> notices) {
        boolean polygons = shapes.get(0) instanceof Polygonal;
        for (int row = 0; row < shapes.size(); row++) {
            Geometry shape = shapes.get(row);
            if (!Arrays.stream(shape.getCoordinates())
                    .allMatch(point -> Math.abs(point.x) + Math.abs(point.y) < 1e15)) {
                throw new InputException(attributes.describe(row) + " has a coordinate that is no finite number.");
            }
            if (shape.isEmpty() || (polygons ? !(shape instanceof Polygonal) : shape.getNumPoints() != 1)) {
                throw new InputException(attributes.describe(row) + " has "
                        + (shape.isEmpty() ? "no geometry" : "a " + shape.getGeometryType())
                        + ". Every feature must be a single point, or every one a polygon.");
            }
        }
        boolean degrees = crs.map(Crs::isGeographic).orElse(false) && areDegrees(shapes);
        if (!polygons) {
            return located(
                    attributes,
                    Vectors.of(shapes.size(), row -> shapes.get(row).getCoordinate().x),
                    Vectors.of(shapes.size(), row -> shapes.get(row).getCoordinate().y),
                    crs,
                    notices);
        }
        Areas areas = Areas.of(shapes, degrees);
        Locations centres = areas.centroids();
        FileContents located = located(
                attributes,
                Vectors.of(centres.size(), centres::x),
                Vectors.of(centres.size(), centres::y),
                crs,
                notices);
        boolean stillDegrees = located.crs().map(Crs::isGeographic).orElse(false);
        return new FileContents(
                located.table(),
                Optional.of(stillDegrees == degrees ? areas : Areas.of(shapes, stillDegrees)),
                located.crs(),
                located.notices());
    }

    /** Whether all coordinates lie in the range of longitude and latitude, with a degree to spare for rounding. */
    public static boolean areDegrees(List<Geometry> shapes) {
        Envelope globe = new Envelope(-360, 361, -91, 91);
        return shapes.stream().allMatch(shape -> shape.isEmpty() || globe.covers(shape.getEnvelopeInternal()));
    }

    /** Adds the coordinates as columns. Attributes under such names would be mistaken for them, and are renamed. */
    public static FileContents located(
            Table attributes, double[] eastings, double[] y, Optional<Crs> stated, List<Notice> earlier) {
        // A grid across the 180th meridian may start west of -180.
        boolean startsWest = stated.map(Crs::isGeographic).orElse(false)
                && Arrays.stream(eastings).allMatch(east -> Math.abs(east) <= 360)
                && Arrays.stream(y).allMatch(north -> Math.abs(north) <= 90);
        double[] x = startsWest
                ? Arrays.stream(eastings)
                        .map(east -> east < -180 ? east + 360 : east)
                        .toArray()
                : eastings;
        List<Notice> notices = new ArrayList<>(earlier);
        Optional<Crs> crs = stated;
        if (!IntStream.range(0, x.length).allMatch(i -> Double.isFinite(x[i] + y[i]))) {
            throw new InputException(attributes.source() + " has a coordinate that is no finite number.");
        }
        if (crs.map(Crs::isGeographic).orElse(false)
                && IntStream.range(0, x.length).anyMatch(i -> x[i] < -180 || x[i] > 360 || Math.abs(y[i]) > 90)) {
            notices.add(
                    Notice.warning(
                            attributes.source()
                                    + " should be in degrees, but its coordinates are too large for that. They were read as planar, in an unknown system."));
            crs = Optional.empty();
        }
        boolean degrees = crs.map(Crs::isGeographic).orElse(false);
        Map<String, double[]> wanted = degrees ? new TreeMap<>(Comparator.reverseOrder()) : new TreeMap<>();
        wanted.putAll(Map.of(degrees ? "lon" : "x", x, degrees ? "lat" : "y", y));
        Table table = attributes;
        for (String name : degrees ? COORDINATE_NAMES : COORDINATE_NAMES.subList(0, 2)) {
            for (Column column : attributes.columns()) {
                if (column.name().strip().equalsIgnoreCase(name) && !holds(column, wanted.get(name))) {
                    String free = name + "_attribute";
                    for (int k = 2; table.has(free); k++) {
                        free = name + "_attribute" + k;
                    }
                    table = table.rename(column.name(), free);
                    notices.add(
                            Notice.warning(table.source() + ": coordinates come from the geometry, so the attribute "
                                    + Text.quote(name) + " is called " + Text.quote(free) + "."));
                }
            }
        }
        for (Map.Entry<String, double[]> axis : wanted.entrySet()) {
            table = table.has(axis.getKey()) ? table : table.with(axis.getKey(), axis.getValue());
        }
        return new FileContents(table, Optional.empty(), crs, notices);
    }

    private static boolean holds(Column column, double @Nullable [] values) {
        try {
            double[] own = column.numbers();
            return values != null
                    && IntStream.range(0, own.length)
                            .allMatch(row -> Math.abs(own[row] - values[row]) <= 1e-12 * Math.abs(values[row]));
        } catch (InputException notNumeric) {
            return false;
        }
    }
}
