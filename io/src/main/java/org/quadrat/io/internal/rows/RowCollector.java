package org.quadrat.io.internal.rows;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.Rows;

/**
 * Makes a table from rows of cells as people lay them out: titles above the header, a header of several rows, empty rows
 * and columns, and notes at the foot.
 */
public final class RowCollector {
    public static final int PREVIEW_ROWS = 200;

    /** How Excel and R write a long whole number to text, with too few digits: 1.23457E+15. */
    private static final Pattern ROUNDED = Pattern.compile("\\d[.,](\\d{2,})[eE]\\+(1[1-9]|2[0-4])");

    private static final String IF_DATA = " If that is wrong, read the file as it is" + Settings.see("as-is") + ".";

    private final String source;
    private final Rows rows;
    private final DecimalMark mark;
    private final Heading heading;
    private final NoteRows noteRows;
    private final boolean mayHaveSecondHeader;
    private final boolean guesses;
    private final LostDigits digits = new LostDigits();
    private final List<List<String>> above = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private final List<Notice> notices = new ArrayList<>();
    private final List<String> doubtful = new ArrayList<>();
    private int firstNoteLine;
    private int firstDoubtLine;
    private int lastLine;
    private boolean afterGap;
    private boolean hasData;

    /** The preview holds the first rows that are not empty. */
    public RowCollector(Rows rows, List<List<String>> preview, DecimalMark mark, ReadOptions options) {
        guesses = options.guessesLayout();
        this.rows = guesses ? rows : rows.asTyped();
        this.mark = mark;
        source = rows.file().toString();
        heading = guesses || preview.isEmpty() ? Heading.of(preview) : new Heading(0, 1, preview.get(0));
        List<List<String>> body = preview.stream()
                .skip((long) heading.titleRows() + heading.headerRows())
                .toList();
        noteRows = new NoteRows(heading.names(), body);
        mayHaveSecondHeader = guesses
                && body.size() > 2
                && CellKinds.filled(body.get(0)) > 1
                && new SecondHeader(heading.names(), body.get(0), body.subList(1, body.size())).isDoubtful();
    }

    public static boolean isEmpty(List<String> row) {
        for (String cell : row) {
            if (!cell.isBlank()) {
                return false;
            }
        }
        return true;
    }

    /** For a reader that knows more than the cells' text shows. */
    public LostDigits digits() {
        return digits;
    }

    /** Whether the next row that is not empty lies below the header. */
    public boolean isPastHeader() {
        return above.size() == heading.titleRows() + heading.headerRows();
    }

    /** Empty rows must be added too, since a gap sets notes apart. */
    public void add(int line, List<String> row) {
        add(line, row, false);
    }

    /** A banner is a row whose one value is merged across most of the table, as only a note or a heading is. */
    public void add(int line, List<String> row, boolean isBanner) {
        lastLine = line;
        if (isEmpty(row)) {
            afterGap = true;
            return;
        }
        if (isPastHeader()) {
            addBelowHeader(line, row, isBanner);
        } else {
            above.add(row);
            if (isPastHeader()) {
                start(line, row);
            }
        }
        afterGap = false;
    }

    private void start(int line, List<String> row) {
        if (heading.names().isEmpty()) {
            throw new InputException(source + ", line " + line + ": the first "
                    + (heading.titleRows() == 0 ? "row holds only" : "full row holds mostly")
                    + " numbers. Add a header that names the columns"
                    + (heading.titleRows() == 0 ? "." : " or, if this is one, remove the rows above it."));
        }
        rows.start(heading.names(), mark);
        if (heading.titleRows() > 0) {
            notices.add(Notice.warning(
                    source + ": skipped " + Text.count(heading.titleRows(), "title row") + " above the header: "
                            + Text.list(above.stream()
                                    .limit(heading.titleRows())
                                    .map(CellKinds::joined)
                                    .toList()) + "." + IF_DATA));
        }
        if (heading.headerRows() > 1) {
            notices.add(Notice.warning(source + ": line " + line + ", " + Text.quote(CellKinds.joined(row))
                    + ", was taken as the last of " + heading.headerRows() + " rows of header. The columns are "
                    + Text.list(heading.names()) + "." + IF_DATA));
        } else if (guesses
                && 2 * row.stream().filter(CellKinds::isNumber).count() >= CellKinds.filled(row)
                && !Heading.isSeries(row)) {
            notices.add(Notice.warning(source + ": line " + line + ", " + Text.quote(CellKinds.joined(row))
                    + ", was taken as the header, though it looks like data. If it is, add a header."));
        }
    }

    private void addBelowHeader(int line, List<String> row, boolean isBanner) {
        if (guesses && row.equals(above.get(heading.titleRows()))) {
            throw new InputException(
                    source + ", line " + line + ": the header appears again. Remove the repeated line.");
        }
        NoteRows.Verdict verdict =
                !guesses ? NoteRows.Verdict.DATA : isBanner ? NoteRows.Verdict.NOTE : noteRows.judge(row, afterGap);
        if (verdict == NoteRows.Verdict.NOTE || (!notes.isEmpty() && noteRows.continuesNote(row))) {
            firstNoteLine = notes.isEmpty() ? line : firstNoteLine;
            notes.add(CellKinds.joined(row));
            return;
        }
        if (!notes.isEmpty()) {
            throw new InputException(
                    source + ", line " + firstNoteLine + ": " + Text.quote(notes.get(0))
                            + " is a note or a heading, but more rows follow it. Remove it, or put it in a column of its own. If it is data, read the file as it is.",
                    "as-is");
        }
        if (verdict == NoteRows.Verdict.DOUBTFUL) {
            doubtful.add(CellKinds.joined(row));
            firstDoubtLine = firstDoubtLine == 0 ? line : firstDoubtLine;
        } else if (!hasData && mayHaveSecondHeader) {
            notices.add(Notice.warning(source + ": line " + line + ", " + Text.quote(CellKinds.joined(row))
                    + ", is unlike the other rows, and was read as data. If it is a second row of header, remove it."));
        }
        hasData = true;
        rows.add(line, row);
        watchDigits(row);
    }

    private void watchDigits(List<String> row) {
        for (int c = 0; c < row.size(); c++) {
            String cell = row.get(c);
            if (cell.length() > 7 && cell.charAt(cell.length() - 3) == '+') {
                Matcher parts = ROUNDED.matcher(cell);
                if (parts.matches() && parts.group(1).length() < Integer.parseInt(parts.group(2))) {
                    digits.suspect(c, cell);
                }
            }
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
        notices.addAll(0, guesses ? TotalRow.check(table) : List.of());
        if (!notes.isEmpty()) {
            notices.add(Notice.warning(
                    source + ": skipped " + Text.count(notes.size(), "row") + " of notes below the table, from line "
                            + firstNoteLine + ": " + Text.list(notes) + "." + IF_DATA));
        }
        if (!doubtful.isEmpty()) {
            notices.add(Notice.warning(source + ": " + Text.count(doubtful.size(), "row")
                    + " with one value or none, the first on line " + firstDoubtLine + ", stayed in the data: "
                    + Text.list(doubtful) + ". Remove any that is a heading or a note."));
        }
        notices.addAll(digits.notices(rows.file(), heading.names()));
        return new FileContents(table, notices);
    }
}
