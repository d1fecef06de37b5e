package org.quadrat.io.internal.rows;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/** Catches a spreadsheet's closing row of totals, which would otherwise pass for one enormous unit. */
final class TotalRow {
    /** In English, German, French, Persian and Arabic. */
    private static final Pattern LABEL = Pattern.compile(
            "(?iu)((grand )?totals?|sum|summe|gesamt|ensemble|\u062C\u0645\u0639( [\u06A9\u0643]\u0644)?|(\u0627\u0644)?\u0645\u062C\u0645\u0648\u0639|[\u06A9\u0643]\u0644( [\u06A9\u0643]\u0634\u0648\u0631)?):?");

    private TotalRow() {}

    /**
     * Refuses a last row that is labelled as a total and holds the sum of the rows above. One that only has such a
     * label draws a warning.
     */
    static List<Notice> check(Table table) {
        int last = table.rowCount() - 1;
        Optional<Column> labelled = table.columns().stream()
                .filter(column -> last >= 2 && LABEL.matcher(column.label(last)).matches())
                .filter(column -> IntStream.range(0, last)
                        .noneMatch(row -> column.label(row).equals(column.label(last))))
                .findFirst();
        if (labelled.isEmpty()) {
            return List.of();
        }
        if (table.columns().stream().anyMatch(TotalRow::endsInItsSum)) {
            throw new InputException(
                    labelled.get().describe(last) + " marks a row that is the sum of the rows above. Remove it.");
        }
        return List.of(
                Notice.warning(labelled.get().describe(last) + " suggests a row of totals, but it was read as data."));
    }

    private static boolean endsInItsSum(Column column) {
        try {
            double[] values = column.numbersOrNaN();
            double total = values[values.length - 1];
            double sum = Arrays.stream(values, 0, values.length - 1)
                    .filter(Double::isFinite)
                    .sum();
            return total != 0 && Math.abs(sum - total) <= 1e-4 * Math.abs(total);
        } catch (InputException notNumeric) {
            return false;
        }
    }
}
