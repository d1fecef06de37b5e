package org.quadrat.core.table;

import java.util.List;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;

/**
 * Where a table's rows came from, so that a message about a subset still points into the user's file.
 *
 * @param rows each row's position in the source, from 0; or −1 if that is unknown
 * @param lines the line on which each row of the source starts, from row {@code first}; 0 or empty without lines
 * @param notices what was skipped or assumed in reading the source
 * @param hint where else in the source a missing column may be, as a sentence after a space; or empty
 */
record Origin(String source, int[] rows, int first, int[] lines, List<Notice> notices, String hint) {
    Origin select(int[] chosen) {
        return new Origin(source, Vectors.select(rows, chosen), first, lines, notices, hint);
    }

    String row(int row) {
        if (rows[row] < 0) {
            return "a row";
        }
        return "row " + (rows[row] + 1)
                + (lines.length > 0 && lines[rows[row] - first] > 0 ? " (line " + lines[rows[row] - first] + ")" : "");
    }
}
