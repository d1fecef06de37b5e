package org.quadrat.sampling.analysis;

import java.util.List;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Statistic;
import org.quadrat.sampling.internal.statistics.Intervals;

/** The line below which a unit is poor: one number, a column of regional lines, or a share of the median. */
public final class PovertyThreshold {
    private static final Pattern RELATIVE =
            Pattern.compile("(?i)\\s*(\\d+(?:\\.\\d+)?)\\s*%\\s*(?:of\\s*)?(?:the\\s*)?median\\s*");
    private static final Pattern NUMBER = Pattern.compile("\\s*[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?\\s*");

    private final BiFunction<Table, Integer, Statistic> statistic;
    private final String words;
    private final String detail;

    private PovertyThreshold(BiFunction<Table, Integer, Statistic> statistic, String words, String detail) {
        this.detail = detail;
        this.statistic = statistic;
        this.words = words;
    }

    public static PovertyThreshold at(double line) {
        List<Statistic> byPower =
                List.of(Statistic.povertyRate(line), Statistic.povertyGap(line), Statistic.povertySeverity(line));
        return new PovertyThreshold((rows, power) -> byPower.get(power), "", ", under " + Text.exact(line));
    }

    /** Each row's own line, which is taken as known without error. A row without one is left out. */
    public static PovertyThreshold inColumn(String name) {
        return new PovertyThreshold(
                (rows, power) -> {
                    if (!rows.has(name)) {
                        throw new InputException(
                                "The poverty line " + Text.quote(name)
                                        + " is not a number, a share such as 60%median, or a column of " + rows.source()
                                        + "." + Spelling.suggestion(name, rows.columnNames()),
                                "poverty-line");
                    }
                    double[] lines = rows.column(name).numbersOrNaN();
                    rows.column(name).refuseAny(row -> lines[row] <= 0, "is not a poverty line above 0. Correct it");
                    return Statistic.povertyUnder(lines, power);
                },
                ", under the lines in " + name,
                "");
    }

    /**
     * A share, such as 0.6, of the whole sample's median. Every domain has that same line, and standard errors allow for
     * its being estimated.
     */
    public static PovertyThreshold ofMedian(double share) {
        Require.that(
                share > 0 && share <= 3,
                share,
                "The poverty line's share of the median",
                "above 0 and at most 3, such as 0.6");
        return new PovertyThreshold(
                (rows, power) -> Statistic.relativePoverty(share, power),
                ", under " + Intervals.inWords(share) + " of the median",
                "");
    }

    /** Reads a number, a share such as {@code 60%median}, or else a column's name. */
    public static PovertyThreshold parse(String text) {
        Matcher relative = RELATIVE.matcher(text);
        if (relative.matches()) {
            return ofMedian(Double.parseDouble(relative.group(1)) / 100);
        }
        return NUMBER.matcher(text).matches() ? at(Double.parseDouble(text)) : inColumn(text);
    }

    Statistic statisticOn(Table rows, int power) {
        return statistic.apply(rows, power);
    }

    /** What follows a measure's description; nothing for a single number. */
    String words() {
        return words;
    }

    /** The words for a single number, which are needed only beside another line. */
    String detail() {
        return detail;
    }
}
