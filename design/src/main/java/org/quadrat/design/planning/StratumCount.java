package org.quadrat.design.planning;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.design.stratification.Stratification;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.allocation.Stratum;

/**
 * Chooses the number of strata. Precision grows ever more slowly with it, while each stratum costs a degree of freedom
 * and leaves less room for nonresponse; so the choice is the least number that comes close to the best.
 */
final class StratumCount {
    private static final int MOST = 20;

    /** A variance 4% above the least is a standard error 2% above it. */
    private static final double CLOSE = 1.04;

    /** A summary is too coarse in its tails to show all the gain from many strata, so a choice on it must come closer. */
    private static final double CLOSE_ON_SUMMARY = 1.02;

    /** A quick choice is made on a summary of this many units. */
    private static final int SUMMARY = 2000;

    private StratumCount() {}

    /** Tries every number of strata that leaves, on average, twice the minimum sample in each. */
    static List<Plan.Trial> trials(
            GeneralisedDistance distance,
            Allocator allocator,
            Goal goal,
            boolean summarises,
            RandomStreams random,
            Execution execution) {
        int units = goal instanceof Goal.SampleSize size ? size.n() : distance.size();
        int most = Math.max(1, Math.min(MOST, units / (2 * allocator.minimum())));
        GeneralisedDistance quick = summarises && isWorthSummarising(distance)
                ? distance.summarised(SUMMARY, execution)
                : distance.forComparison(execution);
        return execution.map("Choosing the number of strata", most, k -> {
            Ospats search = Ospats.withStrata(k + 1).withStarts(2).with(execution.silent());
            Stratification found = (summarises ? search.quick() : search).stratify(quick, random);
            Allocation allocation =
                    allocator.allocate(quick.size() == distance.size() ? found : scaled(found, distance.size()), goal);
            return new Plan.Trial(k + 1, allocation.n(), allocation.standardError());
        });
    }

    static boolean isWorthSummarising(GeneralisedDistance distance) {
        return distance.size() > 2 * SUMMARY;
    }

    /** Returns the strata of a summary, grown to the size of the frame. */
    private static Strata scaled(Stratification summary, int size) {
        double factor = (double) size / summary.populationSize();
        List<Stratum> grown = new ArrayList<>();
        long before = 0;
        for (Stratum each : summary.summaries()) {
            grown.add(new Stratum(
                    each.label(),
                    (int) (Math.round(factor * (before + each.size())) - Math.round(factor * before)),
                    each.sd(),
                    each.mean(),
                    each.cost()));
            before += each.size();
        }
        return Strata.of(grown);
    }

    static int choose(List<Plan.Trial> trials, Goal goal, boolean summarised) {
        ToDoubleFunction<Plan.Trial> loss =
                trial -> goal instanceof Goal.SampleSize ? Vectors.square(trial.standardError()) : trial.n();
        double least = trials.stream().mapToDouble(loss).min().orElseThrow();
        return trials.stream()
                .filter(trial -> loss.applyAsDouble(trial) <= (summarised ? CLOSE_ON_SUMMARY : CLOSE) * least)
                .findFirst()
                .orElseThrow()
                .strata();
    }
}
