package org.quadrat.io.internal.geopackage;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKBReader;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.binary.DatabaseCells;
import org.quadrat.io.internal.crs.EpsgRegister;
import org.quadrat.io.internal.crs.WellKnownText;
import org.quadrat.io.internal.features.Features;
import org.quadrat.io.internal.rows.TypedColumn;
import org.sqlite.SQLiteErrorCode;

/** Reads a GeoPackage layer of points or polygons, or one of its plain tables. */
public final class GeoPackageReader {
    /** The sizes of the envelope that may follow a geometry's header, by its code. */
    private static final int[] ENVELOPE_BYTES = {0, 32, 48, 48, 64, 0, 0, 0};

    /** A plain table has no geometry column. The code is EPSG's, or 0. */
    private record Layer(String table, String geometryColumn, int code, String definition) {
        /** A code that is newer than Quadrat's register leaves the layer's own description. */
        Optional<Crs> crs(List<Geometry> shapes, Consumer<Notice> told) {
            boolean described = definition.matches("(?s)(PROJ|GEO|COMP).*") && !definition.contains("Undefined");
            if (code > 0 && (EpsgRegister.knows(code) || !described)) {
                return Optional.of(Crs.statedAs("EPSG:" + code, Features.areDegrees(shapes), told));
            }
            return Optional.of(definition)
                    .filter(text -> described)
                    .map(text -> code > 0
                            ? new Crs(code, text, WellKnownText.parse(text).isGeographic())
                            : Crs.parse(text));
        }
    }

    private GeoPackageReader() {}

    public static FileContents read(Path file, ReadOptions options) throws IOException {
        try (Connection connection = GeoPackage.connect(file, true);
                Statement statement = connection.createStatement()) {
            List<Layer> layers = layers(file, statement);
            return options.readOneOf(
                    file,
                    layers.stream().map(Layer::table).toList(),
                    layer -> read(file, statement, layers.get(layer), options));
        } catch (SQLException failure) {
            throw refusal(file, failure);
        }
    }

    private static InputException refusal(Path file, SQLException failure) {
        return failure.getErrorCode() == SQLiteErrorCode.SQLITE_CORRUPT.code
                ? InputFiles.damaged(file, "its database is malformed")
                : InputFiles.unreadable(file, String.valueOf(failure.getMessage()));
    }

    private static FileContents read(Path file, Statement statement, Layer layer, ReadOptions options) {
        try (ResultSet result = statement.executeQuery("SELECT * FROM " + TypedColumn.quoted(layer.table))) {
            int geometry = layer.geometryColumn.isEmpty() ? 0 : result.findColumn(layer.geometryColumn);
            int[] columns = IntStream.rangeClosed(1, result.getMetaData().getColumnCount())
                    .filter(c -> c != geometry)
                    .toArray();
            List<String> names = new ArrayList<>();
            for (int c : columns) {
                names.add(result.getMetaData().getColumnLabel(c));
            }
            Rows rows = Rows.whole(file).start(names, DecimalMark.PROBABLY_POINT);
            DatabaseCells cells = new DatabaseCells(file, names, options);
            List<Geometry> shapes = new ArrayList<>();
            String[] row = new String[columns.length];
            while (result.next()) {
                for (int c = 0; c < row.length; c++) {
                    row[c] = cells.cell(c, result.getObject(columns[c]));
                }
                rows.add(0, Arrays.asList(row));
                if (geometry > 0) {
                    shapes.add(geometry(result.getBytes(geometry)));
                }
            }
            List<Notice> notices = cells.notices();
            return geometry > 0
                    ? Features.of(rows.finish(), shapes, layer.crs(shapes, notices::add), notices)
                    : new FileContents(rows.finish(), notices);
        } catch (SQLException failure) {
            throw refusal(file, failure);
        } catch (ParseException failure) {
            if (String.valueOf(failure.getMessage()).startsWith("Unknown WKB type")) {
                throw new InputException(file
                        + " holds curves or surfaces. Make them plain polygons, as with: ogr2ogr -nlt CONVERT_TO_LINEAR plain.gpkg "
                        + file);
            }
            throw InputFiles.unreadable(file, String.valueOf(failure.getMessage()));
        }
    }

    /** Layers come before plain tables. Only real tables count: a view could be a query that never ends. */
    private static List<Layer> layers(Path file, Statement statement) throws SQLException {
        Set<String> tables = new HashSet<>();
        try (ResultSet result = statement.executeQuery("SELECT lower(name) FROM sqlite_master WHERE type = 'table'")) {
            while (result.next()) {
                tables.add(result.getString(1));
            }
        }
        if (!tables.containsAll(List.of("gpkg_contents", "gpkg_spatial_ref_sys"))) {
            throw new InputException(file
                    + (tables.containsAll(List.of("cases", "meta"))
                            ? " is a CSPro database. Export its cases from CSPro as text, or to Stata or SPSS."
                            : " is an SQLite database, but no GeoPackage. Export its table as CSV."));
        }
        List<Layer> layers = new ArrayList<>();
        String features = """
        SELECT g.table_name, g.column_name, s.organization, s.organization_coordsys_id, s.definition
        FROM gpkg_geometry_columns g JOIN sqlite_master m ON m.name = g.table_name AND m.type = 'table'
        LEFT JOIN gpkg_spatial_ref_sys s USING (srs_id) ORDER BY g.rowid""";
        String plain = """
        SELECT c.table_name, '', '', 0, ''
        FROM gpkg_contents c JOIN sqlite_master m ON m.name = c.table_name AND m.type = 'table'
        WHERE c.data_type IN ('attributes', 'aspatial') AND c.table_name <> 'layer_styles' ORDER BY c.rowid""";
        for (String query : tables.contains("gpkg_geometry_columns") ? List.of(features, plain) : List.of(plain)) {
            try (ResultSet result = statement.executeQuery(query)) {
                while (result.next()) {
                    layers.add(new Layer(
                            result.getString(1),
                            Objects.toString(result.getString(2), ""),
                            "EPSG".equalsIgnoreCase(result.getString(3)) ? result.getInt(4) : 0,
                            Objects.toString(result.getString(5), "")));
                }
            }
        }
        return layers;
    }

    private static Geometry geometry(byte @Nullable [] blob) throws ParseException {
        if (blob == null) {
            return Features.FACTORY.createPoint();
        }
        int start = blob.length < 8 ? Integer.MAX_VALUE : 8 + ENVELOPE_BYTES[(blob[3] >> 1) & 7];
        if (start > blob.length || blob[0] != 'G' || blob[1] != 'P') {
            throw new ParseException("a geometry has no header");
        }
        try {
            return new WKBReader(Features.FACTORY).read(Arrays.copyOfRange(blob, start, blob.length));
        } catch (IllegalArgumentException | StackOverflowError malformed) {
            throw new ParseException("a geometry is malformed");
        }
    }
}
