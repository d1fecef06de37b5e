package org.quadrat.smallarea.internal.scale;

import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.internal.StandardNormal;

/**
 * The transformation t = (k·y + c)^λ under which welfare y is modelled as normal, and the expectations of the poverty
 * indicators under it.
 *
 * @param power λ, where 0 stands for the logarithm
 * @param factor k
 * @param shift c
 */
public record PowerScale(double power, double factor, double shift) implements WelfareScale {
    /** The nodes and the weights of a Gauss–Legendre rule on the unit interval. */
    private static final double[][] QUADRATURE = quadrature(24);

    public static PowerScale of(ResponseScale scale) {
        double power = switch (scale.transformation()) {
            case LOG -> 0;
            case SQRT -> 0.5;
            case NONE -> 1;
        };
        // The formula's k and c are recovered from the two values of y at which k·y + c equals 1 and 2.
        double one = scale.original(power == 0 ? 0 : 1);
        double factor = 1 / (scale.original(power == 0 ? Math.log(2) : Math.pow(2, power)) - one);
        return new PowerScale(power, Require.positive(factor, "The response's factor on welfare"), 1 - factor * one);
    }

    private static double[][] quadrature(int nodes) {
        var rule = new GaussIntegratorFactory().legendre(nodes, 0, 1);
        return new double[][] {Vectors.of(nodes, rule::getPoint), Vectors.of(nodes, rule::getWeight)};
    }

    @Override
    public double forward(double y) {
        return power == 0 ? Math.log(factor * y + shift) : Math.pow(factor * y + shift, power);
    }

    /**
     * Returns the welfare that belongs to t. A power other than 1 cannot give a negative t, so such a value is read as
     * the least possible welfare.
     */
    @Override
    public double back(double t) {
        return ((power == 0 ? Math.exp(t) : power == 1 ? t : Math.pow(Math.max(0, t), 1 / power)) - shift) / factor;
    }

    /** Returns log dt/dy, the Jacobian term that makes likelihoods on different scales comparable. */
    public double logSlope(double y) {
        return Math.log(factor * (power == 0 ? 1 : power)) + (power - 1) * Math.log(factor * y + shift);
    }

    @Override
    public Expectations at(double line) {
        double transformed = forward(line);
        return (mean, sd, weight, price, sums, at) -> addExpected(mean, sd, line, transformed, weight, price, sums, at);
    }

    /**
     * Adds the weighted expected indicators of a unit whose transformed welfare is normal to the four sums that start
     * at index {@code at}. The log scale has closed forms. Any other is integrated numerically over seven standard
     * deviations each way, separately below and above the line, where the gap has a kink.
     *
     * @param transformedLine {@code forward(line)}, which is computed once for all units
     */
    private void addExpected(
            double mean,
            double sd,
            double line,
            double transformedLine,
            double weight,
            double price,
            double[] sums,
            int at) {
        double a = (transformedLine - mean) / sd;
        double rate = StandardNormal.cdf(a);
        sums[at] += weight * rate;
        if (power == 0) {
            // Below the line, the gap is (Z − E)/(k·line), with E = exp(t) and Z = k·line + c. The moments of the
            // lognormal E below Z are its full moments times Φ(a − sd) and Φ(a − 2·sd).
            double top = factor * line + shift;
            double perUnit = 1 / (factor * line);
            double first = Math.exp(mean + sd * sd / 2);
            double firstBelow = first * StandardNormal.cdf(a - sd);
            double secondBelow = first * first * Math.exp(sd * sd) * StandardNormal.cdf(a - 2 * sd);
            sums[at + 1] += weight * perUnit * Math.max(0, top * rate - firstBelow);
            sums[at + 2] +=
                    weight * perUnit * perUnit * Math.max(0, top * top * rate - 2 * top * firstBelow + secondBelow);
            sums[at + 3] += weight * price * (first - shift) / factor;
            return;
        }
        double split = Math.max(-7, Math.min(7, a));
        for (int node = 0; node < QUADRATURE[0].length; node++) {
            double below = -7 + (split + 7) * QUADRATURE[0][node];
            double above = split + (7 - split) * QUADRATURE[0][node];
            double massBelow = weight * (split + 7) * QUADRATURE[1][node] * StandardNormal.density(below);
            double y = back(mean + sd * below);
            double gap = Math.max(0, line - y) / line;
            sums[at + 1] += massBelow * gap;
            sums[at + 2] += massBelow * gap * gap;
            sums[at + 3] += price * massBelow * y
                    + price
                            * weight
                            * (7 - split)
                            * QUADRATURE[1][node]
                            * StandardNormal.density(above)
                            * back(mean + sd * above);
        }
    }
}
