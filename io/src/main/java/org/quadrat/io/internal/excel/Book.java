package org.quadrat.io.internal.excel;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;

/** A workbook of either format, as far as a table needs it. */
interface Book {
    int MOST_COLUMNS = 16_384;

    /** Merged cells. Rows count from 1, as Excel shows them, and columns from 0. Both ends are included. */
    record Range(int firstRow, int lastRow, int firstColumn, int lastColumn) {}

    /**
     * A cell that holds something.
     *
     * @param text the plain value, before any format
     * @param format null unless the value is a number
     */
    record Cell(int column, String text, @Nullable CellFormat format, boolean isFormula) {}

    interface RowVisitor {
        /** Returns whether more rows are wanted. */
        boolean visit(int row, List<Cell> cells);
    }

    /** The names of the sheets that are not hidden, by whose positions the other methods go. */
    List<String> sheets();

    List<Range> mergedCells(int sheet) throws IOException;

    /** Visits the rows from the top. Empty ones may be passed over. */
    void rows(int sheet, RowVisitor visitor) throws IOException;

    boolean countsDaysFrom1904();

    /** Whether the file asks for its formulas to be computed on opening, as one from a program that cannot does. */
    boolean awaitsCalculation();

    /** A cell's name, such as B7. */
    static String address(int row, int column) {
        StringBuilder letters = new StringBuilder();
        for (int rest = column; rest >= 0; rest = rest / 26 - 1) {
            letters.insert(0, (char) ('A' + rest % 26));
        }
        return letters.append(row).toString();
    }

    static InputException uncomputed(Path file, String address) {
        return new InputException(
                file + ", cell " + address + ": the formula has no stored value, because the program that "
                        + "wrote the file did not compute it. Open the file in Excel or LibreOffice, recalculate it, and save it.");
    }
}
