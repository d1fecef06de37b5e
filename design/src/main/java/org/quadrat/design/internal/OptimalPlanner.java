package org.quadrat.design.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.selection.SelectionMethod;

/** Finds the optimal design for a sample size, a budget or some targets: first the visits, then strata, then whole samples for those. */
public final class OptimalPlanner extends CopyOnChange<OptimalPlanner> {

    private static final int MOST_TIGHTENINGS = 40;

    private final VarianceTerms stage;
    private final SelectionMethod method;
    private final double[] costs;
    private final CellStrata strata;
    private final WholeSamples wholeSamples;
    private Solver solver;

    /** Finds the best visits on which each part of the frame spends its budget. */
    interface Solver {
        double[] visits(double[] costs, Groups parts, double[] budgets);
    }

    /**
     * Prepares to plan.
     *
     * @param costs that of one visit to each first-stage unit
     * @param strataCount the number of strata in each cell, or none to let the sample's size decide
     * @param minimum the least number of units drawn at random from a stratum
     */
    public OptimalPlanner(
            VarianceTerms stage,
            SelectionMethod method,
            double[] costs,
            OptionalInt strataCount,
            int minimum,
            RandomStreams random,
            Execution execution) {
        this.stage = stage;
        this.method = method;
        this.costs = costs;
        this.strata = new CellStrata(stage, strataCount, random, execution);
        this.wholeSamples = new WholeSamples(stage, method, minimum);
        this.solver = (each, parts, budgets) -> Visits.forBudgets(stage, each, parts, budgets);
    }

    OptimalPlanner solvedBy(Solver other) {
        return changed(copy -> copy.solver = other);
    }

    /** The best design with this many visits in each part: the whole frame, or each of its cells. */
    public OptimalPlan forVisits(Groups parts, int[] counts) {
        return forVisits(parts, counts, false);
    }

    /** The same for each cell, where a cell may get a few more if its certain units leave no room for the others. */
    public OptimalPlan aboutVisits(int[] counts) {
        return forVisits(stage.cells, counts, true);
    }

    private OptimalPlan forVisits(Groups parts, int[] counts, boolean mayGrow) {
        double[] totals = Vectors.of(
                counts.length,
                part -> Math.min(
                        counts[part],
                        Arrays.stream(parts.members(part))
                                .mapToDouble(stage::mostVisits)
                                .sum()));
        return rounded(solver.visits(Vectors.filled(stage.size(), 1), parts, totals), parts, counts, mayGrow);
    }

    /** The best design whose expected cost is within the budget. */
    public OptimalPlan forBudget(double budget) {
        Groups whole = Groups.single(stage.size());
        double[] visits = solver.visits(costs, whole, new double[] {
            Math.min(budget, Vectors.sum(stage.size(), unit -> costs[unit] * stage.mostVisits(unit)))
        });
        for (int count = (int) (Vectors.sum(visits) * (1 + 1e-5)); ; count--) {
            OptimalPlan plan = rounded(visits, whole, new int[] {count}, false);
            if (cost(plan) <= budget * (1 + 1e-9)) {
                return plan;
            }
        }
    }

    /** The expected cost. A cluster that is smaller than the take counts as a whole visit. */
    public double cost(OptimalPlan plan) {
        return Vectors.sum(stage.size(), unit -> costs[unit] * plan.visits(unit));
    }

    /**
     * The cheapest design that meets the targets. Rounding and small domains add variance, so a target that the whole
     * samples miss is tightened until they meet it. One that needs nearly all of its domain may still be missed, because
     * takes are rounded to the nearest visit. That domain is then taken whole.
     *
     * @param factors for each variable, what spreading leaves of its variance
     * @param notices is warned of the domains that are taken whole
     */
    public OptimalPlan forTargets(List<Target> targets, double[] factors, List<Notice> notices) {
        List<Target> aims = new ArrayList<>(targets);
        Set<Integer> whole = new TreeSet<>();
        for (int round = 0; ; round++) {
            double[] visits = Visits.forTargets(stage, costs, aims, factors);
            whole.forEach(t -> Arrays.stream(targets.get(t).units())
                    .forEach(unit -> visits[unit] = Math.ceil(stage.mostVisits(unit))));
            int[] counts = IntStream.range(0, stage.cells.count())
                    .map(cell -> (int) Math.ceil(Vectors.sum(Vectors.select(visits, stage.cells.members(cell))) - 0.01))
                    .toArray();
            OptimalPlan plan = rounded(visits, stage.cells, counts, true);
            List<Integer> missed = new ArrayList<>();
            for (int t = 0; t < targets.size(); t++) {
                Target target = targets.get(t);
                double load = factors[target.variable()]
                        * plan.variance(target.variable(), target.units(), target.balanced())
                        / target.variance();
                if (load > 1 + 1e-9 && !whole.contains(t)) {
                    aims.set(t, target.withVariance(aims.get(t).variance() / Math.min(1.25, load + 0.002 * round)));
                    missed.add(t);
                }
            }
            if (missed.isEmpty()) {
                if (!whole.isEmpty()) {
                    notices.add(Notice.warning("No sample was found that meets the target for "
                            + whole.stream().map(t -> targets.get(t).name()).collect(Collectors.joining("; "))
                            + ", so every household there is selected. Relax that target, or merge its domain with another"
                            + Settings.see("targets") + "."));
                }
                return plan;
            }
            if (round + 1 >= MOST_TIGHTENINGS) {
                whole.addAll(missed);
            }
        }
    }

    /** Every household is selected. Only nonresponse leaves this design any variance. */
    public OptimalPlan census() {
        return OptimalPlan.unrounded(
                stage,
                method,
                Vectors.filled(stage.size(), 1),
                IntStream.range(0, stage.size())
                        .map(unit -> stage.take * (int) Math.ceil(stage.mostVisits(unit)))
                        .toArray());
    }

    private OptimalPlan rounded(double[] visits, Groups parts, int[] counts, boolean mayGrow) {
        return wholeSamples.of(visits, strata.forVisits(visits), parts, counts, mayGrow);
    }
}
