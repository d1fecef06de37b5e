package org.quadrat.sampling.estimation;

import java.util.OptionalDouble;

/**
 * An estimate with its standard error and its 95% interval.
 *
 * @param designEffect the variance over that of a simple random sample of the same size, where that is defined
 * @param n the number of rows behind it
 */
public record Estimate(
        double value, double standardError, double lower, double upper, OptionalDouble designEffect, int n) {
    public double variance() {
        return standardError * standardError;
    }

    /** The standard error over the size of the estimate, unless that is 0. */
    public OptionalDouble cv() {
        return value == 0 ? OptionalDouble.empty() : OptionalDouble.of(standardError / Math.abs(value));
    }
}
