package org.quadrat.design.planning;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Refusals;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.stratification.DomainStrata;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.design.stratification.Stratification;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.allocation.Stratum;

/**
 * Designs a stratified sample for the mean of a mapped variable.
 *
 * <p>With domains, each is stratified separately. A CV or a margin then holds in every domain. A sample size is the
 * total, shared for the best overall mean, unless {@link #withGoalInEachDomain} makes it each domain's own.
 */
public final class Planner extends CopyOnChange<Planner> {
    /** A larger frame is stratified by the quick search. */
    private static final int MOST_THOROUGH_UNITS = 30_000;

    private static final int QUICK_STARTS = 8;
    /** From this many domains on, each gets fewer representatives of its kriging errors. */
    private static final int MANY_DOMAINS = 4;

    private final Goal goal;
    private OptionalInt strata = OptionalInt.empty();
    private Allocator allocator = Allocator.by(Allocator.DEFAULT_METHOD);
    private @Nullable ErrorCovariance covariance;
    private @Nullable Groups domains;
    private boolean goalInEachDomain;
    private boolean thorough;
    private Execution execution = Execution.standard();

    private Planner(Goal goal) {
        this.goal = goal;
        this.goalInEachDomain = goal instanceof Goal.Cv || goal instanceof Goal.Margin;
    }

    /**
     * Returns a planner for a sample size, a CV or a margin. A budget is taken as a sample size, with each unit costing
     * 1.
     */
    public static Planner forGoal(Goal goal) {
        return new Planner(goal instanceof Goal.Budget budget ? Goal.sampleSize((int) budget.amount()) : goal);
    }

    /**
     * Fixes the number of strata in each domain. Otherwise up to 20 are tried, and the least number is taken whose
     * standard error is within 2% of the best or, for a CV or a margin, whose sample is within 4% of the smallest.
     */
    public Planner withStrata(int count) {
        return changed(copy -> copy.strata = OptionalInt.of(Require.atLeast(1, count, "The number of strata")));
    }

    /** Sets how the sample is shared among strata. The default is Neyman allocation, with at least 2 units in each. */
    public Planner with(Allocator how) {
        return changed(copy -> copy.allocator = how);
    }

    /**
     * Sets how prediction errors covary. The default is the kriging errors' own covariance for a map that was kriged
     * here, and independence for any other.
     */
    public Planner with(ErrorCovariance errors) {
        return changed(copy -> copy.covariance = errors);
    }

    /** Stratifies each domain separately, given the domain of each unit of the frame. */
    public Planner withDomains(Groups groups) {
        return changed(copy -> copy.domains = groups);
    }

    /** Makes a sample size that of every domain. A smaller domain is taken whole. */
    public Planner withGoalInEachDomain() {
        return changed(copy -> copy.goalInEachDomain = true);
    }

    /**
     * Searches for strata on all units, however many. By default a frame of over 30,000 chooses its number of strata on a summary
     * of each domain, explores on a sample, and uses all units only in the last descent.
     */
    public Planner thorough() {
        return changed(copy -> copy.thorough = true);
    }

    public Planner with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /**
     * Runs the whole chain with its defaults: a variogram by REML, kriging, the {@link ErrorCorrection}, strata and
     * allocation.
     *
     * @param prior earlier observations of the variable, from which the frame is mapped
     * @param frame a row for each unit of the population, with coordinates and the formula's predictors
     * @param random fixes the search for strata; no sample is drawn yet
     * @throws InputException if the frame cannot meet the goal, or no variogram can be fitted to the prior observations
     */
    public Plan plan(Observations prior, Table frame, RandomStreams random) {
        requireFeasible(frame.rowCount());
        Mapper mapper = Mapper.standard().with(execution);
        SpatialModel fit = (thorough ? mapper.thorough() : mapper).fit(prior);
        CorrectedMap map = CorrectedMap.of(prior, fit.kriging().forDesign(), frame);
        Plan plan = plan(map.predictions(), random);
        List<Notice> notices = Stream.of(fit.notices(), map.notices(), plan.notices())
                .flatMap(List::stream)
                .toList();
        return new Plan(plan.map(), plan.strata(), plan.allocation(), plan.domains(), notices);
    }

    /** Refuses, before any long work, a sample size or a number of strata that a frame of this size cannot meet. */
    public void requireFeasible(int frameSize) {
        Groups parts = parts(frameSize);
        if (domains == null && strata.orElse(1) > frameSize) {
            throw new InputException(
                    "Cannot make " + strata.orElse(1) + " strata from " + frameSize + " units. Ask for fewer.",
                    "strata");
        }
        if (!(goal instanceof Goal.SampleSize size)) {
            return;
        }
        boolean each = goalInEachDomain && domains != null;
        if (!each && size.n() > frameSize) {
            throw new InputException(
                    "A sample of " + size.n() + " is more than the " + frameSize
                            + " units of the frame. Ask for fewer.",
                    "n");
        }
        IntStream least = IntStream.range(0, parts.count()).map(d -> leastSample(parts.size(d)));
        int needed = each ? least.max().orElseThrow() : least.sum();
        if (size.n() < needed) {
            throw new InputException(
                    "A sample of " + size.n() + " is too small: with at least " + allocator.minimum()
                            + " units in each stratum, it takes " + needed + ". Ask for more units or fewer strata.",
                    "strata");
        }
    }

    private Groups parts(int frameSize) {
        Groups parts = domains == null ? Groups.single(frameSize) : domains;
        Require.sameSize(frameSize, parts.rowCount(), "domain labels");
        return parts;
    }

    private int leastSample(int domainSize) {
        return (int) Math.min(domainSize, (long) allocator.minimum() * strata.orElse(1));
    }

    /**
     * Finds strata and an allocation for a map that is already made. Its variances are used as they are.
     *
     * @param map a prediction and its error variance for each unit of the frame, on the scale of the mean that is
     *     wanted
     * @param random fixes the search for strata; no sample is drawn yet
     * @throws InputException if the frame cannot meet the goal
     */
    public Plan plan(Predictions map, RandomStreams random) {
        requireFeasible(map.size());
        Groups parts = parts(map.size());
        List<Goal> goals = domainGoals(map, parts);
        boolean quick = !thorough && map.size() > MOST_THOROUGH_UNITS;
        Execution outer = parts.count() == 1 ? execution.silent() : execution;
        List<Plan.Domain> designs = outer.map("Designing each domain", parts.count(), d -> {
            try {
                return design(
                        parts.label(d),
                        map.select(parts.members(d)),
                        goals.get(d),
                        quick,
                        domains == null ? random : random.stream(parts.label(d)));
            } catch (InputException refusal) {
                throw domains == null ? refusal : Refusals.within("Domain " + Text.quote(parts.label(d)), refusal);
            }
        });
        return combine(map, parts, designs, quick);
    }

    /**
     * Returns each domain's own goal. A domain needs a sample size before it can choose its number of strata, so a
     * total sample is first shared out by Neyman allocation, as if the domains were strata.
     */
    private List<Goal> domainGoals(Predictions map, Groups parts) {
        if (!(goal instanceof Goal.SampleSize size)) {
            return Collections.nCopies(parts.count(), goal);
        }
        if (goalInEachDomain) {
            return IntStream.range(0, parts.count())
                    .mapToObj(d -> Goal.sampleSize(Math.min(size.n(), parts.size(d))))
                    .toList();
        }
        double[] variances = map.variances();
        List<Stratum> whole = Strata.of(parts, map.means()).summaries().stream()
                .map(part -> Stratum.of(
                        part.label(),
                        part.size(),
                        Math.sqrt(part.sd() * part.sd()
                                + Vectors.mean(Vectors.select(variances, parts.members(parts.indexOf(part.label())))))))
                .toList();
        int[] shares = Allocator.by(AllocationMethod.NEYMAN)
                .withMinimum(leastSample(Integer.MAX_VALUE))
                .allocate(Strata.of(whole), goal)
                .sizes();
        return Arrays.stream(shares).mapToObj(Goal::sampleSize).toList();
    }

    private Plan.Domain design(String label, Predictions map, Goal ownGoal, boolean quick, RandomStreams random) {
        GeneralisedDistance whole =
                covariance == null ? GeneralisedDistance.of(map) : GeneralisedDistance.of(map, covariance);
        GeneralisedDistance distance =
                quick && domains != null && domains.count() >= MANY_DOMAINS ? whole.withFewerCells() : whole;
        List<Plan.Trial> trials = strata.isPresent()
                ? List.of()
                : StratumCount.trials(distance, allocator, ownGoal, quick, random, execution);
        int count = strata.isPresent()
                ? Math.min(strata.getAsInt(), map.size())
                : StratumCount.choose(trials, ownGoal, quick && StratumCount.isWorthSummarising(distance));
        Ospats search = Ospats.withStrata(count).with(execution);
        Stratification stratification =
                (quick ? search.quick().withStarts(QUICK_STARTS) : search).stratify(distance, random);
        return new Plan.Domain(label, stratification, allocator.allocate(stratification, ownGoal), trials);
    }

    private Plan combine(Predictions map, Groups parts, List<Plan.Domain> designs, boolean quick) {

        List<Notice> notices = new ArrayList<>();
        if (quick) {
            notices.add(Notice.approximation("With more than " + Text.count(MOST_THOROUGH_UNITS, "unit")
                    + ", the strata are sought on a part of them, and then improved on all."));
        }
        for (Plan.Domain design : designs) {
            notices.addAll(design.stratification().notices());
            notices.addAll(goalInEachDomain ? design.allocation().notices() : List.of());
        }
        List<String> small = IntStream.range(0, parts.count())
                .filter(d -> parts.size(d) < strata.orElse(1))
                .mapToObj(parts::label)
                .toList();
        if (!small.isEmpty()) {
            notices.add(Notice.warning("There are fewer units than strata in " + Text.list(small)
                    + ", so each of those units is a stratum."));
        }
        Strata all = DomainStrata.joined(
                parts, designs.stream().map(Plan.Domain::stratification).toList(), domains != null);
        Allocation allocation = goalInEachDomain
                ? Allocation.of(
                        all,
                        designs.stream()
                                .flatMapToInt(design ->
                                        Arrays.stream(design.allocation().sizes()))
                                .toArray())
                : allocator.allocate(all, goal);
        notices.addAll(allocation.notices());
        return new Plan(
                map,
                all.membership().orElseThrow(),
                allocation,
                withFinalSizes(designs, allocation.sizes()),
                notices.stream().distinct().toList());
    }

    private static List<Plan.Domain> withFinalSizes(List<Plan.Domain> designs, int[] sizes) {
        List<Plan.Domain> result = new ArrayList<>();
        int start = 0;
        for (Plan.Domain design : designs) {
            int end = start + design.stratification().summaries().size();
            result.add(new Plan.Domain(
                    design.label(),
                    design.stratification(),
                    Allocation.of(design.stratification(), Arrays.copyOfRange(sizes, start, end)),
                    design.trials()));
            start = end;
        }
        return result;
    }
}
