package org.quadrat.io.internal.rows;

import static org.quadrat.io.internal.rows.CellKinds.at;
import static org.quadrat.io.internal.rows.CellKinds.filled;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Tells footnotes and headings among a table's rows from units of which little is known, by what its full rows hold. */
final class NoteRows {
    enum Verdict {
        DATA,
        DOUBTFUL,
        NOTE
    }

    /** In English, French, Spanish, Portuguese, German, Russian, Persian and Arabic. */
    private static final Pattern LABEL = Pattern.compile(
            "(?isu)((data )?sources?|(foot)?notes?|n\\.?b\\.?|remarks?|units?|fuentes?|fontes?|notas?|quellen?|anmerkung(en)?|hinweis"
                    + "|\u0438\u0441\u0442\u043E\u0447\u043D\u0438\u043A|\u043F\u0440\u0438\u043C\u0435\u0447\u0430\u043D\u0438\u0435"
                    + "|\u0645\u0646\u0628\u0639|\u0645[\u0627\u0622\u0623]\u062E\u0630|\u062A\u0648\u0636\u06CC\u062D(\u0627\u062A)?"
                    + "|\u0627\u0644\u0645\u0635\u062F\u0631|\u0645\u0644\u0627\u062D\u0638\u0629)( ?\\d{1,2})?\\s*:.*");

    /** A footnote's mark, such as a star, (1) or a), and then words. */
    private static final Pattern MARK =
            Pattern.compile("(?s)([*#\u2020\u00A9\u00B9\u00B2\u00B3]+|[(\\[]?\\w{1,2}[)\\]])\\s*\\p{L}.*");

    private final int width;
    private final List<List<String>> full;
    private final boolean oftenSparse;
    private final boolean labelsAreData;
    private final Map<Integer, Column> columns = new HashMap<>();

    /** What a column's values are like. */
    private record Column(boolean numeric, int mostWords, Set<String> values) {}

    NoteRows(List<String> names, List<List<String>> preview) {
        width = filled(names);
        full = preview.stream()
                .filter(row -> width == 1 ? !isLabel(row.get(0)) : filled(row) > 1)
                .toList();
        oftenSparse = preview.size() - full.size() > Math.max(10, full.size() / 4);
        labelsAreData = full.stream().filter(row -> isLabel(row.get(0))).count() > Math.max(2, full.size() / 4);
    }

    private static boolean isLabel(String cell) {
        return cell.indexOf(':') > 0 && LABEL.matcher(cell.strip()).matches();
    }

    private Column column(int index) {
        return columns.computeIfAbsent(index, c -> {
            List<List<String>> rows =
                    full.stream().filter(row -> !isLabel(at(row, c))).toList();
            return new Column(
                    CellKinds.isNumeric(rows, c),
                    rows.stream().mapToInt(row -> words(at(row, c))).max().orElse(Integer.MAX_VALUE / 2),
                    rows.stream().map(row -> at(row, c)).collect(Collectors.toSet()));
        });
    }

    private static int words(String cell) {
        return 1 + (int) cell.chars().filter(c -> c == ' ').count();
    }

    /** Whether a row that follows a note, and has no number, goes on with it. */
    boolean continuesNote(List<String> row) {
        return filled(row) <= Math.max(1, Math.min(2, width - 1))
                && row.stream().noneMatch(CellKinds::isNumber);
    }

    /** The row is not empty. A gap is an empty row just above it. */
    Verdict judge(List<String> row, boolean afterGap) {
        int first = 0;
        while (row.get(first).isBlank()) {
            first++;
        }
        if (isLabel(row.get(first)) && !labelsAreData) {
            return Verdict.NOTE;
        }
        String text = row.get(first).strip();
        if (width > 1
                && !Character.isLetterOrDigit(text.charAt(0))
                && row.stream().allMatch(CellKinds::isBlankOrRule)) {
            return Verdict.DOUBTFUL;
        }
        int filled = filled(row);
        // In CSV, a comma in a sentence cuts it into cells that start with a space.
        boolean oneText = filled == 1
                || (filled < width
                        && row.stream().skip(first + 1L).allMatch(cell -> cell.isBlank() || cell.startsWith(" ")));
        if (!oneText) {
            boolean marked = afterGap
                    && filled == 2
                    && width > 2
                    && MARK.matcher(CellKinds.joined(row)).matches();
            return marked ? Verdict.NOTE : Verdict.DATA;
        }
        if (text.chars().noneMatch(Character::isLetter)
                || !CellKinds.isWord(text)
                || column(first).values.contains(text)) {
            return Verdict.DATA;
        }
        Column column = column(first);
        int words = words(text);
        if (width == 1) {
            return column.numeric && words > 2 ? Verdict.NOTE : Verdict.DATA;
        }
        boolean isCode = words == 1 && text.chars().anyMatch(Character::isDigit);
        // A long name may be a unit's, where a sentence is not.
        boolean isSentence = words > column.mostWords + 2
                && (row.size() < width || words > column.mostWords + 7 || text.endsWith("."));
        if (MARK.matcher(text).matches()
                || (column.numeric && words > 1)
                || isSentence
                || (afterGap && words > (width > 2 ? 1 : column.mostWords))) {
            return oftenSparse && !afterGap ? Verdict.DOUBTFUL : Verdict.NOTE;
        }
        return isCode || oftenSparse || (width == 2 && !afterGap && !column.numeric && words <= column.mostWords + 2)
                ? Verdict.DATA
                : Verdict.DOUBTFUL;
    }
}
