package org.quadrat.sampling.internal.frame;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Auxiliaries;

/** The columns of a frame that a sample is balanced on. A column of text counts as one variable for each category: its count of units, or its total size. */
public final class BalanceColumns {
    private static final int MOST_VARIABLES = 60;

    private final List<double[]> variables = new ArrayList<>();
    private Auxiliaries auxiliaries;

    /**
     * Without sizes the count of units comes first, so that a weighted mean gains as much as a total. With them it is left
     * out: its estimate rests on the few smallest units, and forcing it to the frame's adds error that no sample shows.
     */
    public BalanceColumns(Table frame, List<String> columns, Optional<double[]> sizes, List<Notice> notices) {
        double[] ones = Vectors.of(frame.rowCount(), unit -> 1);
        auxiliaries = Auxiliaries.none(ones.length);
        if (sizes.isEmpty()) {
            variables.add(ones);
            auxiliaries = auxiliaries.with("units", ones);
        }
        double[] amounts = sizes.orElse(ones);
        for (String name : columns) {
            Column column = frame.column(name);
            if (column.isMostlyNumeric()) {
                double[] values = column.numbersOrNaN();
                column.refuseAny(
                        row -> Double.isNaN(values[row]),
                        "is missing. Fill it in with a typical value, or balance on other columns");
                if (sizes.isPresent() && isPerHead(values, amounts)) {
                    notices.add(Notice.warning(
                            Text.quote(name) + " does not grow with the units' size, so it looks like a mean or a rate."
                                    + " Balance on that can make totals less precise, and their standard errors too small."
                                    + " Multiply it by the size, and balance on the product."));
                }
                variables.add(values);
                auxiliaries = auxiliaries.with(column.name(), values);
            } else {
                Groups categories = Groups.of(ones.length, column::label);
                if (variables.size() + categories.count() > MOST_VARIABLES) {
                    throw new InputException(
                            Text.quote(name) + " has " + categories.count()
                                    + " categories, too many to balance on. Make them the strata, or merge some.",
                            "balance");
                }
                IntStream.range(1, categories.count())
                        .forEach(c -> variables.add(
                                Vectors.of(ones.length, unit -> categories.groupOf(unit) == c ? amounts[unit] : 0)));
                auxiliaries = auxiliaries.with(column.name(), amounts, categories, c -> c > 0);
            }
        }
    }

    /** Whether the values vary less, relative to their mean, than they do when divided by the sizes. */
    private static boolean isPerHead(double[] values, double[] sizes) {
        return relativeVariance(values)
                < relativeVariance(Vectors.of(values.length, unit -> values[unit] / sizes[unit]));
    }

    private static double relativeVariance(double[] values) {
        return Vectors.variance(values) / Vectors.square(Vectors.mean(values));
    }

    public List<double[]> variables() {
        return variables;
    }

    public Auxiliaries auxiliaries() {
        return auxiliaries;
    }
}
