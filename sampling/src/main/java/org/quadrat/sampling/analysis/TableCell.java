package org.quadrat.sampling.analysis;

import java.util.List;
import org.quadrat.sampling.estimation.Estimate;

/**
 * One figure of a table.
 *
 * @param variable the study variable's column
 * @param level the category whose share or count this is; empty for a numeric variable
 * @param measure what is estimated, in words, and the same for all levels: "share of tenure", say
 * @param domain the domain's label, which is {@code all} for the whole population
 * @param parts the domain's value in each of the columns that cut the domains
 * @param isShare whether the figure is a share of units, between 0 and 1
 */
public record TableCell(
        String variable,
        String level,
        String measure,
        String domain,
        List<String> parts,
        boolean isShare,
        Estimate estimate) {
    public TableCell {
        parts = List.copyOf(parts);
    }
}
