package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.List;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.internal.calibration.KnownTotals;
import org.quadrat.sampling.internal.calibration.TotalsTable;

/** Known population totals for calibration, and what each row of a sample contributes to each of them. */
public final class Benchmarks {
    private final KnownTotals known;

    private Benchmarks(KnownTotals known) {
        this.known = known;
    }

    /**
     * Matches known totals to a sample's columns.
     *
     * @param totals a table with the columns {@code variable, level, total}. A numeric variable has one row with an
     *     empty level; a categorical one has a count for each of its levels. The variable {@code population} stands for
     *     the count of all units
     * @param sample a column for each variable, and a row for each row of the design to be calibrated: after a
     *     nonresponse adjustment, the respondents only
     * @throws InputException if a level has a total but no sampled unit, or the reverse, or if the margins add up to
     *     different populations
     */
    public static Benchmarks of(Table totals, Table sample) {
        return new Benchmarks(new TotalsTable(totals, 0, new ArrayList<>())
                .match(sample, new double[0])
                .known());
    }

    /** Returns a name for each total, such as {@code income} or {@code region = north}. */
    public List<String> names() {
        return known.names();
    }

    /** Returns the known totals, in the order of {@link #names}. */
    public double[] totals() {
        return known.totals().clone();
    }

    /**
     * Returns the totals as the given weights estimate them, X'w, in the order of {@link #names}.
     *
     * @param weights a weight for each row of the sample
     */
    public double[] estimates(double[] weights) {
        return known.estimates(weights);
    }

    KnownTotals known() {
        return known;
    }
}
