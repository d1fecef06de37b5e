package org.quadrat.kriging.variogram;

import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;

/**
 * The verdict on whether the data call for a second structure.
 *
 * <p>It adds a partial sill and a range, so the fall in −2 log likelihood from the best single structure is referred to
 * χ² with two degrees of freedom. That is only a guide, since the range means nothing when the sill is 0.
 *
 * @param pValue the chance of so large a fall if one structure were the truth
 */
record SecondStructure(double pValue) {
    private static final double SIGNIFICANCE = 0.05;

    /** Compares two fits whose criteria come from the same likelihood. */
    static SecondStructure test(FamilyFit single, FamilyFit nested) {
        double gain = nested.model().isNested() ? Math.max(0, single.criterion() - nested.criterion()) : 0;
        return new SecondStructure(Math.exp(-gain / 2));
    }

    boolean isSupported() {
        return pValue < SIGNIFICANCE;
    }

    /** Says why one structure was kept. A supported second one is lost only if it brings the bins no closer. */
    Notice refusal() {
        return Notice.warning(
                isSupported()
                        ? "The empirical variogram does not support a second structure, so the variogram has one. The likelihood does support it: fit by REML, or use narrower bins."
                        : "The data do not support a second structure (p = " + Text.fixed(pValue, 2)
                                + " by likelihood ratio), so the variogram has one.");
    }
}
