package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Auxiliaries;

/** The columns of a frame that a sample is balanced on. A column of text counts as one variable for each category. */
final class BalanceColumns {
    private static final int MOST_VARIABLES = 60;

    private final List<double[]> variables = new ArrayList<>();
    private Auxiliaries auxiliaries;

    /** The count of units always comes first, so that a weighted mean gains as much as a total. */
    BalanceColumns(Table frame, List<String> columns) {
        double[] ones = Vectors.of(frame.rowCount(), unit -> 1);
        variables.add(ones);
        auxiliaries = Auxiliaries.none(ones.length).with("units", ones);
        for (String name : columns) {
            Column column = frame.column(name);
            if (column.isMostlyNumeric()) {
                double[] values = column.numbersOrNaN();
                column.refuseAny(
                        row -> Double.isNaN(values[row]),
                        "is missing. Fill it in with a typical value, or balance on other columns");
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
                        .forEach(c ->
                                variables.add(Vectors.of(ones.length, unit -> categories.groupOf(unit) == c ? 1 : 0)));
                auxiliaries = auxiliaries.with(column.name(), ones, categories, c -> c > 0);
            }
        }
    }

    List<double[]> variables() {
        return variables;
    }

    Auxiliaries auxiliaries() {
        return auxiliaries;
    }
}
