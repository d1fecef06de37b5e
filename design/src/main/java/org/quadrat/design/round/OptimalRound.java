package org.quadrat.design.round;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.internal.OptimalPlan;
import org.quadrat.design.internal.OptimalPlanner;
import org.quadrat.design.internal.SpreadGain;
import org.quadrat.design.internal.Target;
import org.quadrat.design.internal.VarianceTerms;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.FieldSchedule;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.fieldwork.ScheduledDraw;
import org.quadrat.sampling.selection.Rotation;
import org.quadrat.sampling.selection.SelectionMethod;
import org.quadrat.sampling.selection.StagedScheme;

/** Designs a round with optimal unequal probabilities, in one stage or two, for any number of variables and domains. */
final class OptimalRound {
    /** Two standard errors that are nearer than this ratio are not told apart. */
    private static final double NOTICEABLE_RATIO = 1.02;

    private final RoundGoal goal;
    private final MappedRound round;
    private final FieldSchedule schedule;
    private final RandomStreams random;
    private final List<Notice> notices;

    OptimalRound(RoundGoal goal, MappedRound round, FieldSchedule schedule, RandomStreams random) {
        this.schedule = schedule;
        this.goal = goal;
        this.round = round;
        this.random = random;
        notices = new ArrayList<>(round.notices);
    }

    DesignedRound design(SelectionMethod method, OptionalInt strata, int minimum, long seed, Execution execution) {
        VarianceTerms stage =
                new VarianceTerms(round.mapped, round.take, round.field.responseRate, round.field.weightLimit);
        Function<VarianceTerms, OptimalPlanner> planners =
                terms -> new OptimalPlanner(terms, method, round.costs, strata, minimum, random, execution);
        OptimalPlanner planner = planners.apply(stage);
        Optional<Yardstick> yardstick = round.mapped.office().map(any -> new Yardstick(goal, round, stage));

        RoundTargets targets =
                new RoundTargets(goal, round.structure, round.mapped, stage, round.maps, round.uncertainties);
        notices.addAll(targets.notices);
        OptimalPlan plan;
        double[] spreadFactors;
        if (goal.asksForPrecision()) {
            List<Target> limits = targets.limits(planner.census());
            spreadFactors = spreadFactors(
                    planner.forTargets(limits, Vectors.filled(round.outcomes.size(), 1), new ArrayList<>()));
            plan = planner.forTargets(limits, spreadFactors, notices);
        } else {
            Function<OptimalPlanner, OptimalPlan> sized = each -> goal.goal.orElseThrow() instanceof Goal.Budget budget
                    ? withinBudget(each, budget.amount())
                    : ofSize(each, stage);
            plan = yardstick
                    .map(office -> office.protectedPlan(method, planners, sized))
                    .orElseGet(() -> sized.apply(planner));
            spreadFactors = spreadFactors(plan);
        }
        int[] all = Vectors.indices(stage.size());
        double variance = spreadFactors[0] * plan.variance(0, all, true);
        Promise promise = new Promise(
                stage.meanIn(0, all),
                plan.selectedIn(all),
                Math.sqrt(variance),
                round.uncertainties[0],
                simpleRandomError(plan.selectedIn(all), stage.meanIn(0, all)));
        Optional<ConventionalComparison> comparison =
                yardstick.map(office -> office.compare(plan, spreadFactors, notices));
        // This comes before the scheme, so that a national frame never needs the memory of both at once.
        Table weightLimits = WeightLimits.of(round, plan, method, random, execution);
        int rows = round.structure.frame.size();
        StagedScheme scheme = plan.scheme(names(), round.structure.domains);
        RoundPlan ready = new RoundPlan(
                plan.strata()
                        .select(IntStream.range(0, rows)
                                .map(round.mapped::unitOf)
                                .toArray()),
                plan.allocation(),
                scheme,
                method,
                promise,
                targets.allowance(0),
                notices);
        return (round.field.cluster.isEmpty()
                        ? new DesignedRound(
                                round.maps, ready.draw(scheme, round.structure.frame, round.maps, seed), ready, seed)
                        : inClusters(plan, ready, scheme, comparison, seed))
                .optimal(
                        targets.toTable(plan, spreadFactors),
                        weightLimits,
                        // Without the last digits of a long sum, a budget that is spent exactly does not seem
                        // overspent.
                        new BigDecimal(planner.cost(plan))
                                .round(new MathContext(12))
                                .doubleValue(),
                        plan.weightingEffect(),
                        Vectors.of(
                                rows,
                                row -> round.field.size.isPresent()
                                        ? plan.probability(row)
                                        : plan.householdProbability(row)));
    }

    private List<String> names() {
        return round.maps.stream().map(CheckedMap::quantity).toList();
    }

    private double[] spreadFactors(OptimalPlan plan) {
        return Arrays.stream(SpreadGain.factors(plan, random))
                .map(round.release::settled)
                .toArray();
    }

    private DesignedRound inClusters(
            OptimalPlan plan,
            RoundPlan ready,
            StagedScheme scheme,
            Optional<ConventionalComparison> comparison,
            long seed) {
        PlannedClusters clusters = new PlannedClusters(round, plan, notices);
        SamplingFrame units =
                round.structure.clusters.map(clusters::frameOfClusters).orElse(round.structure.frame);
        ScheduledDraw scheduled = new ScheduledDraw(schedule, units);
        DrawnSample sample = ready.draw(scheduled.avoiding(scheme), round.structure.frame, round.maps, seed);
        clusters.describe();
        double error = ready.promise().standardError();
        double listedError = Math.sqrt(error * error + Math.max(0, plan.addedByListing(0)));
        if (round.structure.clusters.isPresent() && listedError > NOTICEABLE_RATIO * error) {
            notices.add(Notice.approximation(
                    "The promise is for the households in this sample. If they are drawn from a fresh listing of its clusters instead, their predictions cannot be used, and the standard error is about "
                            + Text.rounded(listedError) + "."));
        }
        DrawnSample areas = scheduled.finish(
                clusters.asFirstStage(
                        round.field.size.isPresent()
                                ? sample
                                : DrawnSample.of(
                                                units,
                                                scheduled
                                                        .avoiding(plan.firstStage(names(), round.structure.domains))
                                                        .draw(random),
                                                Text.label(ready.selection()),
                                                seed)
                                        .described("expected_standard_error", listedError)),
                round.field.size.orElse("households"),
                () -> clusters.wholeFrame(
                        scheme.firstStage(),
                        goal.domains.stream().map(RoundGoal.Domains::column).toList()));
        Optional<DrawnSample> firstStage = round.structure.clusters.map(any -> areas);
        if (firstStage.isPresent()) {
            areas.notices().stream()
                    .filter(notice -> !schedule.isStandard() && notice.kind() == Notice.Kind.WARNING)
                    .forEach(notices::add);
        }
        return new DesignedRound(
                        round.maps,
                        firstStage.isPresent() ? sample.scheduled(areas.design().schedule()) : areas,
                        ready,
                        seed)
                .clustered(
                        clusters.summary(error * error),
                        comparison,
                        firstStage,
                        round.field.size.map(any -> clusters::asFirstStage))
                .rotating(
                        schedule.panels() == 0
                                ? OptionalDouble.empty()
                                : OptionalDouble.of(error
                                        * Math.sqrt(plan.changeOverLevel(
                                                schedule.panels(),
                                                Rotation.HEIS.overlap(1) * DesignedRound.HOUSEHOLD_CORRELATION))));
    }

    private OptimalPlan withinBudget(OptimalPlanner planner, double budget) {
        try {
            return planner.forBudget(budget);
        } catch (InputException tooSmall) {
            throw new InputException(
                    "A budget of " + Text.rounded(budget) + " is too small for two "
                            + (round.take > 1 ? "clusters" : "units")
                            + " in each stratum of each domain, at about " + Text.rounded(Vectors.mean(round.costs))
                            + " each. Allow more, or ask for fewer domains or strata.",
                    "budget");
        }
    }

    private OptimalPlan ofSize(OptimalPlanner planner, VarianceTerms stage) {
        int n = ((Goal.SampleSize) goal.goal.orElseThrow()).n();
        int visits = (n + round.take - 1) / round.take;
        if (visits * round.take != n) {
            notices.add(Notice.approximation("Whole clusters of " + round.take + " households make a sample of "
                    + visits * round.take + ", where " + n + " were asked for."));
        }
        Groups parts =
                goal.sizeInEachDomain ? round.mapped.ofUnits(round.structure.cells) : Groups.single(stage.size());
        return planner.forVisits(
                parts, IntStream.range(0, parts.count()).map(part -> visits).toArray());
    }

    private double simpleRandomError(double selected, double mean) {
        double[] counts = round.mapped.households();
        double[] means = round.maps.get(0).predictions().meansInPlace();
        double[] variances = round.maps.get(0).predictions().variancesInPlace();
        double size = Vectors.sum(counts);
        double variance =
                Vectors.sum(counts.length, row -> counts[row] * (Vectors.square(means[row] - mean) + variances[row]))
                        / size;
        return Math.sqrt(variance * Math.max(0, 1 / (selected * round.field.responseRate) - 1 / size));
    }
}
