package org.quadrat.sampling.sizing;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.internal.planning.Chromy;

/**
 * Finds the cheapest allocation that meets several precision targets at once, by the method of Bethel (1989) and Chromy
 * (1987).
 *
 * <p>Stratum h gets m_h clusters at a cost of c_h each. The problem is to minimise Σ c_h·m_h subject to Σ_h a_th·(1/m_h
 * − q_h) ≤ V_t for every target t, with bounds on each m_h. Here a_th/m_h is what the stratum adds to the target's
 * variance, a_th·q_h is its finite-population correction, and V_t is the variance allowed.
 *
 * <p>Chromy's iteration solves the problem for fractional m_h. Its answer is rounded up, and clusters are then given
 * back while every target still holds. The result meets all targets, but need not be the cheapest in whole numbers;
 * {@link #leastPossibleCost} bounds the loss.
 */
final class StratumClusters implements Chromy.Problem {
    private static final int MOST_ITERATIONS = 20_000;
    private static final double TOLERANCE = 1e-8;

    /**
     * One target, written as Σ a_th/m_h ≤ limit, so that the limit includes the finite-population corrections.
     *
     * @param strata the strata that add to the target's variance
     * @param coefficients a_th for each of those strata
     */
    record Constraint(int[] strata, double[] coefficients, double limit) {
        /** Returns the left-hand side as a share of the limit. The target is met if this is at most 1. */
        double load(IntToDoubleFunction size) {
            double sum = 0;
            for (int k = 0; k < strata.length; k++) {
                sum += coefficients[k] / size.applyAsDouble(strata[k]);
            }
            return sum / limit;
        }
    }

    private final List<Constraint> constraints;
    private final double[] costs;
    private final int[] least;
    private final int[] most;

    private final double[] continuous;
    private double dual;
    private double leastPossibleCost;

    /** Solves the fractional problem. The caller must have checked that every constraint holds at the upper bounds. */
    StratumClusters(List<Constraint> constraints, double[] costs, int[] least, int[] most) {
        this.constraints = constraints;
        this.costs = costs;
        this.least = least;
        this.most = most;
        continuous = new double[costs.length];
        Chromy.iterate(this, Vectors.filled(constraints.size(), Vectors.sum(costs)), MOST_ITERATIONS);
    }

    @Override
    public double[] loadsUnder(double[] multipliers) {
        double[] demand = new double[costs.length];
        for (int t = 0; t < multipliers.length; t++) {
            Constraint constraint = constraints.get(t);
            for (int k = 0; k < constraint.strata.length; k++) {
                demand[constraint.strata[k]] += multipliers[t] * constraint.coefficients[k] / constraint.limit;
            }
        }
        Arrays.setAll(continuous, h -> Math.max(least[h], Math.min(most[h], Math.sqrt(demand[h] / costs[h]))));
        double[] loads = constraints.stream()
                .mapToDouble(constraint -> constraint.load(h -> continuous[h]))
                .toArray();
        dual = Vectors.dot(costs, continuous) + Vectors.sum(loads.length, t -> multipliers[t] * (loads[t] - 1));
        leastPossibleCost = Math.max(leastPossibleCost, dual);
        return loads;
    }

    /** All targets are met at a cost that equals the dual's lower bound, which proves the optimum. */
    @Override
    public boolean isSolved(double[] loads) {
        double cost = Vectors.dot(costs, continuous);
        return Vectors.max(loads) <= 1 + TOLERANCE && cost - dual <= TOLERANCE * cost;
    }

    /** No allocation, even a fractional one, meets the targets for less. */
    double leastPossibleCost() {
        return leastPossibleCost;
    }

    /** Rounds the fractional solution to whole numbers that still meet every target. */
    int[] wholeSizes() {
        int[] sizes = Arrays.stream(continuous)
                .mapToInt(size -> (int) Math.ceil(size - TOLERANCE))
                .toArray();
        for (Constraint constraint : constraints) {
            while (constraint.load(h -> sizes[h]) > 1) {
                sizes[mostHelpful(constraint, sizes)]++;
            }
        }
        // Clusters are given back first in the strata where rounding up cost the most.
        int[] order = Vectors.order(Vectors.of(sizes.length, h -> costs[h] * (continuous[h] - sizes[h])));
        for (int h : order) {
            while (sizes[h] > least[h]
                    && constraints.stream()
                            .allMatch(constraint -> constraint.load(g -> g == h ? sizes[g] - 1 : sizes[g]) <= 1)) {
                sizes[h]--;
            }
        }
        return sizes;
    }

    /** Returns the stratum in which one more cluster lowers this target's variance the most for its cost. */
    private int mostHelpful(Constraint constraint, int[] sizes) {
        int[] strata = constraint.strata;
        return strata[
                IntStream.range(0, strata.length)
                        .filter(k -> sizes[strata[k]] < most[strata[k]])
                        .boxed()
                        .max(Comparator.comparingDouble(k -> constraint.coefficients[k]
                                / sizes[strata[k]]
                                / (sizes[strata[k]] + 1)
                                / costs[strata[k]]))
                        .orElseThrow()];
    }
}
