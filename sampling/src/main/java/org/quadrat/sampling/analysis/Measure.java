package org.quadrat.sampling.analysis;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Codebook;
import org.quadrat.core.table.Column;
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

    private final Reading reading;

    /** What tells this from a measure of the same description: a fixed poverty line, in words. */
    private final String detail;

    /** Whether a column is read as numbers or as categories. */
    private enum Reading {
        NUMBERS,
        AS_TYPED,
        CATEGORIES
    }

    private Measure(String name, String description, List<String> columns, Function<Table, Statistic> statistic) {
        this(name, description, columns, statistic, Reading.NUMBERS, "");
    }

    private Measure(
            String name,
            String description,
            List<String> columns,
            Function<Table, Statistic> statistic,
            Reading reading,
            String detail) {
        this.detail = detail;
        this.reading = reading;
        this.name = name;
        this.description = description;
        this.columns = columns;
        this.statistic = statistic;
    }

    /** Any statistic of a column, such as your own. Results call it "{@code name} of {@code column}". */
    public static Measure of(String name, String column, Statistic statistic) {
        return new Measure(name, name.replace('-', ' ') + " of " + column, List.of(column), rows -> statistic);
    }

    /** The mean; or each level's share, if the column holds text, TRUE and FALSE, or labelled codes. */
    public static Measure mean(String column) {
        return of("mean", column, Statistic.mean()).read(Reading.AS_TYPED);
    }

    /** The total; or each level's count, if the column holds categories. */
    public static Measure total(String column) {
        return of("total", column, Statistic.total()).read(Reading.AS_TYPED);
    }

    /**
     * This mean or total with its column read as categories, even if they are coded as plain numbers.
     *
     * @throws InputException if this is another measure
     */
    public Measure ofCategories() {
        if (reading == Reading.NUMBERS) {
            throw new InputException(
                    "Categories have shares and counts, but no " + description + ". Ask for a mean or a total.",
                    "statistic");
        }
        return read(Reading.CATEGORIES);
    }

    private Measure read(Reading how) {
        return new Measure(name, description, columns, statistic, how, detail);
    }

    /** This measure with its poverty line in its description, for a table that has several. */
    Measure inDetail() {
        return new Measure(name, description + detail, columns, statistic, reading, "");
    }

    boolean isCategoryIn(Table table) {
        return reading == Reading.CATEGORIES
                || (reading == Reading.AS_TYPED
                        && table.column(column()).codebook().kind() != Codebook.Kind.LOGICAL
                        && !table.column(column()).isMostlyNumeric());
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
        return povertyRate(column, PovertyThreshold.at(line));
    }

    public static Measure povertyGap(String column, double line) {
        return povertyGap(column, PovertyThreshold.at(line));
    }

    public static Measure povertySeverity(String column, double line) {
        return povertySeverity(column, PovertyThreshold.at(line));
    }

    public static Measure povertyRate(String column, PovertyThreshold line) {
        return poverty("poverty-rate", column, line, 0);
    }

    public static Measure povertyGap(String column, PovertyThreshold line) {
        return poverty("poverty-gap", column, line, 1);
    }

    public static Measure povertySeverity(String column, PovertyThreshold line) {
        return poverty("poverty-severity", column, line, 2);
    }

    private static Measure poverty(String name, String column, PovertyThreshold line, int power) {
        return new Measure(
                name,
                name.replace('-', ' ') + " of " + column + line.words(),
                List.of(column),
                rows -> line.statisticOn(rows, power),
                Reading.NUMBERS,
                line.detail());
    }

    /** S80/S20: what the richest fifth has, over what the poorest fifth has. */
    public static Measure quintileRatio(String column) {
        return of("quintile-ratio", column, Statistic.quintileRatio()).called("quintile share ratio");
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
        if (isCategoryIn(table)) {
            Column column = table.column(column());
            return row -> !column.isMissing(row);
        }
        BitSet blank = new BitSet();
        for (String each : columns) {
            double[] values = table.column(each).numbersOrNaN();
            Arrays.stream(Vectors.where(values.length, row -> Double.isNaN(values[row])))
                    .forEach(blank::set);
        }
        return row -> !blank.get(row);
    }

    /** In words, such as "median of income". */
    @Override
    public String toString() {
        return description;
    }
}
