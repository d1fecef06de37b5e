package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Notices;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.internal.statistics.RelativeLine;

/** A statistic of one variable, which is to be estimated in each of several domains. */
@Internal
public final class Series {
    /** Up to this share of blanks is routine, except in a total, which they make too small. */
    private static final double FEW_MISSING = 0.05;

    private final double[] values;
    private final double[] weights;
    private final Statistic statistic;
    private final boolean[] usable;
    private final boolean allUsable;
    private final boolean isShare;
    private final @Nullable RelativeLine line;

    /** @param values one for each of the design's rows; NaN marks a missing one */
    public Series(SurveyDesign design, double[] values, Statistic statistic) {
        Require.sameSize(design.size(), values.length, "values");
        this.values = values;
        this.statistic = statistic;
        weights = design.sharedWeights();
        IntPredicate complete = statistic.usableRows(values.length);
        usable = new boolean[values.length];
        boolean all = true;
        for (int row = 0; row < values.length; row++) {
            usable[row] = !Double.isNaN(values[row]) && complete.test(row);
            all &= usable[row];
        }
        allUsable = all;
        int[] rows = usableAmong(Vectors.indices(values.length));
        double[] y = Vectors.select(values, rows);
        isShare = statistic.isShareOf(y);
        line = statistic.shareOfMedian().isPresent() && rows.length > 0
                ? new RelativeLine(
                        statistic.shareOfMedian().getAsDouble(),
                        rows,
                        y,
                        Vectors.select(weights, rows),
                        statistic.counted(Vectors.of(rows.length, i -> 1), rows))
                : null;
    }

    int[] usableAmong(int[] rows) {
        return allUsable ? rows : Arrays.stream(rows).filter(row -> usable[row]).toArray();
    }

    /** The usable rows that bear on the statistic. A row that adds to neither side of a ratio does not. */
    int[] bearingAmong(int[] usableRows) {
        List<Statistic.Term> sides = statistic.terms();
        IntPredicate bears =
                row -> sides.get(1).of(values[row], row) != 0 || sides.get(0).of(values[row], row) != 0;
        for (int k = 0; k < usableRows.length && sides.size() == 2; k++) {
            if (!bears.test(usableRows[k])) {
                return Arrays.stream(usableRows).filter(bears).toArray();
            }
        }
        return usableRows;
    }

    DomainSample in(int[] usableRows) {
        return new DomainSample(usableRows, values, weights, statistic, line);
    }

    Statistic statistic() {
        return statistic;
    }

    public double valueOf(int row) {
        return values[row];
    }

    /** How many of some usable rows add to the total, or to the upper side of a ratio. For any other statistic, all do. */
    public int contributingAmong(int[] rows) {
        Statistic.Term term = (line == null ? statistic : statistic.atLine(line.line())).contribution();
        return (int) Arrays.stream(rows)
                .filter(row -> term.of(values[row], row) != 0)
                .count();
    }

    public boolean isShare() {
        return isShare;
    }

    /** Each row's term of one of the statistic's totals, or 0 for a row that is not used. */
    double[] terms(Statistic.Term term) {
        return Vectors.of(values.length, row -> usable[row] ? statistic.persons(row) * term.of(values[row], row) : 0);
    }

    /** What holds in every domain, given the rows that are in any. */
    List<Notice> notices(int[] rows) {
        List<Notice> notices = new ArrayList<>();
        int missing = rows.length - usableAmong(rows).length;
        if (missing > 0) {
            notices.add(
                    Notices.warningIf(
                            statistic.terms().size() == 1 || missing > FEW_MISSING * rows.length,
                            "The value is missing in " + Text.count(missing, "row") + " of "
                                    + Text.rounded(rows.length)
                                    + ". Estimates describe the other rows only, so a total is too small unless the question did not apply to those rows, or weights are adjusted for nonresponse."));
        }
        long negative = Arrays.stream(rows).filter(row -> values[row] < 0).count();
        if (negative > 0 && statistic.presumesNonNegative()) {
            notices.add(Notice.warning(
                    "With " + Text.count(negative, "negative value") + ", this statistic is no longer bounded by 1."));
        }
        if (line != null && line.isHeaped()) {
            notices.add(
                    Notice.warning(
                            "Many values tie at the median, so a line that is a share of it jumps from one sample to the next."
                                    + " The standard errors can be several times too small. Use unrounded values, or give the line as a number."));
        }
        if (line != null) {
            notices.add(
                    Notice.approximation(
                            "The poverty line is " + Text.rounded(line.line())
                                    + ", from the whole sample's median. Standard errors allow for its own error, through kernel densities."));
        }
        return notices;
    }
}
