package org.quadrat.io.internal.shapefile;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.locationtech.jts.algorithm.Orientation;
import org.locationtech.jts.algorithm.PointLocation;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Polygon;
import org.quadrat.core.InputException;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.binary.Bytes;
import org.quadrat.io.internal.features.Features;

/** Reads the points or polygons of a .shp file. */
final class ShapeRecords {
    private static final int HEADER_BYTES = 100;
    private static final int POINT = 1;
    private static final int POLYGON = 5;
    private static final int MULTIPOINT = 8;

    private ShapeRecords() {}

    static List<Geometry> read(Path file, Bytes in) {
        ByteBuffer buffer = in.buffer();
        in.skip(24);
        long length = 2L * Integer.reverseBytes(buffer.getInt());
        in.require(length <= buffer.limit(), "it ends too soon");
        in.seek(HEADER_BYTES);
        List<Geometry> shapes = new ArrayList<>();
        while (buffer.position() < length) {
            in.skip(4);
            long end = in.count(2L * Integer.reverseBytes(buffer.getInt()), 1) + (long) buffer.position();
            shapes.add(shape(file, in));
            in.require(buffer.position() <= end, "a shape is longer than its record");
            in.seek(end);
            Limits.requireRoom(file, 200.0 * shapes.size() + 6.0 * buffer.position());
        }
        return shapes;
    }

    /** Types with heights or measures are 10 or 20 more than the plain ones, and start alike. */
    private static Geometry shape(Path file, Bytes in) {
        ByteBuffer buffer = in.buffer();
        int type = buffer.getInt();
        Supplier<Coordinate> point = () -> new Coordinate(buffer.getDouble(), buffer.getDouble());
        if (type == 0 || (type < 30 && type % 10 == POINT)) {
            return type == 0 ? Features.FACTORY.createPoint() : Features.FACTORY.createPoint(point.get());
        }
        if (type > 30 || (type % 10 != POLYGON && type % 10 != MULTIPOINT)) {
            throw new InputException(file + " holds lines or other shapes. Only points and polygons can be read.");
        }
        in.skip(32);
        int partCount = type % 10 == POLYGON ? in.count(buffer.getInt(), 4) : 0;
        int pointCount = in.count(buffer.getInt(), 16);
        int[] starts = IntStream.rangeClosed(0, partCount)
                .map(part -> part < partCount ? buffer.getInt() : pointCount)
                .toArray();
        List<Coordinate> points =
                IntStream.range(0, pointCount).mapToObj(k -> point.get()).toList();
        if (type % 10 == MULTIPOINT) {
            return Features.FACTORY.createMultiPointFromCoords(points.toArray(Coordinate[]::new));
        }
        in.require(
                IntStream.range(0, partCount).allMatch(part -> starts[part] >= 0 && starts[part] <= starts[part + 1]),
                "a polygon's parts are out of order");
        return polygons(IntStream.range(0, partCount)
                .mapToObj(part -> Features.ring(file, points.subList(starts[part], starts[part + 1])))
                .toList());
    }

    /** Outer rings run clockwise. Any other is a hole in the smallest one around it, or, with none, an outer ring too. */
    private static Geometry polygons(List<LinearRing> rings) {
        Map<Boolean, List<LinearRing>> anticlockwise =
                rings.stream().collect(Collectors.partitioningBy(ring -> Orientation.isCCWArea(ring.getCoordinates())));
        List<List<LinearRing>> parts = anticlockwise.getOrDefault(false, List.of()).stream()
                .<List<LinearRing>>map(shell -> new ArrayList<>(List.of(shell)))
                .collect(Collectors.toCollection(ArrayList::new));
        for (LinearRing hole : anticlockwise.getOrDefault(true, List.of())) {
            parts.stream()
                    .filter(part -> part.get(0).getEnvelopeInternal().covers(hole.getEnvelopeInternal())
                            && PointLocation.isInRing(
                                    hole.getCoordinateN(0), part.get(0).getCoordinates()))
                    .min(Comparator.comparingDouble(
                            part -> part.get(0).getEnvelopeInternal().getArea()))
                    .ifPresentOrElse(part -> part.add(hole), () -> parts.add(new ArrayList<>(List.of(hole))));
        }
        return Features.FACTORY.createMultiPolygon(parts.stream()
                .map(part -> Features.FACTORY.createPolygon(
                        part.get(0), part.stream().skip(1).toArray(LinearRing[]::new)))
                .toArray(Polygon[]::new));
    }
}
