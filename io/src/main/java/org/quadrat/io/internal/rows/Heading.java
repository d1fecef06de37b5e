package org.quadrat.io.internal.rows;

import static org.quadrat.io.internal.rows.CellKinds.at;
import static org.quadrat.io.internal.rows.CellKinds.filled;

import java.util.List;
import java.util.stream.IntStream;

/**
 * What stands above a table's data: titles, and then a header of one or more rows. Empty rows are not counted.
 *
 * @param names the columns' names; empty if no row could be the header
 */
public record Heading(int titleRows, int headerRows, List<String> names) {
    public static final int MOST_TITLE_ROWS = 20;
    private static final int MOST_HEADER_ROWS = 4;

    /** The preview holds a file's first rows that are not empty. */
    public static Heading of(List<List<String>> preview) {
        int titles = titleRows(preview);
        if (preview.isEmpty() || !isHeader(preview, titles)) {
            return new Heading(titles, 1, List.of());
        }
        List<String> names = preview.get(titles);
        int end = titles + 1;
        while (end - titles < MOST_HEADER_ROWS && end + 1 < preview.size()) {
            SecondHeader next = new SecondHeader(names, preview.get(end), preview.subList(end + 1, preview.size()));
            if (!next.isSure()) {
                break;
            }
            names = next.names();
            end++;
        }
        return new Heading(titles, end - titles, names);
    }

    public boolean isOneRow() {
        return titleRows == 0 && headerRows == 1;
    }

    /** At least half the filled cells are words, or the others are a series. */
    public static boolean couldBeHeader(List<String> row) {
        long words = row.stream()
                .filter(cell -> !cell.isBlank() && !CellKinds.isNumber(cell))
                .count();
        return (words > 0 && 2 * words >= filled(row)) || isSeries(row);
    }

    /** Whether a row's numbers name columns: they are different periods, or count 1, 2, 3. */
    static boolean isSeries(List<String> row) {
        List<String> numbers =
                row.stream().filter(CellKinds::isNumber).map(String::strip).toList();
        boolean counts = numbers.size() >= 3
                && numbers.size() < row.size()
                && IntStream.range(0, numbers.size())
                        .allMatch(k -> numbers.get(k).equals(Integer.toString(k + 1)));
        return counts
                || (!numbers.isEmpty()
                        && numbers.stream().allMatch(CellKinds::isPeriod)
                        && (numbers.size() < row.size() || isSorted(numbers)));
    }

    private static boolean isSorted(List<String> periods) {
        return periods.size() > 1
                && IntStream.range(1, periods.size())
                        .allMatch(k -> periods.get(k - 1).compareTo(periods.get(k)) < 0);
    }

    private static boolean isHeader(List<List<String>> preview, int row) {
        List<String> cells = preview.get(row);
        if (row == 0 && cells.stream().anyMatch(cell -> !cell.isBlank() && !CellKinds.isNumber(cell))) {
            return true;
        }
        // Years above more years are data.
        boolean likeNext = isSeries(cells)
                && row + 1 < preview.size()
                && cells.stream().noneMatch(CellKinds::isWord)
                && isSeries(preview.get(row + 1));
        return couldBeHeader(cells) && !likeNext;
    }

    /** Titles are the rows above the first that is about as full as the data. */
    private static int titleRows(List<List<String>> preview) {
        int usual = usualFullness(preview);
        for (int row = 0; row < Math.min(MOST_TITLE_ROWS, preview.size()); row++) {
            List<String> cells = preview.get(row);
            int filled = filled(cells);
            boolean comment = cells.get(0).startsWith("#") && filled != usual;
            // pandas and R leave the name of the rows' labels blank.
            boolean lacksOnlyCorner = cells.size() == usual
                    && filled == usual - 1
                    && cells.get(0).isBlank()
                    && row + 1 < preview.size()
                    && preview.get(row + 1).stream().anyMatch(CellKinds::isNumber)
                    && (usual == 2 || !isSeries(preview.get(row + 1)));
            if (!comment && (filled >= usual || (row == 0 && lacksOnlyCorner) || (filled > 2 && 2 * filled > usual))) {
                return row == 0 || startsTable(preview, row) ? row : row - 1;
            }
        }
        return 0;
    }

    /** Whether the first full row is the header, and not the first row of data under a header with gaps. */
    private static boolean startsTable(List<List<String>> preview, int row) {
        List<String> above = preview.get(row - 1);
        List<String> cells = preview.get(row);
        if (filled(above) == 1 && !above.get(0).isBlank()) {
            return true;
        }
        // Groups of columns over a row of names are part of the header only if that row needs them.
        boolean complete = filled(cells) >= filled(preview.get(Math.min(row + 1, preview.size() - 1)))
                && cells.stream().filter(cell -> !cell.isBlank()).distinct().count() == filled(cells);
        boolean namesOnly = cells.stream().noneMatch(CellKinds::isNumber) || isSeries(cells);
        return namesOnly && (complete || (filled(above) == 1 && !hasGaps(cells, above)));
    }

    /** Whether a row leaves a cell blank under one that is filled. */
    private static boolean hasGaps(List<String> row, List<String> above) {
        return IntStream.range(0, above.size())
                .anyMatch(c -> !at(above, c).isEmpty() && at(row, c).isEmpty());
    }

    /** The median number of filled cells. Titles and notes may outnumber a short table's rows, so they are left out. */
    private static int usualFullness(List<List<String>> preview) {
        List<List<String>> wide =
                preview.stream().filter(row -> filled(row) > 1).toList();
        boolean headed = wide.size() > 1
                && couldBeHeader(wide.get(0))
                && (isSeries(wide.get(0)) || wide.get(0).stream().noneMatch(CellKinds::isNumber))
                && preview.stream()
                        .takeWhile(row -> filled(row) == 1)
                        .noneMatch(row -> CellKinds.isNumber(CellKinds.joined(row)))
                && wide.stream().skip(1).flatMap(List::stream).anyMatch(CellKinds::isNumber);
        int[] fullness = (headed ? wide : preview)
                .stream().mapToInt(CellKinds::filled).sorted().toArray();
        return fullness.length == 0 ? 0 : fullness[fullness.length / 2];
    }
}
