package org.quadrat.io.internal.geojson;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import com.google.gson.stream.JsonWriter;
import com.google.gson.stream.MalformedJsonException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Point;
import org.locationtech.jts.geom.Polygon;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.Shapes;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.TextFile;
import org.quadrat.io.internal.features.Features;
import org.quadrat.io.internal.rows.LostDigits;
import org.quadrat.io.internal.rows.TypedColumn;

/** Reads and writes GeoJSON points and polygons. Coordinates are degrees unless an old-style {@code crs} says otherwise. */
public final class GeoJson {
    private final Path file;
    private final List<Geometry> shapes = new ArrayList<>();
    private final List<Map<String, String>> properties = new ArrayList<>();
    private final Map<String, Integer> columnOfName = new LinkedHashMap<>();
    private final LostDigits digits = new LostDigits();
    private double bytes;

    private GeoJson(Path file) {
        this.file = file;
    }

    public static FileContents read(Path file, ReadOptions options) throws IOException {
        GeoJson features = new GeoJson(file);
        TextFile text = new TextFile(file, options.encoding());
        Optional<String> system;
        try (JsonReader reader = new JsonReader(text.open())) {
            reader.setNestingLimit(Limits.DEEPEST_JSON);
            system = features.readDocument(reader);
        } catch (InputException refusal) {
            throw refusal;
        } catch (JsonParseException
                | IllegalStateException
                | IllegalArgumentException
                | UnsupportedOperationException
                | IndexOutOfBoundsException malformed) {
            throw InputFiles.unreadable(file, "feature " + (features.shapes.size() + 1) + " is not valid GeoJSON");
        }
        List<String> columns = List.copyOf(features.columnOfName.keySet());
        Table table = Table.ofRows(file.toString(), features.shapes.size());
        if (!columns.isEmpty() || features.shapes.isEmpty()) {
            Rows rows = Rows.whole(file).start(columns.isEmpty() ? List.of("") : columns, DecimalMark.PROBABLY_POINT);
            features.properties.forEach(row -> rows.add(
                    0, columns.stream().map(name -> row.getOrDefault(name, "")).toList()));
            table = rows.finish();
        }
        List<Notice> notices = new ArrayList<>(text.notices());
        notices.addAll(features.digits.notices(file, columns));
        Crs crs = system.map(name -> Crs.statedAs(name, Features.areDegrees(features.shapes), notices::add))
                .orElse(Crs.WGS84);
        return Features.of(table, features.shapes, Optional.of(crs), notices);
    }

    /** Features are read one at a time; the document's other members are small. */
    private Optional<String> readDocument(JsonReader reader) throws IOException {
        JsonObject rest = new JsonObject();
        reader.beginObject();
        while (reader.hasNext()) {
            String name = reader.nextName();
            if (name.equals("features")) {
                reader.beginArray();
                while (reader.hasNext()) {
                    add(JsonParser.parseReader(reader).getAsJsonObject());
                }
                reader.endArray();
            } else {
                rest.add(name, JsonParser.parseReader(reader));
            }
        }
        reader.endObject();
        if (!isAtEnd(reader)) {
            throw new InputException(
                    file + " goes on after its first JSON object. Save its features as one FeatureCollection.");
        }
        String type = rest.has("type") ? rest.get("type").getAsString() : "";
        if (type.equals("Feature")) {
            add(rest);
        } else if (rest.has("coordinates")) {
            shapes.add(geometry(rest));
        } else if (!type.equals("FeatureCollection")) {
            throw new InputException(file
                    + (type.equals("Topology")
                            ? " is TopoJSON. Convert it, as with: ogr2ogr areas.gpkg " + file
                            : " is JSON, but no GeoJSON. Save its table as CSV."));
        }
        return object(rest, "crs")
                .flatMap(crs -> object(crs, "properties"))
                .filter(crs -> crs.has("name"))
                .map(crs -> crs.get("name").getAsString());
    }

    private static boolean isAtEnd(JsonReader reader) throws IOException {
        try {
            return reader.peek() == JsonToken.END_DOCUMENT;
        } catch (MalformedJsonException more) {
            return false;
        }
    }

    private static Optional<JsonObject> object(JsonObject parent, String name) {
        return Optional.ofNullable(parent.get(name))
                .filter(element -> !element.isJsonNull())
                .map(JsonElement::getAsJsonObject);
    }

    private void add(JsonObject feature) {
        Map<String, String> row = new LinkedHashMap<>();
        if (feature.has("id")) {
            row.put("id", cell("id", feature.get("id")));
        }
        object(feature, "properties")
                .ifPresent(all -> all.entrySet()
                        .forEach(entry -> row.put(entry.getKey(), cell(entry.getKey(), entry.getValue()))));
        Geometry shape = object(feature, "geometry").map(this::geometry).orElseGet(Features.FACTORY::createPoint);

        properties.add(row);
        shapes.add(shape);
        bytes += 300 + 150.0 * row.size() + 100.0 * shape.getNumPoints();
        Limits.requireRoom(file, bytes + 10.0 * columnOfName.size() * shapes.size());
    }

    private String cell(String name, JsonElement value) {
        columnOfName.putIfAbsent(name, columnOfName.size());
        if (!value.isJsonPrimitive()) {
            return value.isJsonNull() ? "" : value.toString();
        }
        // Writers give whole numbers a decimal point; as a label, 7.0 must still be 7.
        return value.getAsJsonPrimitive().isBoolean()
                ? StoredValues.cell(value.getAsBoolean())
                : value.getAsJsonPrimitive().isNumber()
                        ? number(columnOfName.getOrDefault(name, 0), value.getAsString())
                        : value.getAsString();
    }

    /** A fraction stays as it was typed, since 1.10 may be a code. */
    private String number(int column, String typed) {
        String tidy = digits.written(column, typed);
        return tidy.contains(".") ? typed : tidy;
    }

    private Geometry geometry(JsonObject geometry) {
        String type = geometry.has("type") ? geometry.get("type").getAsString() : "";
        List<JsonElement> parts = geometry.has("coordinates")
                ? geometry.get("coordinates").getAsJsonArray().asList()
                : List.of();
        return switch (type) {
            case "Point" ->
                parts.isEmpty()
                        ? Features.FACTORY.createPoint()
                        : Features.FACTORY.createPoint(point(geometry.get("coordinates")));
            case "MultiPoint" ->
                Features.FACTORY.createMultiPointFromCoords(
                        parts.stream().map(GeoJson::point).toArray(Coordinate[]::new));
            case "Polygon" -> polygon(parts);
            case "MultiPolygon" ->
                Features.FACTORY.createMultiPolygon(parts.stream()
                        .map(part -> polygon(part.getAsJsonArray().asList()))
                        .toArray(Polygon[]::new));
            default ->
                throw new InputException(file + ", row " + (shapes.size() + 1) + " has a geometry of type "
                        + Text.quote(type) + ". Only points and polygons can be read.");
        };
    }

    private static Coordinate point(JsonElement position) {
        return new Coordinate(
                position.getAsJsonArray().get(0).getAsDouble(),
                position.getAsJsonArray().get(1).getAsDouble());
    }

    private Polygon polygon(List<JsonElement> outlines) {
        List<LinearRing> rings = outlines.stream()
                .map(ring -> Features.ring(
                        file,
                        ring.getAsJsonArray().asList().stream()
                                .map(GeoJson::point)
                                .toList()))
                .toList();
        return Features.FACTORY.createPolygon(
                rings.get(0), rings.stream().skip(1).toArray(LinearRing[]::new));
    }

    public static void write(Table table, Shapes shapes, Path file) throws IOException {
        List<TypedColumn> columns = TypedColumn.of(table);
        try (JsonWriter out = new JsonWriter(Files.newBufferedWriter(file))) {
            out.beginObject()
                    .name("type")
                    .value("FeatureCollection")
                    .name("features")
                    .beginArray();
            for (int row = 0; row < table.rowCount(); row++) {
                out.beginObject()
                        .name("type")
                        .value("Feature")
                        .name("properties")
                        .beginObject();
                for (TypedColumn column : columns) {
                    Object value = column.value(row);
                    out.name(column.name());
                    if (value instanceof Double number) {
                        out.jsonValue(Text.exact(number));
                    } else {
                        out.value((String) value);
                    }
                }
                out.endObject()
                        .name("geometry")
                        .beginObject()
                        .name("type")
                        .value(shapes.arePolygons() ? "MultiPolygon" : "Point")
                        .name("coordinates");
                // The format wants outer rings anticlockwise, which is the reverse of JTS's normal form.
                out.jsonValue(coordinates(shapes.get(row).norm().reverse()))
                        .endObject()
                        .endObject();
            }
            out.endArray().endObject();
        }
    }

    private static String coordinates(Geometry shape) {
        if (shape instanceof Point point) {
            return position(point.getCoordinate());
        }
        Stream<String> parts;
        if (shape instanceof LinearRing) {
            parts = Arrays.stream(shape.getCoordinates()).map(GeoJson::position);
        } else if (shape instanceof Polygon polygon) {
            parts = IntStream.range(-1, polygon.getNumInteriorRing())
                    .mapToObj(k -> coordinates(k < 0 ? polygon.getExteriorRing() : polygon.getInteriorRingN(k)));
        } else {
            parts = IntStream.range(0, shape.getNumGeometries()).mapToObj(k -> coordinates(shape.getGeometryN(k)));
        }
        return parts.collect(Collectors.joining(",", "[", "]"));
    }

    private static String position(Coordinate point) {
        return "[" + Text.exact(point.x) + "," + Text.exact(point.y) + "]";
    }
}
