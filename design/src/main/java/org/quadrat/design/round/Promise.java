package org.quadrat.design.round;

import java.util.OptionalDouble;
import org.quadrat.core.internal.Vectors;

/**
 * The precision that a design should give the overall mean of its first variable.
 *
 * @param households the number to select, or its expectation where clusters may be smaller than the take
 * @param uncertainty the relative standard error of the standard error, since last round is a sample too
 * @param simpleRandomStandardError that of a simple random sample of as many households
 */
public record Promise(
        double mean, double households, double standardError, double uncertainty, double simpleRandomStandardError) {
    /** The 95% point of the standard normal distribution. */
    static final double Z_90 = 1.6448536269514722;

    /** The lower end of a 90% range for the true standard error. */
    public double low() {
        return standardError * Math.exp(-Z_90 * uncertainty);
    }

    /** The upper end of that range. */
    public double high() {
        return standardError * Math.exp(Z_90 * uncertainty);
    }

    /** The standard error over the size of the mean, unless that is 0. */
    public OptionalDouble cv() {
        return mean == 0 ? OptionalDouble.empty() : OptionalDouble.of(standardError / Math.abs(mean));
    }

    /** The variance of simple random sampling over this design's, unless that is 0. */
    public OptionalDouble relativeEfficiency() {
        return standardError > 0
                ? OptionalDouble.of(Vectors.square(simpleRandomStandardError / standardError))
                : OptionalDouble.empty();
    }
}
