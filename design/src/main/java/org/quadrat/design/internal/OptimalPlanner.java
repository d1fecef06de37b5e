package org.quadrat.design.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.design.stratification.Stratification;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.allocation.Stratum;
import org.quadrat.sampling.selection.SelectionMethod;

/** Turns optimal visits into whole samples for OSPATS strata, so that every draw has the same size in every stratum. */
public final class OptimalPlanner {
    /** Balance and spread give the precision. Each stratum is drawn apart, so small ones cost some of both. */
    private static final int UNITS_A_STRATUM = 40;

    private static final int MOST_STRATA = 12;

    /** A unit that is left to chance stays below this, so that no stratum ends with a single one to show its variance. */
    private static final double MOST_RANDOM = 0.98;

    private static final int MOST_TIGHTENINGS = 40;

    private final VarianceTerms stage;
    private final SelectionMethod method;
    private final double[] costs;
    private final OptionalInt strataCount;
    private final Allocator allocator;
    private final RandomStreams random;
    private final Execution execution;
    private final Map<List<Integer>, Stratification> stratifications = new ConcurrentHashMap<>();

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
        this.strataCount = strataCount;
        this.allocator = Allocator.by(AllocationMethod.NEYMAN).withMinimum(minimum);
        this.random = random;
        this.execution = execution;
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
        return rounded(
                Visits.forBudgets(stage, Vectors.of(stage.size(), unit -> 1), parts, totals), parts, counts, mayGrow);
    }

    /** The best design whose expected cost is within the budget. */
    public OptimalPlan forBudget(double budget) {
        Groups whole = Groups.single(stage.size());
        double[] visits = Visits.forBudgets(stage, costs, whole, new double[] {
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
     * samples miss is tightened until they meet it.
     *
     * @param factors for each variable, what spreading leaves of its variance
     */
    public OptimalPlan forTargets(List<Target> targets, double[] factors) {
        List<Target> aims = new ArrayList<>(targets);
        for (int round = 0; round < MOST_TIGHTENINGS; round++) {
            double[] visits = Visits.forTargets(stage, costs, aims, factors);
            int[] counts = IntStream.range(0, stage.cells.count())
                    .map(cell -> (int) Math.ceil(Vectors.sum(Vectors.select(visits, stage.cells.members(cell))) - 0.01))
                    .toArray();
            OptimalPlan plan = rounded(visits, stage.cells, counts, true);
            boolean met = true;
            for (int t = 0; t < targets.size(); t++) {
                Target target = targets.get(t);
                double load = factors[target.variable()]
                        * plan.variance(target.variable(), target.units(), target.balanced())
                        / target.variance();
                if (load > 1 + 1e-9) {
                    aims.set(t, target.withVariance(aims.get(t).variance() / Math.min(1.25, load + 0.002 * round)));
                    met = false;
                }
            }
            if (met) {
                return plan;
            }
        }
        return census();
    }

    /** Every household is selected. Only nonresponse leaves this design any variance. */
    public OptimalPlan census() {
        Groups whole = Groups.single(stage.size());
        return new OptimalPlan(
                stage,
                method,
                Allocation.of(Strata.of(whole, stage.households), new int[] {stage.size()}),
                Vectors.of(stage.size(), unit -> 1),
                IntStream.range(0, stage.size())
                        .map(unit -> stage.take * (int) Math.ceil(stage.mostVisits(unit)))
                        .toArray());
    }

    /** Where {@code mayGrow}, a part whose count is too small for its strata gets more, and otherwise it is refused. */
    private OptimalPlan rounded(double[] visits, Groups parts, int[] counts, boolean mayGrow) {
        IntPredicate certain = unit -> visits[unit] >= 1;
        int[] takes = IntStream.range(0, visits.length)
                .map(unit -> stage.take * (int) Math.max(1, Math.round(visits[unit])))
                .toArray();
        Strata strata = strata(visits);
        Groups membership = strata.membership().orElseThrow();
        double[] probabilities = Vectors.of(visits.length, unit -> 1);
        List<List<int[]>> open = Stream.<List<int[]>>generate(ArrayList::new)
                .limit(parts.count())
                .toList();
        for (int h = 0; h < membership.count(); h++) {
            int[] units = Arrays.stream(membership.members(h))
                    .filter(certain.negate())
                    .toArray();
            if (units.length > 0) {
                open.get(parts.groupOf(units[0])).add(units);
            }
        }
        for (int part = 0; part < parts.count(); part++) {
            int[] sure = Arrays.stream(parts.members(part)).filter(certain).toArray();
            int left = counts[part]
                    - Arrays.stream(sure).map(unit -> takes[unit] / stage.take).sum();
            int least = open.get(part).stream()
                    .mapToInt(units -> Math.min(units.length, allocator.minimum()))
                    .sum();
            int most = parts.size(part) - sure.length;
            if (!mayGrow) {
                left -= changeTakes(sure, left - Math.max(least, Math.min(most, left)), visits, takes);
            }
            if (left < least && !mayGrow) {
                throw new InputException(
                        "The sample is too small: with at least " + allocator.minimum()
                                + (stage.take > 1 ? " clusters" : " units")
                                + " in each stratum of each domain, it takes "
                                + Text.count((long) stage.take * (counts[part] + least - left), "household")
                                + (parts.count() > 1 ? " in " + Text.quote(parts.label(part)) : "")
                                + ". Ask for more, or for fewer domains or strata.",
                        "n");
            }
            share(open.get(part), Math.max(left, least), visits, probabilities);
        }
        int[] sizes = strata.summaries().stream()
                .mapToInt(stratum -> (int) Math.round(Vectors.sum(
                        Vectors.select(probabilities, membership.members(membership.indexOf(stratum.label()))))))
                .toArray();
        return new OptimalPlan(stage, method, Allocation.of(strata, sizes), probabilities, takes);
    }

    /**
     * Adds visits to certain units, or takes them away if the change is negative, where rounding went furthest the other
     * way. Returns the change that was possible.
     */
    private int changeTakes(int[] units, int change, double[] visits, int[] takes) {
        int step = Integer.signum(change);
        int made = 0;
        while (made != change) {
            Optional<Integer> next = Arrays.stream(units)
                    .boxed()
                    .filter(unit -> step < 0 ? takes[unit] > stage.take : takes[unit] < stage.households[unit])
                    .max(Comparator.comparingDouble(unit -> step * (visits[unit] * stage.take - takes[unit])));
            if (next.isEmpty()) {
                break;
            }
            takes[next.get()] += step * stage.take;
            made += step;
        }
        return made;
    }

    /** Gives each stratum a whole number near its sum of visits, and scales its units' probabilities to that number. */
    private void share(List<int[]> strata, int count, double[] visits, double[] probabilities) {
        if (strata.isEmpty()) {
            return;
        }
        // Neyman's allocation follows size times sd, so this sd makes it follow the sum of visits.
        Strata summaries = Strata.of(IntStream.range(0, strata.size())
                .mapToObj(h -> Stratum.of(
                        Integer.toString(h), strata.get(h).length, Vectors.mean(Vectors.select(visits, strata.get(h)))))
                .toList());
        int[] sizes = allocator
                .allocate(summaries, Goal.sampleSize((int) Math.min(count, summaries.populationSize())))
                .sizes();
        double[] floors = Vectors.of(
                sizes.length, h -> Vectors.min(Vectors.select(visits, strata.get(h))) * strata.get(h).length);
        raiseToFloors(sizes, floors);
        for (int h = 0; h < sizes.length; h++) {
            int[] units = strata.get(h);
            double rate = (double) sizes[h] / units.length;
            double[] wanted = Vectors.select(visits, units);
            // Rounding down must not take the least probability below the limit on weights.
            double least = stage.weightLimit == 1 ? 0 : Math.min(rate, Vectors.min(wanted));
            double[] shares = rate >= MOST_RANDOM
                    ? Vectors.of(units.length, k -> rate)
                    : Shares.of(wanted, sizes[h], least, MOST_RANDOM);
            IntStream.range(0, units.length).forEach(k -> probabilities[units[k]] = shares[k]);
        }
    }

    /** A stratum whose units are all at the limit on weights must round up. The stratum with most to spare gives the unit. */
    private void raiseToFloors(int[] sizes, double[] floors) {
        for (int h = 0; h < sizes.length; h++) {
            if (sizes[h] < floors[h] - 1e-6) {
                int[] order = Vectors.order(
                        Vectors.of(sizes.length, k -> Math.max(floors[k], allocator.minimum()) - sizes[k]));
                int donor = order[0];
                if (sizes[donor] - 1 >= Math.max(floors[donor], allocator.minimum())) {
                    sizes[donor]--;
                    sizes[h]++;
                }
            }
        }
    }

    /** OSPATS strata of each cell, on the first variable's predicted mean in each unit. */
    private Strata strata(double[] visits) {
        Groups cells = stage.cells;
        List<Stratification> own = execution.map("Making strata", cells.count(), cell -> {
            int[] units = cells.members(cell);
            double drawn = Arrays.stream(units)
                    .mapToDouble(unit -> visits[unit] < 1 ? visits[unit] : 0)
                    .sum();
            // Rounding a stratum's sample would make the weights of a self-weighting design unequal.
            int count = Math.min(
                    units.length, strataCount.orElse(stage.weightLimit == 1 ? 1 : usualStrata(Math.round(drawn))));
            return stratifications.computeIfAbsent(
                    List.of(cell, count), key -> stratify(units, count, cells.label(cell)));
        });
        List<Stratum> summaries = new ArrayList<>();
        String[] labels = new String[stage.size()];
        for (int cell = 0; cell < cells.count(); cell++) {
            String prefix = cells.count() == 1 ? "" : cells.label(cell) + "-";
            Stratification parts = own.get(cell);
            parts.summaries()
                    .forEach(each -> summaries.add(
                            new Stratum(prefix + each.label(), each.size(), each.sd(), each.mean(), each.cost())));
            List<String> names = parts.groups().labels().stream()
                    .map(label -> prefix + label)
                    .toList();
            int[] units = cells.members(cell);
            IntStream.range(0, units.length)
                    .forEach(k -> labels[units[k]] = names.get(parts.groups().groupOf(k)));
        }
        return Strata.of(summaries, Groups.of(Arrays.asList(labels)));
    }

    private static int usualStrata(long drawn) {
        return drawn < UNITS_A_STRATUM ? 1 : (int) Math.max(2, Math.min(MOST_STRATA, drawn / UNITS_A_STRATUM));
    }

    private Stratification stratify(int[] units, int count, String cell) {
        double[] sizes = Vectors.of(units.length, k -> Math.max(1, stage.households[units[k]]));
        double[] nowhere = new double[units.length];
        Predictions means = Predictions.of(
                Locations.planar(nowhere, nowhere),
                Vectors.of(units.length, k -> stage.predicted[0][units[k]] / sizes[k]),
                Vectors.of(units.length, k -> stage.between[0][units[k]] / Vectors.square(sizes[k])));
        return Ospats.withStrata(count)
                .withStarts(1)
                .with(execution.silent())
                .stratify(GeneralisedDistance.of(means), random.stream(cell));
    }
}
