package org.quadrat.sampling.analysis;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Statistic;

/** What is estimated: a statistic of a named column, with the words that describe it in results. */
public final class Measure {
    /** The level of a quantile unless another is given: the median. */
    public static final double DEFAULT_LEVEL = 0.5;

    private final String name;
    private final String description;
    private final List<String> columns;
    private final Function<Table, Statistic> statistic;

    private Measure(String name, String description, List<String> columns, Function<Table, Statistic> statistic) {
        this.name = name;
        this.description = description;
        this.columns = columns;
        this.statistic = statistic;
    }

    /** Any statistic of a column, such as your own. Results call it "{@code name} of {@code column}". */
    public static Measure of(String name, String column, Statistic statistic) {
        return new Measure(name, name.replace('-', ' ') + " of " + column, List.of(column), rows -> statistic);
    }

    public static Measure mean(String column) {
        return of("mean", column, Statistic.mean());
    }

    public static Measure total(String column) {
        return of("total", column, Statistic.total());
    }

    /** The ratio of two columns' totals. A row that lacks either counts as not responding. */
    public static Measure ratio(String numerator, String denominator) {
        return new Measure(
                "ratio",
                "ratio of " + numerator + " to " + denominator,
                List.of(numerator, denominator),
                rows -> Statistic.ratio(rows.column(denominator).numbersOrNaN()));
    }

    /** The level is a share: 0.5 is the median. */
    public static Measure quantile(String column, double level) {
        return of("quantile", column, Statistic.quantile(level))
                .called(level == 0.5 ? "median" : Text.rounded(level) + " quantile");
    }

    public static Measure gini(String column) {
        return of("gini", column, Statistic.gini()).called("Gini coefficient");
    }

    public static Measure povertyRate(String column, double line) {
        return of("poverty-rate", column, Statistic.povertyRate(line));
    }

    public static Measure povertyGap(String column, double line) {
        return of("poverty-gap", column, Statistic.povertyGap(line));
    }

    public static Measure povertySeverity(String column, double line) {
        return of("poverty-severity", column, Statistic.povertySeverity(line));
    }

    private Measure called(String words) {
        return new Measure(name, words + " of " + column(), columns, statistic);
    }

    /** The statistic's name, such as {@code poverty-rate}. */
    public String name() {
        return name;
    }

    /** The study variable. */
    public String column() {
        return columns.get(0);
    }

    Statistic statisticOn(Table rows) {
        return statistic.apply(rows);
    }

    /** Which rows have every value that the statistic needs. */
    IntPredicate answeredIn(Table table) {
        List<double[]> values =
                columns.stream().map(each -> table.column(each).numbersOrNaN()).toList();
        return row -> values.stream().noneMatch(each -> Double.isNaN(each[row]));
    }

    /** In words, such as "median of income". */
    @Override
    public String toString() {
        return description;
    }
}
