package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.Optional;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.quadrat.core.InputException;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;

class OtherFormatsTest {
    @TempDir
    Path folder;

    private static void assertNamed(Path file, String... words) {
        assertThatThrownBy(() -> Tables.read(file))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(words)
                .hasMessageNotContaining("damaged");
    }

    @Test
    void aFormatThatIsNotReadIsNamedWithAWayToConvertIt() throws IOException {
        Map<String, String> remedyOfStart =
                Map.of("X\n\0\0\0\3", "readRDS", "RDX3\nX\n", "load(", "$FL2 data", "Unpack it");
        for (Map.Entry<String, String> format : remedyOfStart.entrySet()) {
            try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("t")))) {
                out.write(format.getKey().getBytes(StandardCharsets.ISO_8859_1));
            }
            assertNamed(folder.resolve("t"), format.getValue());
        }
        assertNamed(Files.writeString(folder.resolve("t"), "<?xml version='1.0'?>\n<kml xmlns='x'>"), "KML", "ogr2ogr");
        assertNamed(Files.writeString(folder.resolve("t"), "ncols 2\nnrows 1\n"), "ASCII grid", "gdal_translate");
        assertNamed(Read.zip(folder.resolve("t"), Map.of("content.xml", new byte[1])), ".ods", "--convert-to xlsx");
        assertNamed(Read.zip(folder.resolve("t"), Map.of("a.csv", new byte[1])), "'a.csv'", "Unpack it");
    }

    private void change(Path file, String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file);
                Statement statement = connection.createStatement()) {
            statement.executeUpdate(sql);
        }
    }

    @Test
    void aSoundDatabaseIsNeverCalledDamaged() throws IOException, SQLException {
        change(folder.resolve("plain.db"), "CREATE TABLE t (a)");
        assertNamed(folder.resolve("plain.db"), "no GeoPackage");

        Path file = folder.resolve("t.gpkg");
        Tables.writeGeoPackage(
                Table.ofRows("t", 1).with("a", new int[] {7}),
                Shapes.of(Locations.planar(new double[1], new double[1]), Optional.empty()),
                file);
        change(
                file,
                "UPDATE t SET geom = x'4750000000000000' || x'000000000a00000000';"
                        + "CREATE TABLE totals AS SELECT 5 n; INSERT INTO gpkg_contents (table_name, data_type) VALUES ('totals', 'attributes')");
        assertNamed(file, "curves", "CONVERT_TO_LINEAR", "also holds 'totals'");
        assertThat(Read.lines(Tables.read(file, ReadOptions.detect().withSheet("totals"))
                        .table()))
                .containsExactly("n", "5");
    }
}
