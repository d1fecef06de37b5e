package org.quadrat.smallarea.unitlevel;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.special.Erf;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;

/**
 * The transformation t = (k·y + c)^λ under which welfare y is modelled as normal, and the expectations of the poverty
 * indicators under it.
 *
 * @param power λ, where 0 stands for the logarithm
 * @param factor k
 * @param shift c
 */
record WelfareScale(double power, double factor, double shift) implements Serializable {
    /**
     * The number of indicators that are means over units. In order, they are the poverty rate, gap and severity, and
     * mean welfare.
     */
    static final int ADDITIVE = 4;

    /** The nodes and the weights of a Gauss–Legendre rule on the unit interval. */
    private static final double[][] QUADRATURE = quadrature(24);

    private static final int STEPS_PER_SD = 64;
    /** The normal distribution function is tabulated over this many standard deviations on each side of 0. */
    private static final int TABLE_HALF_WIDTH = 9;

    private static final double[] CDF = Vectors.of(
            2 * TABLE_HALF_WIDTH * STEPS_PER_SD + 2,
            k -> Erf.erfc((TABLE_HALF_WIDTH - (double) k / STEPS_PER_SD) / Math.sqrt(2)) / 2);
    private static final double[] SLOPES =
            Vectors.of(CDF.length, k -> density((double) k / STEPS_PER_SD - TABLE_HALF_WIDTH) / STEPS_PER_SD);

    static WelfareScale of(ResponseScale scale) {
        double power = switch (scale.transformation()) {
            case LOG -> 0;
            case SQRT -> 0.5;
            case NONE -> 1;
        };
        // The formula's k and c are recovered from the two values of y at which k·y + c equals 1 and 2.
        double one = scale.original(power == 0 ? 0 : 1);
        double factor = 1 / (scale.original(power == 0 ? Math.log(2) : Math.pow(2, power)) - one);
        return new WelfareScale(power, Require.positive(factor, "The response's factor on welfare"), 1 - factor * one);
    }

    private static double[][] quadrature(int nodes) {
        var rule = new GaussIntegratorFactory().legendre(nodes, 0, 1);
        return new double[][] {Vectors.of(nodes, rule::getPoint), Vectors.of(nodes, rule::getWeight)};
    }

    double forward(double y) {
        return power == 0 ? Math.log(factor * y + shift) : Math.pow(factor * y + shift, power);
    }

    /**
     * Returns the welfare that belongs to t. A power other than 1 cannot give a negative t, so such a value is read as
     * the least possible welfare.
     */
    double back(double t) {
        return ((power == 0 ? Math.exp(t) : power == 1 ? t : Math.pow(Math.max(0, t), 1 / power)) - shift) / factor;
    }

    /** Returns log dt/dy, the Jacobian term that makes likelihoods on different scales comparable. */
    double logSlope(double y) {
        return Math.log(factor * (power == 0 ? 1 : power)) + (power - 1) * Math.log(factor * y + shift);
    }

    private static double density(double z) {
        return Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
    }

    /**
     * Returns the standard normal distribution function, to within 1e-10. It uses cubic Hermite interpolation in a
     * table, because a census needs billions of values.
     */
    static double cdf(double z) {
        if (!(Math.abs(z) < TABLE_HALF_WIDTH)) {
            return z < 0 ? 0 : 1;
        }
        double position = (z + TABLE_HALF_WIDTH) * STEPS_PER_SD;
        int k = (int) position;
        double f = position - k;
        double rise = CDF[k + 1] - CDF[k];
        return CDF[k]
                + f
                        * (SLOPES[k]
                                + f
                                        * (3 * rise
                                                - 2 * SLOPES[k]
                                                - SLOPES[k + 1]
                                                + f * (SLOPES[k] + SLOPES[k + 1] - 2 * rise)));
    }

    /**
     * Adds the weighted indicators of a unit whose welfare y is known to the four sums that start at index {@code at}.
     */
    static void addKnown(double y, double line, double weight, double[] sums, int at) {
        if (y < line) {
            double gap = (line - y) / line;
            sums[at] += weight;
            sums[at + 1] += weight * gap;
            sums[at + 2] += weight * gap * gap;
        }
        sums[at + 3] += weight * y;
    }

    /**
     * Adds the weighted expected indicators of a unit whose transformed welfare is normal to the four sums that start
     * at index {@code at}. The log scale has closed forms. Any other is integrated numerically over seven standard
     * deviations each way, separately below and above the line, where the gap has a kink.
     *
     * @param transformedLine {@code forward(line)}, which the caller computes once for all replicates
     */
    void addExpected(
            double mean, double sd, double line, double transformedLine, double weight, double[] sums, int at) {
        double a = (transformedLine - mean) / sd;
        double rate = cdf(a);
        sums[at] += weight * rate;
        if (power == 0) {
            // Below the line, the gap is (Z − E)/(k·line), with E = exp(t) and Z = k·line + c. The moments of the
            // lognormal E below Z are its full moments times Φ(a − sd) and Φ(a − 2·sd).
            double top = factor * line + shift;
            double perUnit = 1 / (factor * line);
            double first = Math.exp(mean + sd * sd / 2);
            double firstBelow = first * cdf(a - sd);
            double secondBelow = first * first * Math.exp(sd * sd) * cdf(a - 2 * sd);
            sums[at + 1] += weight * perUnit * Math.max(0, top * rate - firstBelow);
            sums[at + 2] +=
                    weight * perUnit * perUnit * Math.max(0, top * top * rate - 2 * top * firstBelow + secondBelow);
            sums[at + 3] += weight * (first - shift) / factor;
            return;
        }
        double split = Math.max(-7, Math.min(7, a));
        for (int node = 0; node < QUADRATURE[0].length; node++) {
            double below = -7 + (split + 7) * QUADRATURE[0][node];
            double above = split + (7 - split) * QUADRATURE[0][node];
            double massBelow = weight * (split + 7) * QUADRATURE[1][node] * density(below);
            double y = back(mean + sd * below);
            double gap = Math.max(0, line - y) / line;
            sums[at + 1] += massBelow * gap;
            sums[at + 2] += massBelow * gap * gap;
            sums[at + 3] += massBelow * y
                    + weight * (7 - split) * QUADRATURE[1][node] * density(above) * back(mean + sd * above);
        }
    }

    /**
     * Returns the member of a one-parameter family that maximises the restricted likelihood of the untransformed
     * welfare. The parameter is searched between {@code low} and {@code high}.
     */
    static WelfareScale best(
            NestedFitter fitter, double[] welfare, DoubleFunction<WelfareScale> family, double low, double high) {
        int degrees = welfare.length - fitter.data.regression.predictors().columnCount();
        ToDoubleFunction<double[]> deviance = point -> {
            WelfareScale scale = family.apply(point[0]);
            return fitter.fit(Arrays.stream(welfare).map(scale::forward).toArray())
                            .deviance()
                    - 2
                            * degrees
                            * Arrays.stream(welfare)
                                    .map(scale::logSlope)
                                    .average()
                                    .orElseThrow();
        };
        return family.apply(Minimiser.minimise(
                        deviance,
                        new double[] {(low + high) / 2},
                        new double[] {low},
                        new double[] {high},
                        high - low,
                        1e-4)
                .point()[0]);
    }
}
