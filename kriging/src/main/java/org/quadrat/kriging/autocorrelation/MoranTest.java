package org.quadrat.kriging.autocorrelation;

import java.util.List;
import org.apache.commons.math3.special.Erf;
import org.quadrat.core.Notice;

/**
 * Moran's I, with its expectation and variance under randomisation.
 *
 * @param values the centred values that were tested
 * @param neighbourMeans each unit's weighted mean of its neighbours' values; 0 for a unit with none
 */
public record MoranTest(
        double i,
        double expected,
        double variance,
        List<Double> values,
        List<Double> neighbourMeans,
        List<Notice> notices) {
    public MoranTest {
        values = List.copyOf(values);
        neighbourMeans = List.copyOf(neighbourMeans);
        notices = List.copyOf(notices);
    }

    /** Returns how many standard deviations I lies above its expectation. */
    public double z() {
        return (i - expected) / Math.sqrt(variance);
    }

    /** Returns the one-sided p-value against positive autocorrelation, from the normal approximation, as spdep does. */
    public double pValue() {
        return Erf.erfc(z() / Math.sqrt(2)) / 2;
    }

    /** Returns the p-value against autocorrelation of either sign, from the normal approximation. */
    public double twoSidedPValue() {
        return Erf.erfc(Math.abs(z()) / Math.sqrt(2));
    }
}
