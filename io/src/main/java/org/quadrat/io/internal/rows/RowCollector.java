package org.quadrat.io.internal.rows;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;

/** Makes a table from rows of cells as people lay them out: titles above the header, empty rows, empty columns. */
public final class RowCollector {
    public static final int PREVIEW_ROWS = 200;
    public static final int MOST_TITLE_ROWS = 20;

    private static final Pattern NUMBER_LIKE = Pattern.compile("[\\p{Nd}\\s.,+\\-\u066B\u066C]*");

    private final String source;
    private final int titleRows;
    private final List<String> titles = new ArrayList<>();
    private List<String> header = List.of();
    private final Rows rows;
    private final DecimalMark mark;
    private int lastLine;

    /** The preview holds the first rows that are not empty. */
    public RowCollector(Rows rows, List<List<String>> preview, DecimalMark mark) {
        this.rows = rows;
        this.mark = mark;
        this.source = rows.file().toString();
        this.titleRows = titleRows(preview);
    }

    public static boolean isEmpty(List<String> row) {
        for (String cell : row) {
            if (!cell.isBlank()) {
                return false;
            }
        }
        return true;
    }

    /** At least half the filled cells are words. */
    public static boolean looksLikeHeader(List<String> row) {
        long words = row.stream()
                .filter(cell -> !NUMBER_LIKE.matcher(cell).matches())
                .count();
        return words > 0 && 2 * words >= filled(row);
    }

    private static long filled(List<String> row) {
        return row.stream().filter(cell -> !cell.isBlank()).count();
    }

    /** Titles are the rows above the first that is about as full as the data and made of words. */
    public static int titleRows(List<List<String>> preview) {
        long[] fullness =
                preview.stream().mapToLong(RowCollector::filled).sorted().toArray();
        long usual = fullness.length == 0 ? 0 : fullness[fullness.length / 2];
        for (int row = 0; row < Math.min(MOST_TITLE_ROWS, preview.size()); row++) {
            List<String> cells = preview.get(row);
            boolean comment = cells.get(0).startsWith("#") && filled(cells) != usual;
            if (!comment && (filled(cells) >= usual || (filled(cells) > 2 && 2 * filled(cells) > usual))) {
                return looksLikeHeader(cells) ? row : 0;
            }
        }
        return 0;
    }

    public void add(int line, List<String> row) {
        lastLine = line;
        if (isEmpty(row)) {
            return;
        }
        if (!header.isEmpty()) {
            if (row.equals(header)) {
                throw new InputException(
                        source + ", line " + line + ": the header appears again. Remove the repeated line.");
            }
            rows.add(line, row);
        } else if (titles.size() < titleRows) {
            titles.add(String.join(" ", row).strip());
        } else {
            if (row.stream().allMatch(cell -> NUMBER_LIKE.matcher(cell).matches())) {
                throw new InputException(source + ", line " + line
                        + ": the first row holds only numbers. Add a header that names the columns.");
            }
            header = row;
            rows.start(row, mark);
        }
    }

    public int lastLine() {
        return lastLine;
    }

    public FileContents finish() {
        Table table = rows.finish()
                .without(column -> column.name().isBlank()
                        && IntStream.range(0, column.size())
                                .allMatch(row -> column.text(row).isBlank()));
        List<Notice> notices = new ArrayList<>(TotalRow.check(table));
        if (!titles.isEmpty()) {
            notices.add(Notice.warning(source + ": skipped " + Text.count(titles.size(), "title row")
                    + " above the header: " + Text.list(titles) + "."));
        }
        return new FileContents(table, notices);
    }
}
