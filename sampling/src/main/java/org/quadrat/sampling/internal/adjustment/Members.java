package org.quadrat.sampling.internal.adjustment;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;

/** Passes from households to their members, who each have their household's weight. A household's score is the sum of theirs. */
record Members(double[] before, int[] householdOfMember) implements Adjustment {
    @Override
    public double[] weights() {
        return reapply(before);
    }

    @Override
    public double[] reapply(double[] weights) {
        return Vectors.select(weights, householdOfMember);
    }

    @Override
    public double[] linearise(double[] scores, double[] responseVariance) {
        double[] sums = new double[before.length];
        IntStream.range(0, scores.length).forEach(member -> sums[householdOfMember[member]] += scores[member]);
        return sums;
    }

    @Override
    public List<Notice> notices() {
        return List.of();
    }

    @Override
    public Optional<int[]> kept() {
        return Optional.of(householdOfMember);
    }

    @Override
    public WeightingStep step() {
        return new WeightingStep.ToMembers(householdOfMember);
    }
}
