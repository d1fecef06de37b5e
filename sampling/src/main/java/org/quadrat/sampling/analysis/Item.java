package org.quadrat.sampling.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Series;
import org.quadrat.sampling.estimation.Statistic;
import org.quadrat.sampling.fieldwork.ReturnedSample;
import org.quadrat.sampling.internal.calibration.Margin;

/**
 * What one row of a table estimates in each domain: a measure, or one level of a measure's categories.
 *
 * @param level empty unless the variable is a category
 * @param title the measure in words, the same for all its levels
 */
record Item(Measure measure, String level, String title, Series series) {
    /** More levels than this mean that the column holds names or mistyped numbers. */
    private static final int MOST_LEVELS = 200;

    /**
     * @param scope the rows of the subpopulation, whose levels are the ones listed
     * @param householdSize the column by which persons are counted instead of rows
     */
    static List<Item> of(
            Measure measure,
            ReturnedSample sample,
            int[] scope,
            Optional<String> householdSize,
            Optional<Margin> standard) {
        Table rows = sample.rows();
        Statistic own = counting(measure.statisticOn(rows), rows, householdSize);
        Statistic statistic = standard.map(cells -> own.standardised(
                        cells.levelOfRow(),
                        Arrays.stream(cells.counts())
                                .map(count -> count / Vectors.sum(cells.counts()))
                                .toArray()))
                .orElse(own);
        String counted = (householdSize.isPresent() ? ", over persons" : "")
                + standard.map(cells -> ", standardised by " + cells.name()).orElse("");
        Column column = rows.column(measure.column());
        if (!measure.isCategoryIn(rows)) {
            return List.of(new Item(
                    measure, "", measure + counted, new Series(sample.design(), column.numbersOrNaN(), statistic)));
        }
        int[] answered =
                Arrays.stream(scope).filter(row -> !column.isMissing(row)).toArray();
        Groups levels =
                Groups.of(answered.length, k -> column.label(answered[k])).sortedBy(column.labelOrder());
        if (levels.count() > MOST_LEVELS) {
            throw new InputException(rows.source() + ", column " + Text.quote(column.name()) + " has "
                    + Text.count(levels.count(), "different value") + ", such as " + Text.quote(levels.label(0))
                    + ": too many for a category, and not numbers. Group them, or correct the numbers.");
        }
        String title = (measure.name().equals("total") ? "count of " : "share of ") + measure.column() + counted;
        return IntStream.range(0, levels.count())
                .mapToObj(level -> {
                    double[] values = Vectors.of(column.size(), row -> Double.NaN);
                    IntStream.range(0, answered.length)
                            .forEach(k -> values[answered[k]] = levels.groupOf(k) == level ? 1 : 0);
                    return new Item(
                            measure, levels.label(level), title, new Series(sample.design(), values, statistic));
                })
                .toList();
    }

    /** The statistic over persons, if households' sizes are given. */
    static Statistic counting(Statistic statistic, Table rows, Optional<String> householdSize) {
        return householdSize
                .map(name -> statistic.overPersons(sizes(rows.column(name))))
                .orElse(statistic);
    }

    private static double[] sizes(Column column) {
        double[] sizes = column.numbersOrNaN();
        column.refuseAny(row -> sizes[row] <= 0, "is not a household's size. Correct it, or leave it blank");
        return sizes;
    }

    /** In words, such as "share of tenure = own". */
    String description() {
        return level.isEmpty()
                ? title
                : title.replaceFirst(
                        Pattern.quote(" of " + measure.column()),
                        Matcher.quoteReplacement(" of " + measure.column() + " = " + level));
    }
}
