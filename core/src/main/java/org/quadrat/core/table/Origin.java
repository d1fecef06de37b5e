package org.quadrat.core.table;

import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;

/**
 * Where a table's rows came from, so that a message about a subset still points into the user's file.
 *
 * @param position each row's position in the source, from 0; or −1 if that is unknown
 * @param line the line on which the row at a position starts; 0 without lines
 * @param notices what was skipped or assumed in reading the source
 * @param hint where else in the source a missing column may be, as a sentence after a space; or empty
 */
record Origin(
        String source, int size, IntUnaryOperator position, IntUnaryOperator line, List<Notice> notices, String hint) {
    /** The lines of the rows from position {@code first}. Lines that follow each other, as most do, take no memory. */
    static IntUnaryOperator lines(int first, int[] starts) {
        int start = starts.length == 0 ? 0 : starts[0];
        int step = start == 0 ? 0 : 1;
        if (IntStream.range(0, starts.length).allMatch(row -> starts[row] == start + step * row)) {
            return position -> start + step * (position - first);
        }
        return position -> starts[position - first];
    }

    Origin select(int[] chosen) {
        int[] positions = IntStream.of(chosen).map(position).toArray();
        return new Origin(source, chosen.length, row -> positions[row], line, notices, hint);
    }

    Origin with(List<Notice> newNotices, String newHint) {
        return new Origin(source, size, position, line, newNotices, newHint);
    }

    String row(int row) {
        int at = position.applyAsInt(row);
        if (at < 0) {
            return "a row";
        }
        return "row " + (at + 1) + (line.applyAsInt(at) > 0 ? " (line " + line.applyAsInt(at) + ")" : "");
    }
}
