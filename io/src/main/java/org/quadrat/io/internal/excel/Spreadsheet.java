package org.quadrat.io.internal.excel;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.binary.Archive;
import org.quadrat.io.internal.rows.LostDigits;
import org.quadrat.io.internal.rows.RowCollector;

/** Reads a sheet of an Excel workbook as a table. A formula is read as its last computed value. */
public final class Spreadsheet {
    /** Excel keeps 15 digits of a number that is typed or imported, and makes the rest zeros. */
    private static final double FIFTEEN_DIGITS = 1e15;

    private final Path file;
    private final Book book;
    private final int sheet;
    private final List<Book.Range> ranges;
    private final List<String> mergedData = new ArrayList<>();
    private String firstFormula = "";
    private boolean anyComputed;
    private int lastRow;

    private Spreadsheet(Path file, Book book, int sheet) throws IOException {
        this.file = file;
        this.book = book;
        this.sheet = sheet;
        ranges = book.mergedCells(sheet);
    }

    public static FileContents readXlsx(Path file, ReadOptions options) throws IOException {
        try (Archive archive = new Archive(file)) {
            return read(file, new XlsxBook(file, archive), options);
        }
    }

    public static FileContents readXls(Path file, ReadOptions options) throws IOException {
        return read(file, new XlsBook(file), options);
    }

    private static FileContents read(Path file, Book book, ReadOptions options) throws IOException {
        return options.readOneOf(file, book.sheets(), sheet -> new Spreadsheet(file, book, sheet).read(options));
    }

    private FileContents read(ReadOptions options) throws IOException {
        List<List<String>> preview = preview();
        int width = preview.stream().mapToInt(List::size).max().orElse(0);
        preview.forEach(row -> row.addAll(Collections.nCopies(width - row.size(), "")));
        RowCollector collector = new RowCollector(Rows.whole(file), preview, DecimalMark.PROBABLY_POINT, options);
        TextNumbers textNumbers = new TextNumbers(file, options.decimalMark());
        MergedCells merged = new MergedCells(ranges);
        book.rows(sheet, (row, stored) -> {
            Collection<Book.Cell> cells = merged.fill(row, stored);
            if (row > lastRow + 1) {
                collector.add(row - 1, List.of());
            }
            lastRow = row;
            if (collector.isPastHeader() && cells.size() > stored.size() && mergedData.isEmpty()) {
                merged.current()
                        .ifPresent(range -> mergedData.add(Book.address(range.firstRow(), range.firstColumn()) + ":"
                                + Book.address(range.lastRow(), range.lastColumn())));
            }
            BitSet numbers = new BitSet();
            for (Book.Cell cell : cells) {
                numbers.set(cell.column(), cell.format() != null);
                watch(row, cell, collector.digits());
            }
            List<String> texts = texts(cells, width);
            if (collector.isPastHeader() && texts.size() > width) {
                throw new InputException(file + ", cell " + Book.address(row, texts.size() - 1)
                        + " lies beyond the table's columns. Remove it, or give its column a name.");
            }
            collector.add(
                    row,
                    collector.isPastHeader() ? textNumbers.settle(row, texts, numbers) : texts,
                    cells.size() == 1 && numbers.isEmpty() && 2 * merged.widest() > width + 1);
            return true;
        });
        return collector.finish().withNotices(notices());
    }

    private List<List<String>> preview() throws IOException {
        List<List<String>> preview = new ArrayList<>();
        MergedCells merged = new MergedCells(ranges);
        book.rows(sheet, (row, stored) -> {
            List<String> texts = texts(merged.fill(row, stored), 0);
            if (!texts.isEmpty()) {
                preview.add(texts);
            }
            return preview.size() < RowCollector.PREVIEW_ROWS;
        });
        return preview;
    }

    /** Up to the last filled cell, but at least the given width. */
    private List<String> texts(Collection<Book.Cell> cells, int width) {
        List<String> texts = new ArrayList<>(Collections.nCopies(width, ""));
        for (Book.Cell cell : cells) {
            if (cell.column() < width || !cell.text().isBlank()) {
                texts.addAll(Collections.nCopies(Math.max(0, cell.column() + 1 - texts.size()), ""));
                CellFormat format = cell.format();
                texts.set(
                        cell.column(),
                        format == null ? cell.text() : format.apply(cell.text(), book.countsDaysFrom1904()));
            }
        }
        return texts;
    }

    private void watch(int row, Book.Cell cell, LostDigits digits) {
        if (cell.isFormula()) {
            firstFormula = firstFormula.isEmpty() ? Book.address(row, cell.column()) : firstFormula;
            anyComputed |= !cell.text().isEmpty() && !cell.text().equals("0");
        }
        if (cell.format() != null && cell.text().indexOf('.') >= 0) {
            digits.clear(cell.column());
        } else if (cell.format() != null && cell.text().length() > 15) {
            double size = Math.abs(Double.parseDouble(cell.text()));
            if (size >= 0x1p53 || (size >= FIFTEEN_DIGITS && cell.text().endsWith("0"))) {
                digits.suspect(cell.column(), cell.text());
            } else if (size >= FIFTEEN_DIGITS) {
                digits.clear(cell.column());
            }
        }
    }

    /** Programs that cannot compute a formula store 0, or nothing, as its value. */
    private List<Notice> notices() {
        List<Notice> notices = new ArrayList<>();
        if (!firstFormula.isEmpty() && !anyComputed) {
            if (book.awaitsCalculation()) {
                throw Book.uncomputed(file, firstFormula);
            }
            notices.add(
                    Notice.warning(
                            file + ": every formula, from cell " + firstFormula
                                    + " on, has 0 or nothing as its stored value. If that is wrong, recalculate the workbook and save it."));
        }
        mergedData.forEach(
                range -> notices.add(
                        Notice.warning(
                                file + " has merged cells among its data, such as " + range
                                        + ". Each of their rows and columns was given the value, so a total would count it more than once.")));
        return notices;
    }
}
