package org.quadrat.design.internal;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.internal.planning.Chromy;

/**
 * The best expected number of visits x to each first-stage unit. A visit is the usual take. Below 1, x is the unit's
 * inclusion probability; from 1 the unit is certain, and gives x times the usual take.
 *
 * <p>With multipliers λ on the targets, x² = Σλ·(A + B)/cost (Godambe and Joshi 1965; Falorsi and Righi 2015). In a
 * certain unit only B is left to reduce. No x may fall so low that a weight passes the limit.
 */
final class Visits {
    private static final int MOST_ITERATIONS = 600;

    private final VarianceTerms stage;
    private final double[] costs;

    /** For each unit, the root of Σλ·(A + B)/cost, and the same for the second stage alone. */
    private final double[] once;

    private final double[] again;
    private final double[] visits;

    /** The share of each cell's households that the latest visits would select. */
    private final double[] rates;

    private final double[] cellHouseholds;

    private Visits(VarianceTerms stage, double[] costs) {
        this.stage = stage;
        this.costs = costs;
        once = new double[stage.size()];
        again = new double[stage.size()];
        visits = new double[stage.size()];
        rates = new double[stage.cells.count()];
        cellHouseholds = Vectors.of(rates.length, cell -> Math.max(1, stage.householdsIn(stage.cells.members(cell))));
    }

    /** The least weighted sum of the variables' variances, where each part of the frame spends exactly its own budget. */
    static double[] forBudgets(VarianceTerms stage, double[] costs, Groups parts, double[] budgets) {
        Visits solver = new Visits(stage, costs);
        solver.demand(overall(stage), Vectors.of(stage.variableCount(), stage::importance));
        solver.spend(parts, budgets, 1e-6);
        return solver.visits;
    }

    private static List<Target> overall(VarianceTerms stage) {
        int[] all = Vectors.indices(stage.size());
        return IntStream.range(0, stage.variableCount())
                .mapToObj(k -> new Target("", k, all, true, 1))
                .toList();
    }

    /** Scales each part's demands until it spends its budget. */
    private void spend(Groups parts, double[] budgets, double tolerance) {
        double[] scales = Vectors.of(
                parts.count(),
                part -> budgets[part]
                        / Arrays.stream(parts.members(part))
                                .mapToDouble(unit -> costs[unit] * once[unit])
                                .sum());
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            double change = update(unit -> scales[parts.groupOf(unit)]);
            double[] spent = new double[scales.length];
            for (int unit = 0; unit < visits.length; unit++) {
                spent[parts.groupOf(unit)] += costs[unit] * visits[unit];
            }
            for (int part = 0; part < scales.length; part++) {
                change = Math.max(change, Math.abs(spent[part] / budgets[part] - 1));
                scales[part] *= Math.min(2, budgets[part] / spent[part]);
            }
            if (change < tolerance) {
                break;
            }
        }
    }

    /**
     * Visits under limits.
     *
     * @param objective the weighted sum of the variances
     * @param loads each limit's variance as a share of it
     * @param multipliers what a limit's load is worth in the objective
     */
    record Limited(double[] visits, double objective, double[] loads, double[] multipliers) {}

    /** The variance of each target's total under the given visits. */
    static double[] variancesUnder(VarianceTerms stage, double[] visits, List<Target> targets) {
        Visits solver = new Visits(stage, visits);
        System.arraycopy(visits, 0, solver.visits, 0, visits.length);
        return targets.stream().mapToDouble(solver::variance).toArray();
    }

    /**
     * As {@link #forBudgets}, among the designs that keep every limit.
     *
     * @param weights how much each variable's variance of a total counts in the objective
     * @param limits each one's variance is that of a total
     */
    static Limited withinLimits(
            VarianceTerms stage,
            double[] costs,
            Groups parts,
            double[] budgets,
            double[] weights,
            List<Target> limits) {
        Visits solver = new Visits(stage, costs);
        List<Target> named = overall(stage).subList(0, weights.length);
        List<Target> all = Stream.concat(named.stream(), limits.stream()).toList();
        var problem = new Chromy.Problem() {
            Limited latest = new Limited(solver.visits, 0, new double[0], new double[0]);

            @Override
            public double[] loadsUnder(double[] multipliers) {
                solver.demand(
                        all,
                        Vectors.joined(
                                weights,
                                Vectors.of(
                                        multipliers.length,
                                        t -> multipliers[t] / limits.get(t).variance())));
                solver.spend(parts, budgets, 1e-4);
                double[] loads = limits.stream()
                        .mapToDouble(limit -> solver.variance(limit) / limit.variance())
                        .toArray();
                latest = new Limited(
                        solver.visits,
                        Vectors.sum(weights.length, k -> weights[k] * solver.variance(named.get(k))),
                        loads,
                        multipliers.clone());
                // At a fixed size a load answers its multiplier only weakly, so each miss is magnified.
                return Arrays.stream(loads).map(load -> StrictMath.pow(load, 8)).toArray();
            }

            /** Every limit holds, and the slack ones no longer cost anything. */
            @Override
            public boolean isSolved(double[] magnified) {
                return Vectors.max(latest.loads) < 1.001
                        && Vectors.sum(magnified.length, t -> latest.multipliers[t] * Math.abs(1 - latest.loads[t]))
                                < 5e-4 * latest.objective;
            }
        };
        Chromy.iterate(
                problem, Vectors.filled(limits.size(), 0.3 * weights.length / limits.size()), MOST_ITERATIONS / 3);
        solver.spend(parts, budgets, 1e-6);
        return problem.latest;
    }

    /**
     * The cheapest visits that meet every target.
     *
     * @param factors for each variable, what spreading leaves of its variance
     */
    static double[] forTargets(VarianceTerms stage, double[] costs, List<Target> targets, double[] factors) {
        Visits solver = new Visits(stage, costs);
        double[] limits = targets.stream()
                .mapToDouble(target -> target.variance()
                        * Vectors.square(stage.householdsIn(target.units()))
                        / factors[target.variable()])
                .toArray();
        double[] multipliers = Vectors.of(
                limits.length,
                t -> Vectors.square(Arrays.stream(targets.get(t).units())
                                        .mapToDouble(unit -> Math.sqrt(costs[unit]
                                                * (stage.between[targets.get(t).variable()][unit]
                                                        + stage.within[
                                                                targets.get(t).variable()][unit])))
                                        .sum()
                                / limits[t])
                        + 1e-200);
        Chromy.iterate(
                new Chromy.Problem() {
                    private double cost;
                    private double before;

                    @Override
                    public double[] loadsUnder(double[] current) {
                        solver.demand(targets, current);
                        solver.update(unit -> 1);
                        before = cost;
                        cost = Vectors.dot(costs, solver.visits);
                        return Vectors.of(limits.length, t -> solver.variance(targets.get(t)) / limits[t]);
                    }

                    @Override
                    public boolean isSolved(double[] loads) {
                        return Vectors.max(loads) < 1.001 && Math.abs(cost - before) < 1e-5 * cost;
                    }
                },
                multipliers,
                MOST_ITERATIONS);
        return solver.visits;
    }

    private void demand(List<Target> targets, double[] multipliers) {
        Arrays.fill(once, 0);
        Arrays.fill(again, 0);
        for (int t = 0; t < multipliers.length; t++) {
            Target target = targets.get(t);
            int k = target.variable();
            double mean = target.balanced() ? 0 : stage.meanIn(k, target.units());
            for (int unit : target.units()) {
                once[unit] += multipliers[t]
                        * (stage.between[k][unit]
                                + stage.within[k][unit]
                                + (target.balanced() ? 0 : stage.imbalance(k, unit, mean)));
                again[unit] += multipliers[t] * reducible(k, unit);
            }
        }
        if (stage.weightLimit == 1) {
            equaliseWeights();
            return;
        }
        for (int unit = 0; unit < once.length; unit++) {
            once[unit] = Math.sqrt(once[unit] / costs[unit]) + 1e-150;
            again[unit] = Math.sqrt(again[unit] / costs[unit]) + 1e-150;
        }
    }

    /** In a self-weighting design, visits follow the units' sizes, and only each cell's rate is free. */
    private void equaliseWeights() {
        for (int cell = 0; cell < rates.length; cell++) {
            int[] units = stage.cells.members(cell);
            double rate = Math.sqrt(Arrays.stream(units)
                                    .mapToDouble(unit -> once[unit] / stage.mostVisits(unit))
                                    .sum()
                            / Arrays.stream(units)
                                    .mapToDouble(unit -> costs[unit] * stage.mostVisits(unit))
                                    .sum())
                    + 1e-150;
            for (int unit : units) {
                once[unit] = rate * stage.mostVisits(unit);
                again[unit] = once[unit];
            }
        }
    }

    /** The part of B that falls as 1/x in a certain unit. */
    private double reducible(int variable, int unit) {
        return stage.within[variable][unit]
                + stage.unexplained(variable)
                        * (1 - stage.frame.correlations()[variable])
                        * stage.squares[variable][unit];
    }

    /** Sets the visits from the demands, and the cells' rates from the visits. Returns the largest relative change of a rate. */
    private double update(IntToDoubleFunction scaleOf) {
        double[] selected = new double[rates.length];
        for (int unit = 0; unit < visits.length; unit++) {
            int cell = stage.cells.groupOf(unit);
            double scale = scaleOf.applyAsDouble(unit);
            double best = scale * once[unit] <= 1 ? scale * once[unit] : Math.max(1, scale * again[unit]);
            double floor = stage.weightLimit == 1
                    ? 0
                    : rates[cell] * stage.mostVisits(unit) / (stage.weightLimit * stage.leastShare[unit]);
            visits[unit] = Math.min(stage.mostVisits(unit), Math.max(best, floor));
            selected[cell] += visits[unit] * Math.min(stage.households[unit], stage.take);
        }
        double change = 0;
        for (int cell = 0; cell < rates.length; cell++) {
            double rate = Math.max(1e-12, selected[cell] / cellHouseholds[cell]);
            change = Math.max(change, Math.abs(rates[cell] / rate - 1));
            rates[cell] = rate;
        }
        return change;
    }

    /** The variance of the target's total under the latest visits. */
    private double variance(Target target) {
        int k = target.variable();
        double mean = target.balanced() ? 0 : stage.meanIn(k, target.units());
        double sum = 0;
        for (int unit : target.units()) {
            double x = visits[unit];
            double first = stage.between[k][unit] + (target.balanced() ? 0 : stage.imbalance(k, unit, mean));
            sum += x <= 1
                    ? (1 / x - 1) * first + stage.within[k][unit] / x
                    : stage.within[k][unit] - reducible(k, unit) * (1 - 1 / x);
        }
        return sum;
    }
}
