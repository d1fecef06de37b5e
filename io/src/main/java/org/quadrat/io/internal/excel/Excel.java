package org.quadrat.io.internal.excel;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.rows.RowCollector;
import org.quadrat.io.internal.rows.Rows;
import org.quadrat.io.internal.rows.TypedColumn;

/** Reads and writes .xlsx workbooks. A formula is read as its last computed value. */
public final class Excel {
    private static final int MOST_ROWS = 1_048_575;
    private static final int MOST_COLUMNS = 16_384;

    private Excel() {}

    public static FileContents read(Path file, ReadOptions options) throws IOException {
        checkArchive(file);
        List<Notice> notices = new ArrayList<>();
        try (ReadableWorkbook workbook = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, false))) {
            List<Sheet> sheets = workbook.getSheets()
                    .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
                    .toList();
            Sheet sheet = sheets.get(
                    options.choose(file, sheets.stream().map(Sheet::getName).toList(), notices));
            List<List<String>> preview;
            try (Stream<Row> rows = sheet.openStream()) {
                preview = rows.map(row -> cells(row, 0))
                        .filter(row -> !RowCollector.isEmpty(row))
                        .limit(RowCollector.PREVIEW_ROWS)
                        .toList();
            }
            int width = preview.stream().mapToInt(List::size).max().orElse(0);
            RowCollector collector = new RowCollector(Rows.whole(file), preview, DecimalMark.PROBABLY_POINT);
            try (Stream<Row> rows = sheet.openStream()) {
                TextNumbers numbers = new TextNumbers(file, options.decimalMark());
                rows.forEach(row -> collector.add(row.getRowNum(), numbers.settle(row, cells(row, width))));
            }
            return collector.finish().withNotices(notices);
        } catch (InputException refusal) {
            throw refusal;
        } catch (RuntimeException unreadable) {
            throw InputFiles.damaged(file, String.valueOf(unreadable.getMessage()));
        }
    }

    /** Inflates everything once, since the sizes that an archive states cannot be trusted. */
    private static void checkArchive(Path file) throws IOException {
        long left = Limits.mostExpandedBytes(file);
        byte[] chunk = new byte[1 << 16];
        try (ZipFile archive = new ZipFile(file.toFile())) {
            if (archive.stream()
                    .noneMatch(entry ->
                            entry.getName().startsWith("xl/") && entry.getName().endsWith(".xml"))) {
                throw new InputException(
                        file + " is an archive, but no Excel workbook. Unpack it, or save the table as .xlsx or CSV.");
            }
            for (ZipEntry entry : archive.stream().toList()) {
                try (InputStream in = archive.getInputStream(entry)) {
                    for (int length = in.read(chunk); length >= 0; length = in.read(chunk)) {
                        left -= length;
                        if (left < 0) {
                            throw Limits.expandsTooFar(file);
                        }
                    }
                }
            }
        }
    }

    /** Up to the last filled cell, but at least the given width. */
    private static List<String> cells(Row row, int width) {
        List<String> cells = new ArrayList<>(IntStream.range(0, Math.max(width, row.getCellCount()))
                .mapToObj(c -> c < row.getCellCount() ? text(row.getCell(c)) : "")
                .toList());
        while (cells.size() > width && cells.get(cells.size() - 1).isBlank()) {
            cells.remove(cells.size() - 1);
        }
        return cells;
    }

    private static String text(@Nullable Cell cell) {
        if (cell == null || cell.getRawValue() == null) {
            return "";
        }
        if (cell.getValue() instanceof BigDecimal number) {
            // A format such as 000 is how a spreadsheet keeps a code's leading zeros.
            String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
            return StoredValues.padded(
                    StoredValues.cell(number.doubleValue()), format.matches("0+") ? format.length() : 0);
        }
        return cell.getType() == CellType.STRING ? cell.getText() : cell.getRawValue();
    }

    public static void write(Table table, Path file) throws IOException {
        if (table.rowCount() > MOST_ROWS || table.columns().size() > MOST_COLUMNS) {
            throw new InputException(
                    "A table of " + Text.count(table.rowCount(), "row") + " and "
                            + Text.count(table.columns().size(), "column")
                            + " does not fit in an Excel sheet. Use Parquet.",
                    "format");
        }
        List<TypedColumn> columns = TypedColumn.of(table);
        try (OutputStream out = Files.newOutputStream(file);
                Workbook workbook = new Workbook(out, "Quadrat", "1.0")) {
            Worksheet sheet = workbook.newWorksheet("results");
            IntStream.range(0, columns.size())
                    .forEach(c -> sheet.value(0, c, columns.get(c).name()));
            for (int row = 0; row < table.rowCount(); row++) {
                for (int c = 0; c < columns.size(); c++) {
                    Object value = columns.get(c).value(row);
                    if (value instanceof Number number) {
                        sheet.value(row + 1, c, number);
                    } else if (value != null) {
                        sheet.value(row + 1, c, value.toString());
                    }
                }
                if (row % 10_000 == 9_999) {
                    sheet.flush();
                }
            }
        }
    }
}
