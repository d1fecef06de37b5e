package org.quadrat.core.table;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;

/** Blanks the codes that Survey Solutions exports for a question that was asked and not answered, and counts them. */
final class NoAnswers {
    private static final String OF_NUMBER = "-999999999";
    private static final String OF_TEXT = "##N/A##";

    private final Set<String> codes = new TreeSet<>();
    private final Set<String> columns = new LinkedHashSet<>();
    private long count;

    String read(String column, String cell) {
        if (cell.length() < OF_TEXT.length() || (cell.charAt(0) != '-' && cell.charAt(0) != '#')) {
            return cell;
        }
        boolean isNumber =
                cell.startsWith(OF_NUMBER) && cell.substring(OF_NUMBER.length()).matches("([.,]0*)?");
        if (!isNumber && !cell.equals(OF_TEXT)) {
            return cell;
        }
        codes.add(isNumber ? OF_NUMBER : OF_TEXT);
        columns.add(column);
        count++;
        return "";
    }

    List<Notice> notices(String source) {
        return count == 0
                ? List.of()
                : List.of(Notice.warning(source + ": " + Text.count(count, "cell") + " of " + Text.list(columns)
                        + " with " + Text.list(codes)
                        + ", which Survey Solutions writes for no answer, were read as blank."));
    }
}
