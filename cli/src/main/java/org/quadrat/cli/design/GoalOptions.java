package org.quadrat.cli.design;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
import picocli.CommandLine.Option;

/** What fixes the sample size, and how it is shared among strata. */
@Purpose("How large a sample")
final class GoalOptions {
    @Option(names = "--n", paramLabel = "N", description = "The sample size.")
    @Nullable
    Integer n;

    @Option(
            names = "--cv",
            paramLabel = "C",
            description = "Or the smallest sample with this coefficient of variation: 0.04 for 4%%.")
    @Nullable
    Double cv;

    @Option(
            names = "--margin",
            paramLabel = "M",
            description = "Or the smallest sample with this 95%% margin of error for the mean.")
    @Nullable
    Double margin;

    @Option(names = "--min", paramLabel = "N", description = "Least sample in a stratum (default: ${DEFAULT-VALUE}).")
    int minimum = Allocator.DEFAULT_MINIMUM;

    Goal goal() {
        return n != null ? Goal.sampleSize(n) : cv != null ? Goal.cv(cv) : Goal.margin(Objects.requireNonNull(margin));
    }

    Allocator allocator(AllocationMethod method) {
        return Allocator.by(method).withMinimum(minimum);
    }
}
