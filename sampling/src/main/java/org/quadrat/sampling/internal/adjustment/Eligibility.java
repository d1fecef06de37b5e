package org.quadrat.sampling.internal.adjustment;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;

/**
 * Leaves out sampled units that turned out not to belong to the population, such as demolished dwellings. Nobody's
 * weight changes. They still count in the variance, as zeros, since another sample would have met more or fewer of them.
 */
record Eligibility(double[] before, int[] keptRows) implements Adjustment {
    @Override
    public double[] weights() {
        return reapply(before);
    }

    @Override
    public double[] reapply(double[] weights) {
        return Vectors.select(weights, keptRows);
    }

    @Override
    public double[] linearise(double[] scores, double[] unseen) {
        double[] expanded = Arrays.copyOf(scores, before.length);
        Adjustment.moveBack(expanded, keptRows);
        Adjustment.moveBack(unseen, keptRows);
        return expanded;
    }

    @Override
    public List<Notice> notices() {
        return List.of();
    }

    @Override
    public Optional<int[]> kept() {
        return Optional.of(keptRows);
    }

    @Override
    public WeightingStep step() {
        return new WeightingStep.Eligible(keptRows);
    }
}
