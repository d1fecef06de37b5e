package org.quadrat.design.planning;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;

/**
 * Chooses the number of strata. Precision grows ever more slowly with it, while each stratum costs a degree of freedom
 * and leaves less room for nonresponse; so the choice is the least number that comes close to the best.
 */
final class StratumCount {
    private static final int MOST = 20;

    /** A variance 4% above the least is a standard error 2% above it. */
    private static final double CLOSE = 1.04;

    private StratumCount() {}

    /** Tries every number of strata that leaves, on average, twice the minimum sample in each. */
    static List<Plan.Trial> trials(
            GeneralisedDistance distance, Allocator allocator, Goal goal, RandomStreams random, Execution execution) {
        int units = goal instanceof Goal.SampleSize size ? size.n() : distance.size();
        int most = Math.max(1, Math.min(MOST, units / (2 * allocator.minimum())));
        GeneralisedDistance quick = distance.forComparison(execution);
        return execution.map("Choosing the number of strata", most, k -> {
            Allocation allocation = allocator.allocate(
                    Ospats.withStrata(k + 1)
                            .withStarts(2)
                            .with(execution.silent())
                            .stratify(quick, random),
                    goal);
            return new Plan.Trial(k + 1, allocation.n(), allocation.standardError());
        });
    }

    static int choose(List<Plan.Trial> trials, Goal goal) {
        ToDoubleFunction<Plan.Trial> loss =
                trial -> goal instanceof Goal.SampleSize ? Vectors.square(trial.standardError()) : trial.n();
        double least = trials.stream().mapToDouble(loss).min().orElseThrow();
        return trials.stream()
                .filter(trial -> loss.applyAsDouble(trial) <= CLOSE * least)
                .findFirst()
                .orElseThrow()
                .strata();
    }
}
