package org.quadrat.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.apache.poi.ss.usermodel.Cell;
import org.apache.poi.ss.usermodel.CellStyle;
import org.apache.poi.ss.usermodel.Row;
import org.apache.poi.ss.usermodel.Sheet;
import org.apache.poi.ss.util.CellRangeAddress;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** Makes workbooks from text, in which a slash ends a row and a comma a cell. A number may have {@code ~format} after it. */
final class Workbooks {
    private Workbooks() {}

    private interface Put {
        void cell(int row, int column, Object value, String format);
    }

    private static void fill(String text, Put put) {
        String[] rows = text.split("/", -1);
        for (int row = 0; row < rows.length; row++) {
            String[] cells = rows[row].split(",", -1);
            for (int column = 0; column < cells.length; column++) {
                String[] parts = cells[column].split("~", 2);
                if (!parts[0].isEmpty()) {
                    put.cell(
                            row,
                            column,
                            parts[0].matches("-?[\\d.]+") ? Double.valueOf(parts[0]) : parts[0],
                            parts.length > 1 ? parts[1] : "General");
                }
            }
        }
    }

    /** Writes the format that the file's name says: .xlsx by fastexcel, .xls by POI, and otherwise CSV. */
    static Path write(Path file, String text, String... merged) throws IOException {
        List<CellRangeAddress> ranges =
                Stream.of(merged).map(CellRangeAddress::valueOf).toList();
        if (file.toString().endsWith(".xlsx")) {
            try (OutputStream out = Files.newOutputStream(file);
                    Workbook book = new Workbook(out, "test", "1.0")) {
                Worksheet sheet = book.newWorksheet("data");
                fill(text, (row, column, value, format) -> {
                    if (value instanceof Double number) {
                        sheet.value(row, column, number);
                        sheet.style(row, column).format(format).set();
                    } else {
                        sheet.value(row, column, value.toString());
                    }
                });
                ranges.forEach(range -> sheet.range(
                                range.getFirstRow(), range.getFirstColumn(), range.getLastRow(), range.getLastColumn())
                        .merge());
            }
        } else if (file.toString().endsWith(".xls")) {
            try (OutputStream out = Files.newOutputStream(file);
                    HSSFWorkbook book = new HSSFWorkbook()) {
                Sheet sheet = book.createSheet("data");
                fill(text, (row, column, value, format) -> {
                    Row cells = sheet.getRow(row) == null ? sheet.createRow(row) : sheet.getRow(row);
                    Cell cell = cells.createCell(column);
                    if (value instanceof Double number) {
                        CellStyle style = book.createCellStyle();
                        style.setDataFormat(book.createDataFormat().getFormat(format));
                        cell.setCellStyle(style);
                        cell.setCellValue(number);
                    } else {
                        cell.setCellValue(value.toString());
                    }
                });
                ranges.forEach(sheet::addMergedRegion);
                book.write(out);
            }
        } else {
            Files.writeString(file, text.replace('/', '\n'));
        }
        return file;
    }

    /** The least that a workbook can be: no styles, no shared strings, and no list of its parts. */
    static Path bare(Path file, String settings, String... rowsOfSheets) throws IOException {
        Map<String, byte[]> parts = new HashMap<>();
        StringBuilder sheets = new StringBuilder();
        for (int k = 1; k <= rowsOfSheets.length; k++) {
            sheets.append("<sheet name='s" + k + "' sheetId='" + k + "'/>");
            parts.put(
                    "xl/worksheets/sheet" + k + ".xml",
                    ("<worksheet><sheetData>" + rowsOfSheets[k - 1] + "</sheetData></worksheet>")
                            .getBytes(StandardCharsets.UTF_8));
        }
        parts.put(
                "xl/workbook.xml",
                ("<workbook>" + settings + "<sheets>" + sheets + "</sheets></workbook>")
                        .getBytes(StandardCharsets.UTF_8));
        return Read.zip(file, parts);
    }
}
