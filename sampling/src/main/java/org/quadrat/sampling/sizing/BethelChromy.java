package org.quadrat.sampling.sizing;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/**
 * The cheapest allocation that meets several precision targets at once (Bethel 1989; Chromy 1987): minimise Σ c_h·m_h
 * subject to Σ_h a_th·(1/m_h − q_h) ≤ V_t for every target t, with bounds on each m_h. Chromy's iteration solves the
 * continuous problem. Its answer is rounded up, and units are then given back while every target still holds.
 */
final class BethelChromy {
    private static final int MOST_ITERATIONS = 20_000;
    private static final double TOLERANCE = 1e-8;

    /** One target: the strata that it involves, their a_th, and the limit on Σ a_th/m_h. */
    record Constraint(int[] strata, double[] coefficients, double limit) {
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
    private final double[] multipliers;
    private final double[] continuous;
    private double leastPossibleCost;

    /** Every constraint must hold at the upper bounds. */
    BethelChromy(List<Constraint> constraints, double[] costs, int[] least, int[] most) {
        this.constraints = constraints;
        this.costs = costs;
        this.least = least;
        this.most = most;
        multipliers = Vectors.of(constraints.size(), t -> Vectors.sum(costs));
        continuous = new double[costs.length];
        boolean solved = false;
        for (int iteration = 0; iteration < MOST_ITERATIONS && !solved; iteration++) {
            solved = improve();
        }
    }

    /** Raises the multipliers of missed targets and lowers the others. True once the cost meets the dual bound. */
    private boolean improve() {
        double[] demand = new double[costs.length];
        for (int t = 0; t < multipliers.length; t++) {
            Constraint constraint = constraints.get(t);
            for (int k = 0; k < constraint.strata.length; k++) {
                demand[constraint.strata[k]] += multipliers[t] * constraint.coefficients[k] / constraint.limit;
            }
        }
        Arrays.setAll(continuous, h -> Math.max(least[h], Math.min(most[h], Math.sqrt(demand[h] / costs[h]))));
        double cost = Vectors.dot(costs, continuous);
        double dual = cost;
        double worst = 0;
        for (int t = 0; t < multipliers.length; t++) {
            double load = constraints.get(t).load(h -> continuous[h]);
            dual += multipliers[t] * (load - 1);
            worst = Math.max(worst, load);
            // A floor lets a target that has gone slack become binding again.
            multipliers[t] = Math.max(1e-14 * cost, multipliers[t] * load * load);
        }
        leastPossibleCost = Math.max(leastPossibleCost, dual);
        return worst <= 1 + TOLERANCE && cost - dual <= TOLERANCE * cost;
    }

    /** No allocation, even a fractional one, meets the targets for less. */
    double leastPossibleCost() {
        return leastPossibleCost;
    }

    int[] wholeSizes() {
        int[] sizes = Arrays.stream(continuous)
                .mapToInt(size -> (int) Math.ceil(size - TOLERANCE))
                .toArray();
        for (Constraint constraint : constraints) {
            while (constraint.load(h -> sizes[h]) > 1) {
                sizes[mostHelpful(constraint, sizes)]++;
            }
        }
        // Those that rounding raised the most, in cost, are tried first.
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
