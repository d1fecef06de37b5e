package org.quadrat.sampling.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Estimate;

/** Checks a scheme by drawing from it many times. */
final class Frequencies {
    private Frequencies() {}

    /** Each unit's frequency must be within 4.5 standard errors of the probability that its samples state. */
    static void assertMatchStatedProbabilities(int frameSize, int draws, Function<RandomStreams, Sample> draw) {
        int[] counts = new int[frameSize];
        double[] stated = new double[frameSize];
        for (int replicate = 0; replicate < draws; replicate++) {
            Sample sample = draw.apply(RandomStreams.of(17).stream(replicate));
            int[] units = sample.units();
            double[] probabilities = sample.inclusionProbabilities();
            double[] weights = sample.design().weights();
            for (int k = 0; k < units.length; k++) {
                boolean sound = (k == 0 || units[k] > units[k - 1])
                        && Math.abs(weights[k] * probabilities[k] - 1) < 1e-12
                        && (counts[units[k]] == 0 || stated[units[k]] == probabilities[k]);
                assertThat(sound).isTrue();
                counts[units[k]]++;
                stated[units[k]] = probabilities[k];
            }
        }
        for (int unit = 0; unit < frameSize; unit++) {
            assertThat(counts[unit]).as("draws of unit %d", unit).isPositive();
            assertThat((double) counts[unit] / draws)
                    .as("unit %d", unit)
                    .isCloseTo(
                            stated[unit], within(4.5 * Math.sqrt(stated[unit] * (1 - stated[unit]) / draws) + 1e-12));
        }
    }

    /** The total must be unbiased. Returns the mean estimated variance over the true one. */
    static double varianceRatio(double[] values, int draws, Function<RandomStreams, Sample> draw) {
        List<Estimate> totals = IntStream.range(0, draws)
                .mapToObj(r -> draw.apply(RandomStreams.of(19).stream(r))
                        .observeFrame(values)
                        .total())
                .toList();
        double[] estimates = totals.stream().mapToDouble(Estimate::value).toArray();
        assertThat(Vectors.mean(estimates))
                .isCloseTo(Vectors.sum(values), within(4 * Math.sqrt(Vectors.variance(estimates) / draws)));
        return totals.stream().mapToDouble(Estimate::variance).average().orElseThrow() / Vectors.variance(estimates);
    }
}
