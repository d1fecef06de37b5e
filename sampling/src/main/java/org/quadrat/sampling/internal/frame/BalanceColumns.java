package org.quadrat.sampling.internal.frame;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Auxiliaries;

/** The columns of a frame that a sample is balanced on. A column of text, or one written as factor(name), counts as one variable for each category: its count of units, or its total size. */
public final class BalanceColumns {
    private static final int MOST_VARIABLES = 60;

    private static final Pattern FACTOR = Pattern.compile("factor\\(\\s*`?(.+?)`?\\s*\\)");
    private static final Pattern CODE =
            Pattern.compile("(?i)(.*[_ .])?(province|region|state|district|county|zone|stratum|type|code|id)");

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
            Matcher factor = FACTOR.matcher(name.strip());
            boolean isFactor = !frame.has(name) && factor.matches();
            Column column = frame.column(isFactor ? factor.group(1) : name);
            if (column.isMostlyNumeric() && !isFactor) {
                double[] values = column.numbersOrNaN();
                column.refuseAny(
                        row -> Double.isNaN(values[row]),
                        "is missing. Fill it in with a typical value, or balance on other columns");
                if (looksLikeCodes(column, values)) {
                    notices.add(Notice.warning(Text.quote(name)
                            + " looks like codes, and the sample is balanced on their sum. To balance on each category, write factor("
                            + name + ")."));
                } else if (sizes.isPresent() && isPerHead(values, amounts)) {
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

    /** A few whole numbers that have labels or a code's name, or that come in long runs as a frame's regions do. Two values are a sum's as good as a factor's. */
    private static boolean looksLikeCodes(Column column, double[] values) {
        long distinct =
                Arrays.stream(values).distinct().limit(2 * MOST_VARIABLES).count();
        return distinct > 2
                && distinct < Math.min(2 * MOST_VARIABLES, values.length / 2)
                && Arrays.stream(values).allMatch(value -> value == Math.rint(value))
                && (column.isLabelled()
                        || CODE.matcher(column.name().strip()).matches()
                        || Vectors.where(values.length - 1, row -> values[row] != values[row + 1]).length
                                < 2 * distinct);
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
