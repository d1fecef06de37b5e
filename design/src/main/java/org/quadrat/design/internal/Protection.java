package org.quadrat.design.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.selection.SelectionMethod;

/**
 * Finds the design of a given size that is best for the named variables, while no guarded mean does worse than under the
 * conventional design. The named variables count alike, each by its variance over the conventional one.
 *
 * <p>Probabilities by size are already the best for a variable that varies alike everywhere, so a strict guard on it would
 * forbid every gain. A protected mean may therefore have a standard error 2% above what those probabilities give it here.
 */
public final class Protection {
    private static final double TOLERANCE = 1.02;

    /** The chances within clusters depend on the multipliers too, and are brought into line over this many rounds. */
    private static final int ROUNDS = 4;

    /** A guard binds if its multiplier is this share of the objective. */
    private static final double BINDING = 0.02;

    private final VarianceTerms stage;
    private final double[] weights;
    private final List<Target> limits;

    /**
     * A protected design.
     *
     * @param binding the guards that hold it back
     */
    public record Found(OptimalPlan plan, List<Target> binding) {}

    /** Works out the limits. The guards' own variances are ignored. */
    public Protection(VarianceTerms stage, SelectionMethod method, OfficeScheme conventional, List<Target> guards) {
        this.stage = stage;
        double squared = Vectors.square(Vectors.sum(stage.households));
        weights = Vectors.of(stage.frame.named(), k -> 1 / Math.max(1e-150, squared * conventional.variance(k, 1)));
        // Limits are set relative to this design at the conventional probabilities, which therefore keeps them all.
        VarianceTerms equal = stage.limitedTo(1);
        double[] probabilities = conventional.probabilities(1);
        OptimalPlan reference = OptimalPlan.unrounded(
                equal,
                method,
                probabilities,
                IntStream.range(0, stage.size()).map(unit -> stage.take).toArray());
        double[] start = Visits.variancesUnder(equal, probabilities, guards);
        Map<Integer, ToDoubleFunction<int[]>> yardsticks = new HashMap<>();
        limits = IntStream.range(0, guards.size())
                .filter(t -> start[t] > 0)
                .mapToObj(t -> {
                    Target guard = guards.get(t);
                    double room = yardsticks
                                    .computeIfAbsent(guard.variable(), conventional::domainVariance)
                                    .applyAsDouble(guard.units())
                            / reference.variance(guard.variable(), guard.units(), true);
                    return guard.withVariance(start[t]
                            * Math.max(room, guard.variable() < weights.length ? 1 : Vectors.square(TOLERANCE)));
                })
                .toList();
    }

    /**
     * The design that keeps the guards which pass the test.
     *
     * @param planners makes a planner from the terms
     * @param sized asks a planner for the wanted size
     */
    public Found solve(
            Predicate<Target> isKept,
            Function<VarianceTerms, OptimalPlanner> planners,
            Function<OptimalPlanner, OptimalPlan> sized) {
        List<Target> kept = limits.stream().filter(isKept).toList();
        if (kept.isEmpty()) {
            return new Found(sized.apply(planners.apply(stage)), List.of());
        }
        double[] multipliers = Vectors.filled(kept.size(), 0.3 * weights.length / kept.size());
        List<Found> found = new ArrayList<>();
        List<Visits.Limited> solved = new ArrayList<>();
        for (int round = 0; round < (stage.frame.clusters().isPresent() ? ROUNDS : 2); round++) {
            VarianceTerms terms = stage.weighing(importances(kept, multipliers));
            boolean again = round == 0 || stage.frame.clusters().isPresent();
            OptimalPlan plan = sized.apply(planners.apply(terms).solvedBy((costs, parts, budgets) -> {
                solved.add(again ? Visits.withinLimits(terms, costs, parts, budgets, weights, kept) : solved.get(0));
                return solved.get(solved.size() - 1).visits();
            }));
            Visits.Limited latest = solved.get(round);
            found.add(new Found(
                    plan,
                    IntStream.range(0, kept.size())
                            .filter(t ->
                                    latest.multipliers()[t] > BINDING * latest.objective() && latest.loads()[t] > 0.99)
                            .mapToObj(kept::get)
                            .toList()));
            double[] before = multipliers;
            multipliers = stage.frame.clusters().isEmpty()
                    ? latest.multipliers()
                    : Vectors.of(
                            before.length, t -> (before[t] + Math.min(latest.multipliers()[t], 4 * before[t] + 1)) / 2);
        }
        // A missed limit outweighs any gain. Of equal rounds the later wins.
        return found.get(IntStream.range(0, found.size())
                .boxed()
                .min(Comparator.<Integer>comparingDouble(round ->
                                solved.get(round).objective()
                                        * (1
                                                + 100
                                                        * Math.max(
                                                                0,
                                                                Vectors.max(solved.get(round)
                                                                                .loads())
                                                                        - 1.001)))
                        .thenComparing(Comparator.reverseOrder()))
                .orElseThrow());
    }

    /** Each variable's weight in the objective plus its multipliers. A domain's counts by its share of the units. */
    private double[] importances(List<Target> kept, double[] multipliers) {
        double[] all = Arrays.copyOf(weights, stage.variableCount());
        IntStream.range(0, multipliers.length)
                .forEach(t -> all[kept.get(t).variable()] +=
                        multipliers[t] / kept.get(t).variance() * kept.get(t).units().length / stage.size());
        return all;
    }
}
