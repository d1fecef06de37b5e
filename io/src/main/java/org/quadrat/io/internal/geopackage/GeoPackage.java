package org.quadrat.io.internal.geopackage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.locationtech.jts.io.WKBWriter;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;
import org.quadrat.io.Shapes;
import org.quadrat.io.internal.rows.TypedColumn;
import org.sqlite.SQLiteConfig;

/** Writes a GeoPackage layer of points or polygons. */
public final class GeoPackage {

    private static final int UNKNOWN_PLANAR = -1;
    private static final int OWN_SYSTEM = 100_000;

    private GeoPackage() {}

    static Connection connect(Path file, boolean readOnly) throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(readOnly);
        return config.createConnection("jdbc:sqlite:" + file.toAbsolutePath().toUri());
    }

    public static void write(Table table, Shapes shapes, Path file) throws IOException {
        List<TypedColumn> columns = TypedColumn.of(table, "fid", "geom");
        String layer = String.valueOf(file.getFileName()).replaceFirst("\\..*", "");
        try (Connection connection = connect(file, false)) {
            connection.setAutoCommit(false);
            int system = describe(connection, layer, shapes, columns);
            try (PreparedStatement insert = connection.prepareStatement("INSERT INTO " + TypedColumn.quoted(layer)
                    + " VALUES (NULL, ?" + ", ?".repeat(columns.size()) + ")")) {
                for (int row = 0; row < table.rowCount(); row++) {
                    byte[] shape = new WKBWriter().write(shapes.get(row));
                    insert.setBytes(
                            1,
                            ByteBuffer.allocate(8 + shape.length)
                                    .put(new byte[] {'G', 'P', 0, 0})
                                    .putInt(system)
                                    .put(shape)
                                    .array());
                    for (int c = 0; c < columns.size(); c++) {
                        insert.setObject(c + 2, columns.get(c).value(row));
                    }
                    insert.executeUpdate();
                }
            }
            connection.commit();
        } catch (SQLException failure) {
            throw new IOException(failure.getMessage(), failure);
        }
    }

    /** Makes the tables that the standard requires, and the layer's. Returns the number of its coordinate system. */
    private static int describe(Connection connection, String layer, Shapes shapes, List<TypedColumn> columns)
            throws SQLException {
        int code = shapes.crs().map(crs -> crs.epsg().orElse(0)).orElse(0);
        Optional<String> text = shapes.crs().flatMap(Crs::wellKnownText);
        int system = code > 0 ? code : text.isPresent() ? OWN_SYSTEM : UNKNOWN_PLANAR;
        String type = shapes.arePolygons() ? "MULTIPOLYGON" : "POINT";
        try (Statement statement = connection.createStatement()) {
            statement.executeUpdate("""
                    PRAGMA application_id = 1196444487; PRAGMA user_version = 10200;
                    CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER PRIMARY KEY, organization TEXT NOT NULL,
                        organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
                    INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
                        ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL), ('WGS 84', 4326, 'EPSG', 4326,
                        'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]', NULL);
                    CREATE TABLE gpkg_contents (table_name TEXT PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
                        last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')),
                        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER);
                    CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL, column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
                        srs_id INTEGER NOT NULL, z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));""");
            statement.executeUpdate("CREATE TABLE " + TypedColumn.quoted(layer)
                    + " (fid INTEGER PRIMARY KEY AUTOINCREMENT, geom " + type
                    + columns.stream().map(column -> ", " + column.definition()).collect(Collectors.joining()) + ")");
        }
        insert(
                connection,
                "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)",
                shapes.crs().map(Crs::toString).orElse(""),
                system,
                code > 0 ? "EPSG" : "NONE",
                system,
                text.orElse("undefined"));
        insert(
                connection,
                "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) VALUES (?, 'features', ?, ?)",
                layer,
                layer,
                system);
        insert(connection, "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", layer, type, system);
        return system;
    }

    private static void insert(Connection connection, String sql, Object... values) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            for (int k = 0; k < values.length; k++) {
                statement.setObject(k + 1, values[k]);
            }
            statement.executeUpdate();
        }
    }
}
