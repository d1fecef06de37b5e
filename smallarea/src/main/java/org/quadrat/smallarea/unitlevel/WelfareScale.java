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

/** The scale t = (k·y + c)^λ on which welfare is modelled, with λ = 0 for the log, and poverty's expectations under it. */
record WelfareScale(double power, double factor, double shift) implements Serializable {
    /** Poverty rate, gap and severity, and the mean, in this order. */
    static final int ADDITIVE = 4;

    private static final double[][] QUADRATURE = quadrature(24);

    private static final int STEPS = 64;
    private static final int REACH = 9;
    private static final double[] CDF =
            Vectors.of(2 * REACH * STEPS + 2, k -> Erf.erfc((REACH - (double) k / STEPS) / Math.sqrt(2)) / 2);
    private static final double[] SLOPES = Vectors.of(CDF.length, k -> density((double) k / STEPS - REACH) / STEPS);

    static WelfareScale of(ResponseScale scale) {
        double power = switch (scale.transformation()) {
            case LOG -> 0;
            case SQRT -> 0.5;
            case NONE -> 1;
        };
        // The values of y at which k·y + c is 1 and 2.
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

    /** Under a power other than 1, a negative t stands for the least possible welfare. */
    double back(double t) {
        return ((power == 0 ? Math.exp(t) : power == 1 ? t : Math.pow(Math.max(0, t), 1 / power)) - shift) / factor;
    }

    /** log dt/dy, which makes likelihoods on different scales comparable. */
    double logSlope(double y) {
        return Math.log(factor * (power == 0 ? 1 : power)) + (power - 1) * Math.log(factor * y + shift);
    }

    private static double density(double z) {
        return Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
    }

    /** Φ by Hermite interpolation in a table, good to 1e-10: a census needs billions of them. */
    static double cdf(double z) {
        if (!(Math.abs(z) < REACH)) {
            return z < 0 ? 0 : 1;
        }
        double position = (z + REACH) * STEPS;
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

    /** Adds a weight times the indicators of one known welfare, from {@code at} on. */
    static void addKnown(double y, double line, double weight, double[] sums, int at) {
        if (y < line) {
            double gap = (line - y) / line;
            sums[at] += weight;
            sums[at + 1] += weight * gap;
            sums[at + 2] += weight * gap * gap;
        }
        sums[at + 3] += weight * y;
    }

    /** Adds a weight times the expected indicators of a normal t. The cut is {@code forward(line)}. */
    void addExpected(double mean, double sd, double line, double cut, double weight, double[] sums, int at) {
        double a = (cut - mean) / sd;
        double rate = cdf(a);
        sums[at] += weight * rate;
        if (power == 0) {
            // The gap is (Z − E)/(k·line), for E = exp(t) and Z = k·line + c; E's partial moments are normal tails.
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

    /** The member of a family whose restricted likelihood, as a density of y, is the greatest. */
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
