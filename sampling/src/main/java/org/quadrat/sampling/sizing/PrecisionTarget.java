package org.quadrat.sampling.sizing;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.allocation.Goal;

/** A greatest coefficient of variation for the mean of one variable in one domain. */
public final class PrecisionTarget {
    private final String variable;
    private final double[] values;
    private final String domain;
    private final IntPredicate rows;
    private final double cv;

    private PrecisionTarget(String variable, double[] values, String domain, IntPredicate rows, double cv) {
        this.variable = variable;
        this.values = values;
        this.domain = domain;
        this.rows = rows;
        this.cv = new Goal.Cv(cv).cv();
    }

    /**
     * Returns one target for each domain, in the order of the domains.
     *
     * @param domains the domain of each of the last round's rows; domains may cut across strata
     * @param variable the variable's name, for tables and messages
     * @param values the variable in the last round's rows, with NaN where it is missing
     * @param cv the greatest standard error allowed, as a share of the domain's mean: 0.04 for 4%
     */
    public static List<PrecisionTarget> inEach(Groups domains, String variable, double[] values, double cv) {
        Require.sameSize(domains.rowCount(), values.length, "values");
        double[] copy = values.clone();
        return IntStream.range(0, domains.count())
                .mapToObj(d ->
                        new PrecisionTarget(variable, copy, domains.label(d), row -> domains.groupOf(row) == d, cv))
                .toList();
    }

    /**
     * Returns a target for the whole population, under the domain label "all". The arguments are those of
     * {@link #inEach}.
     */
    public static PrecisionTarget overall(String variable, double[] values, double cv) {
        return inEach(Groups.single(values.length), variable, values, cv).get(0);
    }

    /** The same target under another name for its domain. */
    PrecisionTarget named(String label) {
        return new PrecisionTarget(variable, values, label, rows, cv);
    }

    public String variable() {
        return variable;
    }

    public String domain() {
        return domain;
    }

    /** Returns the greatest standard error allowed, as a share of the mean. */
    public double cv() {
        return cv;
    }

    double[] values() {
        return values;
    }

    IntPredicate rows() {
        return rows;
    }

    @Override
    public String toString() {
        return variable + " in " + Text.quote(domain);
    }
}
