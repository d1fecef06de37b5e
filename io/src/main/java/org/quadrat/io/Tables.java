package org.quadrat.io;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Table;

/** The one way in and out for tables. */
public final class Tables {
    private Tables() {}

    /** Reads a file, detecting its form. Use {@link #read(Path, ReadOptions)} to hear what was skipped or assumed. */
    public static Table read(Path file) {
        return read(file, ReadOptions.detect()).table();
    }

    /** Reads delimited text, plain or gzipped. A file that cannot be read with certainty is refused. */
    public static Dataset read(Path file, ReadOptions options) {
        InputFiles.requireReadable(file);
        try {
            return DelimitedText.read(file, options);
        } catch (IOException | UncheckedIOException failure) {
            throw new InputException(
                    file + " cannot be read to its end: " + failure.getMessage() + ". It may be damaged or cut short.");
        }
    }

    /** Writes UTF-8 CSV: typed cells as they were typed, and computed numbers at full precision. */
    public static void write(Table table, Path file) throws IOException {
        try (CsvWriter writer =
                CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(file, StandardCharsets.UTF_8)) {
            writer.writeRecord(table.columnNames());
            String[] cells = new String[table.columns().size()];
            for (int row = 0; row < table.rowCount(); row++) {
                for (int column = 0; column < cells.length; column++) {
                    cells[column] = table.columns().get(column).text(row);
                }
                writer.writeRecord(cells);
            }
        } catch (UncheckedIOException failure) {
            throw failure.getCause();
        }
    }
}
