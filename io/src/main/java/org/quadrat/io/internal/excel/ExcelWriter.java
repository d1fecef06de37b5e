package org.quadrat.io.internal.excel;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.rows.TypedColumn;

/** Writes a table as an .xlsx workbook of one sheet. */
public final class ExcelWriter {
    private static final int MOST_ROWS = 1_048_575;

    private ExcelWriter() {}

    public static void write(Table table, Path file) throws IOException {
        if (table.rowCount() > MOST_ROWS || table.columns().size() > Book.MOST_COLUMNS) {
            throw new InputException(
                    "A table of " + Text.count(table.rowCount(), "row") + " and "
                            + Text.count(table.columns().size(), "column")
                            + " does not fit in an Excel sheet. Use Parquet.",
                    "format");
        }
        List<TypedColumn> columns = TypedColumn.of(table).stream()
                .map(TypedColumn::withMissingCodesAsGaps)
                .toList();
        try (OutputStream out = Files.newOutputStream(file);
                Workbook workbook = new Workbook(out, "Quadrat", "1.0")) {
            Worksheet sheet = workbook.newWorksheet("results");
            IntStream.range(0, columns.size())
                    .forEach(
                            c -> sheet.value(0, c, Escapes.encode(columns.get(c).name())));
            for (int row = 0; row < table.rowCount(); row++) {
                for (int c = 0; c < columns.size(); c++) {
                    Object value = columns.get(c).value(row);
                    if (value instanceof Number number) {
                        sheet.value(row + 1, c, number);
                    } else if (value != null) {
                        sheet.value(row + 1, c, Escapes.encode(value.toString()));
                    }
                }
                if (row % 10_000 == 9_999) {
                    sheet.flush();
                }
            }
        }
    }
}
