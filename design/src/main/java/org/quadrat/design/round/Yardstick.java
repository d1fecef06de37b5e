package org.quadrat.design.round;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.design.internal.MappedFrame;
import org.quadrat.design.internal.OfficeScheme;
import org.quadrat.design.internal.OptimalPlan;
import org.quadrat.design.internal.OptimalPlanner;
import org.quadrat.design.internal.Protection;
import org.quadrat.design.internal.Target;
import org.quadrat.design.internal.VarianceTerms;
import org.quadrat.design.mapping.Outcome;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.internal.planning.Shares;
import org.quadrat.sampling.selection.SelectionMethod;

/** Measures a round in two stages by the conventional design of its size or cost, and keeps it from losing against that. For one plan. */
final class Yardstick {
    /** A standard error that is this many times the conventional one needs attention. */
    private static final double HARM = 1.05;

    private final RoundGoal goal;
    private final MappedRound round;
    private final VarianceTerms stage;
    private final double[] cellCosts;
    private final double[] cellSizes;
    private Optional<OfficeScheme> conventional = Optional.empty();
    private List<String> binding = List.of();
    private double protectionCost;

    Yardstick(RoundGoal goal, MappedRound round, VarianceTerms stage) {
        this.goal = goal;
        this.round = round;
        this.stage = stage;
        double[][] cells = OfficeScheme.costsAndSizes(stage, round.costs);
        cellCosts = cells[0];
        cellSizes = cells[1];
    }

    /** For a size or a budget. Domains share it in proportion to their households, unless each has its own. */
    private OfficeScheme forGoal() {
        Goal given = goal.goal.orElseThrow();
        if (given instanceof Goal.Budget budget) {
            double[] spent = proportional(
                    Vectors.of(cellSizes.length, cell -> cellSizes[cell] * cellCosts[cell]),
                    budget.amount(),
                    2 * Vectors.min(cellCosts));
            return OfficeScheme.conventional(stage, Vectors.of(spent.length, cell -> spent[cell] / cellCosts[cell]));
        }
        double visits = Math.ceil(((Goal.SampleSize) given).n() / (double) round.take);
        return OfficeScheme.conventional(
                stage,
                goal.sizeInEachDomain ? Vectors.filled(cellSizes.length, visits) : proportional(cellSizes, visits, 2));
    }

    private static double[] proportional(double[] sizes, double total, double least) {
        return Shares.of(sizes, total, Math.min(least, total / sizes.length), Double.POSITIVE_INFINITY);
    }

    /** For a plan that precisions have sized: it spends as much in each domain. */
    private OfficeScheme like(OptimalPlan plan) {
        Groups cells = round.mapped.ofUnits(round.structure.cells);
        return OfficeScheme.conventional(
                stage,
                Vectors.of(
                        cells.count(),
                        cell -> Arrays.stream(cells.members(cell))
                                        .mapToDouble(unit -> round.costs[unit] * plan.visits(unit))
                                        .sum()
                                / cellCosts[cell]));
    }

    /** The means that must not lose: named and protected ones overall, and named ones in each domain. If every domain has its own size, protected ones there too. */
    private List<Target> guards() {
        List<Target> guards = new ArrayList<>();
        for (int k = 0; k < round.outcomes.size(); k++) {
            Outcome outcome = round.outcomes.get(k);
            if (outcome.role() != Outcome.Role.OTHER) {
                guards.add(new Target(outcome.name(), k, Vectors.indices(stage.size()), true, 0));
            }
            for (Groups set : outcome.role() == Outcome.Role.NAMED
                            || (outcome.role() == Outcome.Role.PROTECTED && goal.sizeInEachDomain)
                    ? round.structure.domains
                    : List.<Groups>of()) {
                Groups domains = round.mapped.ofUnits(set);
                for (int d = 0; d < domains.count(); d++) {
                    if (stage.householdsIn(domains.members(d)) > 0 && domains.count() > 1) {
                        guards.add(
                                new Target(outcome.name() + " in " + domains.label(d), k, domains.members(d), true, 0));
                    }
                }
            }
        }
        return guards;
    }

    /**
     * The best plan of the goal's size or budget in which no guarded mean loses.
     *
     * @param planners makes a planner from a frame's terms
     * @param sized asks a planner for that size
     */
    OptimalPlan protectedPlan(
            SelectionMethod method,
            Function<VarianceTerms, OptimalPlanner> planners,
            Function<OptimalPlanner, OptimalPlan> sized) {
        conventional = Optional.of(forGoal());
        Protection protection = new Protection(stage, method, conventional.get(), guards());
        Protection.Found found = protection.solve(guard -> true, planners, sized);
        List<Target> held =
                found.binding().stream().filter(guard -> !isObjective(guard)).toList();
        if (!held.isEmpty()) {
            int[] all = Vectors.indices(stage.size());
            binding = held.stream().map(Target::name).toList();
            protectionCost = Math.max(
                    0,
                    Math.sqrt(found.plan().variance(0, all, true)
                                    / protection
                                            .solve(this::isObjective, planners, sized)
                                            .plan()
                                            .variance(0, all, true))
                            - 1);
        }
        return found.plan();
    }

    private boolean isObjective(Target guard) {
        return guard.variable() < round.maps.size() && guard.units().length == stage.size();
    }

    /**
     * Compares each variable. Both designs are spread, so both get the gain of that.
     *
     * @param spreadFactors what spreading leaves of each variable's variance
     */
    ConventionalComparison compare(OptimalPlan plan, double[] spreadFactors, List<Notice> notices) {
        OfficeScheme scheme = conventional.orElseGet(() -> like(plan));
        int[] all = Vectors.indices(stage.size());
        Optional<MappedFrame.Listing> listing = round.mapped.listing();
        Optional<OptimalPlan> unasked = listing.filter(any -> round.listingModel.isPresent())
                .map(own -> plan.under(new MappedFrame.Listing(
                        own.countVariances(), own.takesFollow(), Vectors.filled(spreadFactors.length, 1))));
        List<ConventionalComparison.Variable> variables = IntStream.range(0, round.outcomes.size())
                .mapToObj(k -> {
                    double variance = plan.variance(k, all, true);
                    return new ConventionalComparison.Variable(
                            round.outcomes.get(k).name(),
                            Text.label(round.outcomes.get(k).role()),
                            stage.meanIn(k, all),
                            Math.sqrt(spreadFactors[k] * variance),
                            Math.sqrt(spreadFactors[k] * scheme.variance(k, 1)),
                            scheme.multipleFor(k, variance),
                            unasked.stream()
                                    .mapToDouble(other -> Math.sqrt(spreadFactors[k] * other.variance(k, all, true)))
                                    .findFirst());
                })
                .toList();
        List<ConventionalComparison.Variable> harmed =
                variables.stream().filter(variable -> variable.ratio() > HARM).toList();
        if (!harmed.isEmpty()) {
            notices.add(Notice.warning("Less precise than under the conventional design, by up to "
                    + Text.percent(harmed.stream()
                                    .mapToDouble(ConventionalComparison.Variable::ratio)
                                    .max()
                                    .orElseThrow()
                            - 1)
                    + " in the standard error: "
                    + Text.list(harmed.stream()
                            .map(ConventionalComparison.Variable::name)
                            .toList()) + ". "
                    + (goal.asksForPrecision()
                            ? "A design for CVs serves only the named variables. Name those that matter"
                                    + Settings.see("formula") + ", or lower the limit on weights"
                                    + Settings.see("weight-limit")
                            : harmed.stream()
                                            .allMatch(
                                                    variable -> variable.role().equals("other"))
                                    ? "Protect those that matter" + Settings.see("protect")
                                    : "So small a sample cannot reproduce all the totals that would help them")
                    + "."));
        }
        listing.filter(own -> !own.takesFollow() && round.ageing.drift() > 0)
                .ifPresent(own -> notices.add(Notice.approximation(
                        "Takes that follow the listing at the same total would lower the standard error by about "
                                + Text.percent(1
                                        - Math.sqrt(plan.under(new MappedFrame.Listing(
                                                                own.countVariances(), true, own.unexplained()))
                                                        .variance(0, all, true)
                                                / plan.variance(0, all, true)))
                                + ". That rule is called shared" + Settings.see("take-rule") + ".")));
        return new ConventionalComparison(variables, binding, protectionCost);
    }
}
