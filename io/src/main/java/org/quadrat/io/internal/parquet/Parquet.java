package org.quadrat.io.internal.parquet;

import java.io.IOException;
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
import org.quadrat.core.internal.StoredValues;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.rows.Rows;
import org.quadrat.io.internal.rows.TypedColumn;

/** Reads and writes Parquet through an in-memory DuckDB, which is not allowed to fetch extensions. */
public final class Parquet {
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

    public static FileContents read(Path file, Rows rows) {
        // DuckDB would take these characters in a name for a pattern.
        String name = file.toAbsolutePath().toString().replaceAll("[\\[*?]", "[$0]");
        try (Connection connection = connect();
                PreparedStatement size = connection.prepareStatement("SELECT num_rows FROM parquet_file_metadata(?)");
                PreparedStatement query =
                        connection.prepareStatement("SELECT * FROM read_parquet(?, hive_partitioning = false)")) {
            size.setString(1, name);
            try (ResultSet result = size.executeQuery()) {
                Limits.requirePlausible(file, result.next() ? result.getDouble(1) : 0, 1);
            }
            query.setString(1, name);
            try (ResultSet result = query.executeQuery()) {
                copy(result, rows);
            }
        } catch (SQLException unreadable) {
            throw InputFiles.damaged(
                    file,
                    String.valueOf(unreadable.getMessage()).lines().findFirst().orElse(""));
        }
        return new FileContents(rows.finish(), List.of());
    }

    private static void copy(ResultSet result, Rows rows) throws SQLException {
        int count = result.getMetaData().getColumnCount();
        List<String> names = new ArrayList<>();
        for (int c = 1; c <= count; c++) {
            names.add(result.getMetaData().getColumnLabel(c));
        }
        rows.start(names, DecimalMark.PROBABLY_POINT);
        String[] cells = new String[names.size()];
        while (result.next()) {
            for (int c = 1; c <= count; c++) {
                cells[c - 1] = StoredValues.cell(result.getObject(c));
            }
            rows.add(0, Arrays.asList(cells));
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
