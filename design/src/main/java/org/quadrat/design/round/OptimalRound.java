package org.quadrat.design.round;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.internal.HeisScheme;
import org.quadrat.design.internal.MappedFrame;
import org.quadrat.design.internal.OptimalPlan;
import org.quadrat.design.internal.OptimalPlanner;
import org.quadrat.design.internal.SpreadGain;
import org.quadrat.design.internal.Target;
import org.quadrat.design.internal.VarianceTerms;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.ErrorLikeness;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.PlannedCluster;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.SelectionMethod;

/** Designs a round with optimal unequal probabilities, in one stage or two, for any number of variables and domains. */
final class OptimalRound {
    private static final int MOST_TAKE = 30;

    /** Two weights or standard errors that are nearer than this ratio are not told apart. */
    private static final double NOTICEABLE_RATIO = 1.02;

    /** The limit on weights that stands for none. */
    private static final double NO_LIMIT = 1000;

    private final RoundGoal goal;
    private final FieldConditions field;
    private final FrameStructure structure;
    private final List<CheckedMap> maps;
    private final RandomStreams random;
    private final List<Notice> notices = new ArrayList<>();
    private final double[] uncertainties;
    private final MappedFrame mapped;
    private final int take;
    private final double[] costs;

    OptimalRound(
            RoundGoal goal,
            FieldConditions field,
            FrameStructure structure,
            List<CheckedMap> maps,
            RandomStreams random) {
        this.goal = goal;
        this.field = field;
        this.structure = structure;
        this.maps = maps;
        this.random = random;
        notices.addAll(structure.notices);
        List<ErrorLikeness.Correlation> correlations =
                maps.stream().map(this::correlation).toList();
        uncertainties = Vectors.of(
                maps.size(),
                k -> Math.hypot(
                        maps.get(k).corrected().correction().uncertainty(),
                        correlations.get(k).uncertainty()));
        mapped = new MappedFrame(
                maps.stream().map(CheckedMap::predictions).toList(),
                correlations.stream()
                        .mapToDouble(ErrorLikeness.Correlation::value)
                        .toArray(),
                structure.households,
                structure.clusters,
                structure.cells,
                placesToSpreadOver());
        take = field.take.orElseGet(this::bestTake);
        double[] factors = field.costFactor
                .map(name -> structure.frame.table().column(name).numbers(factor -> factor > 0, "a factor above 0"))
                .orElseGet(() -> Vectors.of(structure.frame.size(), row -> 1));
        double[] sums = mapped.unitSums(row -> factors[row]);
        double[] rows = mapped.unitSums(row -> 1);
        costs = Vectors.of(
                sums.length, unit -> sums[unit] / rows[unit] * (field.clusterCost + take * field.householdCost));
    }

    /** A unit without coordinates is spread as if it were at another's place. That changes nobody's probability. */
    private Optional<Locations> placesToSpreadOver() {
        KnownPlaces known = structure.frame.places();
        if (known.isEmpty()) {
            return Optional.empty();
        }
        return known.complete()
                .or(() -> Optional.of(maps.get(0).predictions())
                        .filter(Predictions::isKriged)
                        .map(Predictions::locations))
                .or(() -> Optional.of(known.locations()
                        .select(IntStream.range(0, known.size())
                                .map(row -> Math.max(0, known.indexOf(row)))
                                .toArray())));
    }

    private ErrorLikeness.Correlation correlation(CheckedMap map) {
        if (field.cluster.isEmpty() || field.correlation.isPresent()) {
            return new ErrorLikeness.Correlation(field.correlation.orElse(0), 0, false);
        }
        ErrorLikeness.Correlation found = ErrorLikeness.withinClusters(map, structure.clusters, random)
                .orElseThrow(() -> new InputException(
                        "Nothing shows how alike the errors in " + map.quantity()
                                + " are within a cluster, and the precision depends on it. Give last round a column "
                                + Text.quote(field.cluster.orElseThrow())
                                + " with several households in each cluster, or state the intraclass correlation.",
                        "icc"));
        if (!found.observed()) {
            notices.add(Notice.warning("Last round does not show how alike the errors in " + map.quantity()
                    + " are within a cluster, so that correlation (" + Text.fixed(found.value(), 2)
                    + ") comes from the variogram alone. If clusters differ in ways that distance does not show, the true standard error can be"
                    + " twice the promised one. Give last round a column " + Text.quote(field.cluster.orElseThrow())
                    + " with several households in each cluster, or state the correlation with --icc."));
        }
        return found;
    }

    /** The take b with the least (cluster cost + b·household cost)·(ρ + (1/r − ρ)/b): the cost of a given variance. */
    private int bestTake() {
        if (field.clusterCost == 0) {
            throw new InputException(
                    "The best take depends on what a cluster costs. Give that cost, or a number of households.",
                    "cluster-cost");
        }
        double correlation = Vectors.mean(mapped.correlations());
        int most = (int) Math.max(
                2, Math.min(MOST_TAKE, Vectors.median(mapped.unitSums(row -> structure.households[row])) / 2));
        int best = IntStream.rangeClosed(2, most)
                .boxed()
                .min(Comparator.comparingDouble(b -> (field.clusterCost + b * field.householdCost)
                        * (correlation + (1 / field.responseRate - correlation) / b)))
                .orElseThrow();
        if (best == most) {
            notices.add(Notice.warning(
                    "The best take was capped at " + most + " households: half of a typical cluster, and at most "
                            + MOST_TAKE + ". Errors are barely alike within clusters (" + Text.fixed(correlation, 3)
                            + "), but other variables may be much more so."));
        }
        return best;
    }

    DesignedRound design(SelectionMethod method, OptionalInt strata, int minimum, long seed, Execution execution) {
        VarianceTerms stage = new VarianceTerms(mapped, take, field.responseRate, field.weightLimit);
        OptimalPlanner planner = new OptimalPlanner(stage, method, costs, strata, minimum, random, execution);
        RoundTargets targets = new RoundTargets(goal, structure, mapped, stage, maps, uncertainties);
        notices.addAll(targets.notices);
        OptimalPlan plan;
        double[] spreadFactors;
        if (goal.asksForPrecision()) {
            List<Target> limits = targets.limits(planner.census());
            spreadFactors = SpreadGain.factors(planner.forTargets(limits, Vectors.of(maps.size(), k -> 1)), random);
            plan = planner.forTargets(limits, spreadFactors);
        } else {
            plan = goal.goal.orElseThrow() instanceof Goal.Budget budget
                    ? withinBudget(planner, budget.amount())
                    : ofSize(planner, stage);
            spreadFactors = SpreadGain.factors(plan, random);
        }
        int[] all = Vectors.indices(stage.size());
        double variance = spreadFactors[0] * plan.variance(0, all, true);
        Promise promise = new Promise(
                stage.meanIn(0, all),
                plan.selectedIn(all),
                Math.sqrt(variance),
                uncertainties[0],
                simpleRandomError(plan.selectedIn(all), stage.meanIn(0, all)));
        describeClusters(plan);
        double listedError = Math.sqrt(variance + Math.max(0, plan.addedByListing(0)));
        if (structure.clusters.isPresent() && listedError > NOTICEABLE_RATIO * promise.standardError()) {
            notices.add(Notice.approximation(
                    "The promise is for the households in this sample. If they are drawn from a fresh listing of its"
                            + " clusters instead, their predictions cannot be used, and the standard error is about "
                            + Text.rounded(listedError) + "."));
        }

        List<String> names = maps.stream().map(CheckedMap::quantity).toList();
        // This comes before the scheme, so that a national frame never needs the memory of both at once.
        Table weightLimits = weightLimits(plan, method, execution);
        Scheme scheme = plan.scheme(names, structure.domains);
        SamplingFrame frame = SurveyDesigner.withMaps(
                structure.frame,
                maps,
                IntStream.range(0, structure.frame.size())
                        .mapToObj(row -> plan.strata().labelOf(mapped.unitOf(row)))
                        .toList(),
                notices);
        DrawnSample sample = DrawnSample.of(frame, scheme.draw(random), Text.label(method), seed)
                .described("expected_standard_error", promise.standardError());
        DesignedRound round = new DesignedRound(
                        maps,
                        field.size.isPresent() ? asFirstStage(sample, plan) : sample,
                        scheme,
                        method,
                        plan.allocation(),
                        promise,
                        targets.allowance(0),
                        seed,
                        notices)
                .optimal(
                        targets.toTable(plan, spreadFactors),
                        weightLimits,
                        planner.cost(plan),
                        plan.weightingEffect(),
                        Vectors.of(
                                frame.size(),
                                row -> field.size.isPresent()
                                        ? plan.probability(row)
                                        : plan.householdProbability(row)));
        if (field.cluster.isEmpty()) {
            return round;
        }
        Optional<DrawnSample> firstStage = structure.clusters.map(clusters -> asFirstStage(
                DrawnSample.of(
                                frameOfClusters(clusters, plan),
                                plan.firstStage(names, structure.domains).draw(random),
                                Text.label(method),
                                seed)
                        .described("expected_standard_error", listedError),
                plan));
        return round.clustered(
                new ClusterSummary(
                        take,
                        mapped.correlations()[0],
                        heis(plan, variance, false),
                        mapped.places().map(known -> heis(plan, variance, true)),
                        plan.allocation().strata().summaries().stream()
                                .map(stratum -> Math.rint(plan.selectedIn(
                                        plan.strata().members(plan.strata().indexOf(stratum.label())))))
                                .toList()),
                firstStage);
    }

    private OptimalPlan withinBudget(OptimalPlanner planner, double budget) {
        try {
            return planner.forBudget(budget);
        } catch (InputException tooSmall) {
            throw new InputException(
                    "A budget of " + Text.rounded(budget) + " is too small for two " + (take > 1 ? "clusters" : "units")
                            + " in each stratum of each domain, at about " + Text.rounded(Vectors.mean(costs))
                            + " each. Allow more, or ask for fewer domains or strata.",
                    "budget");
        }
    }

    private OptimalPlan ofSize(OptimalPlanner planner, VarianceTerms stage) {
        int n = ((Goal.SampleSize) goal.goal.orElseThrow()).n();
        int visits = (n + take - 1) / take;
        if (visits * take != n) {
            notices.add(Notice.warning("Whole clusters of " + take + " households make a sample of " + visits * take
                    + ", where " + n + " were asked for."));
        }
        Groups parts = goal.sizeInEachDomain ? mapped.ofUnits(structure.cells) : Groups.single(stage.size());
        return planner.forVisits(
                parts, IntStream.range(0, parts.count()).map(part -> visits).toArray());
    }

    private double simpleRandomError(double selected, double mean) {
        double[] counts = structure.households;
        double[] means = maps.get(0).predictions().means();
        double[] variances = maps.get(0).predictions().variances();
        double size = Vectors.sum(counts);
        double variance =
                Vectors.sum(counts.length, row -> counts[row] * (Vectors.square(means[row] - mean) + variances[row]))
                        / size;
        return Math.sqrt(variance * Math.max(0, 1 / (selected * field.responseRate) - 1 / size));
    }

    private void describeClusters(OptimalPlan plan) {
        if (field.cluster.isEmpty()) {
            return;
        }
        double[] sizes = mapped.unitSums(row -> structure.households[row]);
        long small =
                Arrays.stream(sizes).filter(size -> size > 0 && size < take).count();
        long enlarged = IntStream.range(0, sizes.length)
                .filter(unit -> plan.take(unit) > take)
                .count();
        if (small > 0) {
            notices.add(Notice.approximation("Taken whole if chosen, with fewer than " + take + " households: "
                    + Text.count(small, "cluster") + ". The sample is then that much smaller."));
        }
        if (field.weightLimit == 1) {
            warnOfUnequalWeights(plan);
        }
        if (enlarged > 0) {
            notices.add(Notice.approximation("So large that they are certain and give a multiple of " + take
                    + " households: " + Text.count(enlarged, "cluster") + "."));
        }
    }

    private void warnOfUnequalWeights(OptimalPlan plan) {
        Groups cells = structure.cells;
        double ratio = Vectors.max(Vectors.of(cells.count(), cell -> {
            DoubleSummaryStatistics range = Arrays.stream(cells.members(cell))
                    .mapToDouble(plan::householdProbability)
                    .summaryStatistics();
            return range.getMax() / range.getMin();
        }));
        if (ratio > NOTICEABLE_RATIO) {
            notices.add(
                    Notice.warning("The sample is not quite self-weighting: weights within a domain differ by up to "
                            + Text.percent(ratio - 1)
                            + ", since very large or small clusters cannot give exactly their share in takes of " + take
                            + "."));
        }
    }

    private DrawnSample asFirstStage(DrawnSample clusters, OptimalPlan plan) {
        double[] sizes = mapped.unitSums(row -> structure.households[row]);
        return clusters.asFirstStage(Arrays.stream(clusters.sample().units())
                        .mapToObj(unit -> new PlannedCluster(sizes[unit], plan.take(unit)))
                        .toList())
                .described("take", take)
                .described("self_weighting", field.weightLimit == 1);
    }

    private SamplingFrame frameOfClusters(Groups clusters, OptimalPlan plan) {
        String key = structure.clusterColumn.orElseThrow();
        Table labels = Table.ofRows("clusters", clusters.count()).with(key, clusters.labels());
        return SamplingFrame.of(labels, key)
                .withLocations(mapped.unitPlaces())
                .extended(
                        Columns.forRowsOf(labels)
                                .with("stratum", plan.strata().rowLabels())
                                .with("households", mapped.unitSums(row -> 1))
                                .with(
                                        "take",
                                        IntStream.range(0, clusters.count())
                                                .map(unit -> Math.min(plan.take(unit), clusters.size(unit)))
                                                .toArray()),
                        notices::add);
    }

    private ClusterSummary.Comparison heis(OptimalPlan plan, double variance, boolean sorted) {
        HeisScheme scheme = new HeisScheme(plan);
        return new ClusterSummary.Comparison(
                Math.sqrt(scheme.variance(0, 1, sorted)), scheme.multipleFor(0, variance, sorted));
    }

    /** What other limits on the weights would do at the same sample size in each domain, before any rounding for strata. */
    private Table weightLimits(OptimalPlan chosen, SelectionMethod method, Execution execution) {
        double[] limits =
                DoubleStream.of(1, field.weightLimit, NO_LIMIT).distinct().toArray();
        Groups cells = mapped.ofUnits(structure.cells);
        int[] visits = IntStream.range(0, cells.count())
                .map(cell -> (int) Math.round(Arrays.stream(cells.members(cell))
                        .mapToDouble(chosen::visits)
                        .sum()))
                .toArray();
        List<OptimalPlan> plans = Arrays.stream(limits)
                .mapToObj(limit -> new OptimalPlanner(
                                new VarianceTerms(mapped, take, field.responseRate, limit),
                                method,
                                costs,
                                OptionalInt.of(1),
                                1,
                                random,
                                execution.silent())
                        .aboutVisits(visits))
                .toList();
        int[] all = Vectors.indices(mapped.unitCount());
        Table table = Table.ofRows("weight limits", limits.length)
                .with(
                        "weight_limit",
                        Arrays.stream(limits)
                                .mapToObj(limit -> limit == NO_LIMIT ? "none" : Text.exact(limit))
                                .toList())
                .with(
                        "chosen",
                        Arrays.stream(limits)
                                .mapToObj(limit -> limit == field.weightLimit ? "yes" : "no")
                                .toList())
                .with(
                        "weighting_effect",
                        plans.stream().mapToDouble(OptimalPlan::weightingEffect).toArray());
        for (int k = 0; k < maps.size(); k++) {
            int variable = k;
            double own = plans.get(field.weightLimit == 1 ? 0 : 1).variance(k, all, true);
            table = table.withGaps(
                    "relative_variance_" + maps.get(k).quantity(),
                    plans.stream()
                            .mapToDouble(plan -> own > 0 ? plan.variance(variable, all, true) / own : Double.NaN)
                            .toArray());
        }
        return table;
    }
}
