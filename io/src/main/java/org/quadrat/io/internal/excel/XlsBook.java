package org.quadrat.io.internal.excel;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.poi.EncryptedDocumentException;
import org.apache.poi.OldFileFormatException;
import org.apache.poi.hssf.usermodel.HSSFSheet;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.apache.poi.poifs.filesystem.POIFSFileSystem;
import org.apache.poi.ss.usermodel.BuiltinFormats;
import org.apache.poi.ss.usermodel.Cell;
import org.apache.poi.ss.usermodel.CellStyle;
import org.apache.poi.ss.usermodel.CellType;
import org.apache.poi.ss.usermodel.FormulaError;
import org.apache.poi.ss.usermodel.Row;
import org.apache.poi.ss.usermodel.SheetVisibility;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Limits;

/** An {@code .xls} workbook of Excel 97 to 2003, through Apache POI. */
final class XlsBook implements Book {
    /** What POI needs in memory for each byte of the file. */
    private static final int BYTES_A_BYTE = 15;

    private final Path file;
    private final HSSFWorkbook workbook;
    private final List<HSSFSheet> visible;
    private final Map<Short, CellFormat> formats = new HashMap<>();

    XlsBook(Path file) throws IOException {
        this.file = file;
        Limits.requireRoom(file, (double) BYTES_A_BYTE * Files.size(file));
        try (POIFSFileSystem container = new POIFSFileSystem(file.toFile(), true)) {
            if (container.getRoot().hasEntryCaseInsensitive("EncryptedPackage")) {
                throw new EncryptedDocumentException("");
            }
            if (Stream.of("Workbook", "Book").noneMatch(container.getRoot()::hasEntryCaseInsensitive)) {
                throw new InputException(
                        file + " is an Office document, but no workbook. Copy its table into a spreadsheet.");
            }
            HSSFWorkbook read = new HSSFWorkbook(container, false);
            workbook = read;
            visible = IntStream.range(0, read.getNumberOfSheets())
                    .filter(sheet -> read.getSheetVisibility(sheet) == SheetVisibility.VISIBLE)
                    .mapToObj(read::getSheetAt)
                    .toList();
        } catch (EncryptedDocumentException locked) {
            throw new InputException(file + " is protected by a password. Save it without one.");
        } catch (OldFileFormatException old) {
            throw new InputException(file + " is a workbook from before Excel 97. Save it as .xlsx.");
        } catch (RuntimeException failure) {
            throw refusal(file, failure);
        }
    }

    private static InputException refusal(Path file, RuntimeException failure) {
        return failure instanceof InputException refusal
                ? refusal
                : InputFiles.unreadable(file, "its records are not laid out as expected");
    }

    @Override
    public List<String> sheets() {
        return visible.stream().map(HSSFSheet::getSheetName).toList();
    }

    @Override
    public List<Range> mergedCells(int sheet) {
        return visible.get(sheet).getMergedRegions().stream()
                .map(range -> new Range(
                        range.getFirstRow() + 1, range.getLastRow() + 1, range.getFirstColumn(), range.getLastColumn()))
                .toList();
    }

    @Override
    public void rows(int sheet, RowVisitor visitor) {
        for (Row row : visible.get(sheet)) {
            if (!visitor.visit(row.getRowNum() + 1, cells(row))) {
                return;
            }
        }
    }

    private List<Cell> cells(Row row) {
        List<Cell> cells = new ArrayList<>();
        try {
            for (var cell : row) {
                boolean formula = cell.getCellType() == CellType.FORMULA;
                CellType type = formula ? cell.getCachedFormulaResultType() : cell.getCellType();
                String text = switch (type) {
                    case NUMERIC -> StoredValues.cell(cell.getNumericCellValue());
                    case STRING -> cell.getStringCellValue();
                    case BOOLEAN -> StoredValues.cell(cell.getBooleanCellValue());
                    case ERROR -> FormulaError.forInt(cell.getErrorCellValue()).getString();
                    default -> "";
                };
                if (formula || !text.isEmpty()) {
                    boolean number = type == CellType.NUMERIC && !text.isEmpty();
                    cells.add(new Cell(
                            cell.getColumnIndex(), text, number ? format(cell.getCellStyle()) : null, formula));
                }
            }
        } catch (RuntimeException failure) {
            throw refusal(file, failure);
        }
        return cells;
    }

    private CellFormat format(CellStyle style) {
        return formats.computeIfAbsent(style.getDataFormat(), id -> {
            String text = Objects.requireNonNullElse(style.getDataFormatString(), "");
            return text.isEmpty() || text.equals(BuiltinFormats.getBuiltinFormat(id))
                    ? CellFormat.builtIn(id)
                    : new CellFormat(text);
        });
    }

    @Override
    public boolean countsDaysFrom1904() {
        return workbook.getInternalWorkbook().isUsing1904DateWindowing();
    }

    @Override
    public boolean awaitsCalculation() {
        return visible.stream().anyMatch(HSSFSheet::getForceFormulaRecalculation);
    }
}
