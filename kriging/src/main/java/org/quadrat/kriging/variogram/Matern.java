package org.quadrat.kriging.variogram;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.special.Gamma;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/**
 * Computes one minus the Matérn correlation by interpolation in a table, since a Bessel function for every pair of
 * places would dominate all other work.
 *
 * <p>With smoothness ν, the correlation at the scaled distance h is the expectation of exp(−h²/4S), where S has a gamma
 * distribution of shape ν and scale 1. Put t = log S and u = log h. The integrand is then a density in t times a
 * function of 2u − t, and is so smooth that the trapezoid rule is exact to rounding. The table holds that integral on
 * an even grid of u, and cubic interpolation in it is good to about 1e-10.
 */
final class Matern implements DoubleUnaryOperator {
    static final double LEAST_SMOOTHNESS = 0.05;
    static final double MOST_SMOOTHNESS = 20;

    private static final int NODES_A_UNIT = 128;
    private static final double FIRST_U = -20;
    private static final int NODES = 25 * NODES_A_UNIT;

    /** Steps of t are this many steps of 2u, so that all values of 2u − t lie on one grid. */
    private static final int STRIDE = 8;

    private static final double T_STEP = STRIDE * 2.0 / NODES_A_UNIT;
    private static final double LAST_T = 5;
    private static final int T_NODES = 416;

    /** 1 − exp(−exp(2u − t)/4) on that grid. */
    private static final double[] KERNEL = Vectors.of(
            NODES + STRIDE * T_NODES, k -> -Math.expm1(-Math.exp(2 * FIRST_U - LAST_T + 2.0 * k / NODES_A_UNIT) / 4));

    private final double smoothness;
    private final double[] table = new double[NODES];

    Matern(double smoothness) {
        this.smoothness = Require.that(
                smoothness >= LEAST_SMOOTHNESS && smoothness <= MOST_SMOOTHNESS,
                smoothness,
                "The smoothness",
                "from " + LEAST_SMOOTHNESS + " to " + Text.exact(MOST_SMOOTHNESS));
        double logGamma = Gamma.logGamma(smoothness);
        double[] weights = Vectors.of(T_NODES, j -> {
            double t = LAST_T - j * T_STEP;
            return T_STEP * Math.exp(smoothness * t - Math.exp(t) - logGamma);
        });
        // For t below the last node the kernel is 1 and the weights fall geometrically, so that tail is summed in
        // closed form. Every entry starts from it.
        Arrays.fill(table, weights[T_NODES - 1] / Math.expm1(smoothness * T_STEP));
        for (int j = 0; j < T_NODES; j++) {
            for (int i = 0; i < NODES; i++) {
                table[i] += weights[j] * KERNEL[i + STRIDE * j];
            }
        }
    }

    @Override
    public double applyAsDouble(double distance) {
        double position = (Math.log(distance) - FIRST_U) * NODES_A_UNIT;
        if (position < 1) {
            // Below the table, the function is continued as the power of the distance that it follows near 0.
            return table[1] * Math.exp(2 * Math.min(smoothness, 1) * (position - 1) / NODES_A_UNIT);
        }
        if (position >= NODES - 2) {
            return 1;
        }
        int i = (int) position;
        double f = position - i;
        // Lagrange's cubic through four nodes.
        return (f - 1) * (f - 2) * (3 * (f + 1) * table[i] - f * table[i - 1]) / 6
                + f * (f + 1) * ((f - 1) * table[i + 2] - 3 * (f - 2) * table[i + 1]) / 6;
    }
}
