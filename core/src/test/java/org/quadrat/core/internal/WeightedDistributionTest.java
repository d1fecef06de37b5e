package org.quadrat.core.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class WeightedDistributionTest {
    @Test
    void aQuantileIsTheFirstValueToReachItsLevelEvenWithNegativeWeights() {
        Random random = new Random(1);
        for (int trial = 0; trial < 200; trial++) {
            double[] weights = Vectors.of(12, k -> k == 0 ? 9 : random.nextInt(6) - 1);
            double level = random.nextDouble(-0.1, 1.1);
            int first = 0;
            for (double sum = weights[0]; first < 11 && sum < level * Vectors.sum(weights); sum += weights[first]) {
                first++;
            }
            assertThat(new WeightedDistribution(Vectors.of(12, k -> k), weights).quantile(level))
                    .isEqualTo(first);
        }
    }
}
