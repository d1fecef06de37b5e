package org.quadrat.io.internal.parquet;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.duckdb.DuckDBAppender;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBDriver;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.binary.DatabaseCells;
import org.quadrat.io.internal.rows.TypedColumn;

/** Reads and writes Parquet through an in-memory DuckDB, which is not allowed to fetch extensions. */
public final class Parquet {
    private static final String SOURCE = "FROM read_parquet(?, hive_partitioning = false)";

    private Parquet() {}

    private static Connection connect() throws SQLException {
        Properties settings = new Properties();
        Map.of(
                        "autoinstall_known_extensions",
                        "false",
                        "autoload_known_extensions",
                        "false",
                        "jdbc_stream_results",
                        "true",
                        "temp_directory",
                        "")
                .forEach(settings::setProperty);
        return new DuckDBDriver().connect("jdbc:duckdb:", settings);
    }

    public static FileContents read(Path file, ReadOptions options, Rows rows) throws IOException {
        requireFooter(file);
        // DuckDB would take these characters in a name for a pattern.
        String name = file.toAbsolutePath().toString().replaceAll("[\\[*?]", "[$0]");
        try (Connection connection = connect();
                PreparedStatement size = connection.prepareStatement("SELECT num_rows FROM parquet_file_metadata(?)");
                PreparedStatement describe = connection.prepareStatement("DESCRIBE SELECT * " + SOURCE)) {
            size.setString(1, name);
            try (ResultSet result = size.executeQuery()) {
                Limits.requirePlausible(file, result.next() ? result.getDouble(1) : 0, 1);
            }
            List<String> names = new ArrayList<>();
            List<String> values = new ArrayList<>();
            describe.setString(1, name);
            try (ResultSet result = describe.executeQuery()) {
                while (result.next()) {
                    names.add(result.getString("column_name"));
                    values.add(value("#" + names.size(), result.getString("column_type")));
                }
            }
            DatabaseCells cells = new DatabaseCells(file, names, options);
            rows.start(names, DecimalMark.PROBABLY_POINT);
            try (PreparedStatement query =
                    connection.prepareStatement("SELECT " + String.join(", ", values) + " " + SOURCE)) {
                query.setString(1, name);
                copy(query, cells, rows);
            }
            return new FileContents(rows.finish(), cells.notices());
        } catch (SQLException unreadable) {
            throw InputFiles.unreadable(file, String.valueOf(unreadable.getMessage()));
        }
    }

    private static void requireFooter(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            in.skipNBytes(Files.size(file) - 4);
            if (!new String(in.readNBytes(4), StandardCharsets.ISO_8859_1).startsWith("PAR")) {
                throw InputFiles.damaged(file, "it lacks its footer");
            }
        }
    }

    /** The SQL that fetches a column. Times come as text, since JDBC would move them into the machine's time zone. */
    private static String value(String column, String type) {
        if (type.matches("TIMESTAMP\\w* WITH TIME ZONE|TIMESTAMPTZ\\w*")) {
            return "replace(CAST(make_timestamp(epoch_us(" + column + ")) AS VARCHAR), ' ', 'T') || 'Z'";
        }
        if (type.matches("TIMESTAMP\\w*")) {
            return "replace(CAST(" + column + " AS VARCHAR), ' ', 'T')";
        }
        return type.matches(
                        "BOOLEAN|FLOAT|DOUBLE|BLOB|VARCHAR|U?(TINYINT|SMALLINT|INTEGER|BIGINT)|DECIMAL\\([\\d,]*\\)")
                ? column
                : "CAST(" + column + " AS VARCHAR)";
    }

    private static void copy(PreparedStatement query, DatabaseCells cells, Rows rows) throws SQLException {
        try (ResultSet result = query.executeQuery()) {
            String[] row = new String[result.getMetaData().getColumnCount()];
            while (result.next()) {
                for (int c = 0; c < row.length; c++) {
                    row[c] = cells.cell(c, result.getObject(c + 1));
                }
                rows.add(0, Arrays.asList(row));
            }
        }
    }

    public static void write(Table table, Path file) throws IOException {
        List<TypedColumn> columns = TypedColumn.of(table);
        try (Connection connection = connect();
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE results ("
                    + columns.stream().map(TypedColumn::definition).collect(Collectors.joining(", ")) + ")");
            try (DuckDBAppender appender =
                    connection.unwrap(DuckDBConnection.class).createAppender("results")) {
                for (int row = 0; row < table.rowCount(); row++) {
                    appender.beginRow();
                    for (TypedColumn column : columns) {
                        append(appender, column.value(row));
                    }
                    appender.endRow();
                }
            }
            statement.execute(
                    "COPY results TO '" + file.toAbsolutePath().toString().replace("'", "''") + "' (FORMAT parquet)");
        } catch (SQLException failure) {
            throw new IOException(failure.getMessage(), failure);
        }
    }

    private static void append(DuckDBAppender appender, @Nullable Object value) throws SQLException {
        if (value == null) {
            appender.appendNull();
        } else if (value instanceof Double number) {
            appender.append(number.doubleValue());
        } else {
            appender.append(value.toString());
        }
    }
}
