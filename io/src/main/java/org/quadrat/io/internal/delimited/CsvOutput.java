package org.quadrat.io.internal.delimited;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;

/** Writes delimited text in UTF-8, quoting cells as CSV does. */
public final class CsvOutput {
    private static final int CELLS_A_BLOCK = 30_000;

    private CsvOutput() {}

    public static void write(Table given, Path file, char separator, boolean gzipped, Execution execution)
            throws IOException {
        Table table = given.safeBesidePoints();
        // Formatting numbers is the slow part, so a stretch of rows is formatted in parallel and then written.
        int block = Math.max(1, CELLS_A_BLOCK / Math.max(1, table.columns().size()));
        try (OutputStream bytes = Files.newOutputStream(file);
                Writer out = new BufferedWriter(new OutputStreamWriter(
                        gzipped ? new GZIPOutputStream(bytes, 1 << 16) : bytes, StandardCharsets.UTF_8.newEncoder()))) {
            out.write(csv(separator, Stream.of(table.columnNames())));
            for (int next = 0; next < table.rowCount(); next += 16 * block) {
                int first = next;
                for (String text : execution
                        .silent()
                        .mapBlocks(
                                "",
                                Math.min(16 * block, table.rowCount() - first),
                                block,
                                (start, end) -> csv(
                                        separator,
                                        IntStream.range(first + start, first + end)
                                                .mapToObj(row -> cells(table, row))))) {
                    out.write(text);
                }
            }
        }
    }

    private static List<String> cells(Table table, int row) {
        String[] cells = new String[table.columns().size()];
        for (int column = 0; column < cells.length; column++) {
            cells[column] = table.columns().get(column).text(row);
        }
        return Arrays.asList(cells);
    }

    private static String csv(char separator, Stream<List<String>> rows) {
        StringWriter text = new StringWriter();
        try (CsvWriter writer = CsvWriter.builder()
                .fieldSeparator(separator)
                .lineDelimiter(LineDelimiter.LF)
                .build(text)) {
            rows.forEach(writer::writeRecord);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return text.toString();
    }
}
