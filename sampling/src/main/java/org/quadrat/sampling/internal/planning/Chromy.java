package org.quadrat.sampling.internal.planning;

import org.quadrat.core.internal.Vectors;

/**
 * Chromy's (1987) iteration for the Lagrange multipliers of several precision targets. The sample that is cheapest under the current
 * multipliers is found, and then a missed target's multiplier is raised and a slack one's lowered. A step is damped whenever it overshoots.
 */
public final class Chromy {
    /** A multiplier of 0 could never grow again, and a target that is slack now may bind later. */
    private static final double LEAST_SHARE = 1e-10;

    /** A sample that follows from multipliers. */
    public interface Problem {
        /** Makes the best sample for these multipliers, and returns each target's variance as a share of its limit. */
        double[] loadsUnder(double[] multipliers);

        /** Whether the latest sample, which has these loads, is good enough. */
        boolean isSolved(double[] loads);
    }

    private Chromy() {}

    /** Leaves the problem with its latest sample, and returns whether that solves it. */
    public static boolean iterate(Problem problem, double[] start, int mostIterations) {
        double[] multipliers = start.clone();
        double[] powers = Vectors.filled(start.length, 1);
        double[] before = Vectors.filled(start.length, 1);
        for (int iteration = 0; iteration < mostIterations; iteration++) {
            double[] loads = problem.loadsUnder(multipliers);
            if (problem.isSolved(loads)) {
                return true;
            }
            for (int t = 0; t < loads.length; t++) {
                powers[t] = (loads[t] - 1) * (before[t] - 1) < 0 ? powers[t] / 2 : Math.min(2, 1.2 * powers[t]);
                // The strict power is the same on every machine.
                multipliers[t] = Math.max(
                        LEAST_SHARE * start[t],
                        multipliers[t] * StrictMath.pow(Math.max(0.1, Math.min(4, loads[t])), powers[t]));
            }
            before = loads;
        }
        return false;
    }
}
