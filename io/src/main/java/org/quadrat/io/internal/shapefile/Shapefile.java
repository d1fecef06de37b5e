package org.quadrat.io.internal.shapefile;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.binary.Bytes;
import org.quadrat.io.internal.binary.StoredText;
import org.quadrat.io.internal.features.Features;
import org.quadrat.io.internal.rows.Rows;

/** Reads a shapefile of points or polygons, with its .dbf, and its .prj and .cpg if it has them. */
public final class Shapefile {
    private static final int HEADER_BYTES = 100;
    private static final int POINT = 1;
    private static final int POLYGON = 5;
    private static final int MULTIPOINT = 8;

    /** Code pages by the language byte of a .dbf. The Western ones are often wrong, and are left to detection. */
    private static final Map<Integer, String> LANGUAGES =
            Map.of(0x7e, "1256", 0x7d, "1255", 0xc8, "1250", 0xc9, "1251", 0xca, "1254", 0xcb, "1253");

    private Shapefile() {}

    private static Optional<String> companionText(Path file, String ending) throws IOException {
        Optional<Path> found = InputFiles.companion(file, ending);
        if (found.isEmpty()) {
            return Optional.empty();
        }
        try (InputStream in = Files.newInputStream(found.get())) {
            return Optional.of(new String(in.readNBytes(1 << 16), StandardCharsets.UTF_8)
                            .replace("\uFEFF", "")
                            .strip())
                    .filter(text -> !text.isEmpty());
        }
    }

    public static FileContents read(Path file, ReadOptions options) throws IOException {
        Path attributes = InputFiles.companion(file, "dbf")
                .orElseThrow(
                        () -> new InputException(file + " has no .dbf file beside it, which holds its attributes."));
        List<Geometry> shapes = shapes(file);
        Bytes in = new Bytes(attributes);
        in.skip(4);
        long count = in.unsigned(4);
        long headerBytes = in.unsigned(2);
        long recordBytes = in.unsigned(2);
        in.skip(17);
        String language = LANGUAGES.getOrDefault((int) in.unsigned(1), "");
        in.skip(2);
        in.require(count == shapes.size(), "it has " + count + " records for " + shapes.size() + " shapes");
        StoredText text = new StoredText(
                attributes, StoredText.charset(companionText(file, "cpg").orElse(language)), options);
        List<Field> fields = new ArrayList<>();
        while (in.buffer().position() + 32 < headerBytes
                && in.buffer().hasRemaining()
                && in.buffer().get(in.buffer().position()) != '\r') {
            byte[] description = in.bytes(32);
            fields.add(new Field(
                    text.decode(Arrays.copyOf(description, 11)), (char) description[11], description[16] & 0xff));
        }
        in.require(
                1 + fields.stream().mapToInt(Field::width).sum() == recordBytes,
                "its fields do not add up to a record");
        in.seek(headerBytes);
        Rows rows = Rows.whole(file).start(fields.stream().map(Field::name).toList(), DecimalMark.PROBABLY_POINT);
        List<Geometry> kept = new ArrayList<>();
        for (Geometry shape : shapes) {
            boolean deleted = in.unsigned(1) == '*';
            List<String> cells = fields.stream()
                    .map(field -> field.cell(text.decode(in.bytes(field.width))))
                    .toList();
            if (!deleted) {
                rows.add(0, cells);
                kept.add(shape);
            }
        }
        List<Notice> notices = new ArrayList<>(text.notices());
        if (kept.size() < shapes.size()) {
            notices.add(Notice.warning(file + ": skipped " + Text.count((long) shapes.size() - kept.size(), "record")
                    + " marked as deleted."));
        }
        return Features.of(
                rows.finish(),
                kept,
                companionText(file, "prj")
                        .filter(system -> !system.startsWith("LOCAL_CS"))
                        .map(Crs::parse),
                notices);
    }

    private record Field(String name, char type, int width) {
        String cell(String stored) {
            String value = stored.strip();
            if (type == 'L') {
                return value.matches("[TtYy]") ? "1" : value.matches("[FfNn]") ? "0" : "";
            }
            // Numbers are padded with zeros after the point; a missing one is filled with stars.
            return type == 'N' || type == 'F'
                    ? value.replaceFirst("^\\*+$", "").replaceFirst("^(-?\\d+)(?:\\.0*|(\\.\\d*[1-9])0*)$", "$1$2")
                    : stored;
        }
    }

    private static List<Geometry> shapes(Path file) throws IOException {
        Bytes in = new Bytes(file);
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
