package org.quadrat.bench;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes a made-up public sample of a census as Parquet, with whole weights and 80 successive-difference replicates. */
public final class CensusSample {
    private CensusSample() {}

    /** Takes the file and its number of rows. */
    public static void main(String[] arguments) throws SQLException {
        String replicates = IntStream.rangeClosed(1, 80)
                .mapToObj(r -> "round(weight * [0.3, 1, 1, 1.7][1 + (hash(i, " + r + ") % 4)::INT])::INT AS rw" + r)
                .collect(Collectors.joining(", "));
        try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = connection.createStatement()) {
            statement.execute(
                    "COPY (SELECT (hash(i, 'state') % 50)::INT AS state, (hash(i, 'income') % 90000)::INT AS income,"
                            + " 20 + (hash(i) % 180)::INT AS weight, " + replicates + " FROM range("
                            + Integer.parseInt(arguments[1])
                            + ") AS units(i)) TO '" + arguments[0].replace("'", "''") + "' (FORMAT parquet)");
        }
    }
}
