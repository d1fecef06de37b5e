package org.quadrat.io.internal.excel;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Gives every cell of a merged range the value that the file stores in its first. Rows must come from the top. */
final class MergedCells {
    private record Open(Book.Range range, Book.Cell value) {}

    private final Deque<Book.Range> ahead;
    private final List<Open> open = new ArrayList<>();

    MergedCells(List<Book.Range> ranges) {
        ahead = ranges.stream()
                .sorted(Comparator.comparingInt(Book.Range::firstRow))
                .collect(Collectors.toCollection(ArrayDeque::new));
    }

    /** The row's cells by column. A value that stands alone is a title or a note, and is not spread sideways. */
    Collection<Book.Cell> fill(int row, List<Book.Cell> stored) {
        open.removeIf(each -> each.range.lastRow() < row);
        if (open.isEmpty() && (ahead.isEmpty() || ahead.element().firstRow() > row)) {
            return stored;
        }
        Map<Integer, Book.Cell> cells = new TreeMap<>();
        stored.forEach(cell -> cells.put(cell.column(), cell));
        while (!ahead.isEmpty() && ahead.element().firstRow() <= row) {
            Book.Range range = ahead.remove();
            Book.Cell value = cells.get(range.firstColumn());
            if (range.firstRow() == row && value != null) {
                open.add(new Open(range, value));
            }
        }
        if (stored.isEmpty()) {
            return stored;
        }
        open.forEach(each -> cells.put(each.range.firstColumn(), each.value));
        if (cells.size() > 1) {
            for (Open each : open) {
                for (int c = each.range.firstColumn() + 1;
                        c <= Math.min(each.range.lastColumn(), Book.MOST_COLUMNS - 1);
                        c++) {
                    cells.put(c, new Book.Cell(c, each.value.text(), each.value.format(), each.value.isFormula()));
                }
            }
        }
        return cells.values();
    }

    /** The most columns that a range in the last row spans. */
    int widest() {
        return open.stream()
                .mapToInt(each -> each.range.lastColumn() - each.range.firstColumn() + 1)
                .max()
                .orElse(1);
    }

    /** A range that reaches into the row that was filled last, if there is one. */
    Optional<Book.Range> current() {
        return open.stream().map(Open::range).findFirst();
    }
}
