package org.quadrat.sampling.internal.planning;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/**
 * One row of a table of precision targets: {@code variable, domain, cv}, and perhaps {@code by}.
 *
 * @param set the number of the set of domains that has the row's, or −1 for the whole population
 * @param domain its number in that set
 */
public record TargetRow(String variable, int set, int domain, double cv) {
    private static final String ALL = "all";

    /**
     * Reads the rows. Where two sets share a label, a column {@code by} names the set, or the domain is written as {@code column=label}.
     *
     * @param columns the name of each set of domains
     */
    public static List<TargetRow> read(Table file, List<String> columns, List<Groups> sets) {
        double[] cvs = file.column("cv").numbers(value -> value > 0 && value < 1, "a share between 0 and 1");
        Column domains = file.column("domain");
        List<TargetRow> rows = new ArrayList<>();
        for (int row = 0; row < cvs.length; row++) {
            String label = domains.label(row);
            String by = file.has("by") ? file.column("by").label(row) : "";
            IntUnaryOperator indexIn = set -> {
                String prefix = columns.get(set) + "=";
                int plain = sets.get(set).indexOf(label);
                return plain < 0 && label.startsWith(prefix)
                        ? sets.get(set).indexOf(label.substring(prefix.length()))
                        : plain;
            };
            int[] found = Vectors.where(
                    sets.size(),
                    set -> indexIn.applyAsInt(set) >= 0
                            && (by.isEmpty() || columns.get(set).equalsIgnoreCase(by)));
            if (found.length > 1 || (found.length == 0 && !label.equals(ALL))) {
                throw new InputException(
                        domains.describe(row)
                                + (found.length == 0
                                        ? " is neither 'all' nor one of the domains" + Settings.see("by") + "."
                                        : " is a domain in more than one set. Write it as column=label, or name its set in a column 'by'."),
                        "targets");
            }
            rows.add(new TargetRow(
                    file.column("variable").label(row),
                    found.length == 0 ? -1 : found[0],
                    found.length == 0 ? 0 : indexIn.applyAsInt(found[0]),
                    cvs[row]));
        }
        return rows;
    }
}
