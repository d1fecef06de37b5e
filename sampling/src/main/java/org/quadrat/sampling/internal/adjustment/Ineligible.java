package org.quadrat.sampling.internal.adjustment;

import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.internal.calibration.KnownTotals;

/**
 * What a sample's ineligible units count towards some totals. A frame's totals include its vacant dwellings, so the
 * respondents must reproduce only the rest. That rest is an estimate, whose error belongs in the variance.
 *
 * @param rows those units, among all that were sampled
 * @param amounts what each of them counts, times its weight
 */
public record Ineligible(int[] rows, KnownTotals amounts) {
    /** The estimate of each total's ineligible part, if the design weights of all sampled rows had these factors. */
    double[] under(double[] factors) {
        return amounts.estimates(Vectors.select(factors, rows));
    }

    public double[] estimates() {
        return amounts.estimates(Vectors.filled(rows.length, 1));
    }
}
