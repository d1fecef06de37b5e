package org.quadrat.smallarea.internal.scale;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.internal.StandardNormal;

class QuantileScaleTest {
    private static final double[] WELFARE = Vectors.of(
            200, i -> i < 3 ? -i - 1 : i < 20 ? 0 : Math.rint(4 * Math.exp(1 + Math.sin(i) + i / 200.0)) / 4);
    private static final QuantileScale SCALE = new QuantileScale(WELFARE, Vectors.of(200, i -> 1));

    /** In R: qnorm(c(1, 3.5, 5.5, 7) / 8), the middles of the weights 2, 3, 1 and 2. */
    @Test
    void scoresAreThoseOfTheWeightedRanks() {
        QuantileScale scale = new QuantileScale(new double[] {9, 1, 4, 2}, new double[] {2, 2, 1, 3});
        double[] values = {1, 2, 4, 9};
        assertThat(Arrays.stream(values).map(scale::forward).toArray())
                .containsExactly(new double[] {-1.15034938, -0.15731068, 0.48877641, 1.15034938}, within(1e-8));
        assertThat(Arrays.stream(values).map(scale::forward).map(scale::back).toArray())
                .containsExactly(values, within(1e-12));
        assertThat(scale.back(-6)).isBetween(0.0, 1.0);
        assertThat(scale.back(2)).isGreaterThan(9);
    }

    @Test
    void unitsHeapedOnTheLineAreNotPoor() {
        long below = Arrays.stream(WELFARE).filter(y -> y < 3).count();
        assertThat(Arrays.stream(WELFARE).filter(y -> y == 3).count()).isGreaterThan(2);
        assertThat(200 * StandardNormal.cdf(SCALE.threshold(3))).isCloseTo(below + 0.5, within(1e-6));
    }

    @ParameterizedTest
    @CsvSource({"-1.23, 0.41", "0.37, 0.77", "2.1, 1.3"})
    void theTableEqualsAFineSumOverTheNormal(double mean, double sd) {
        double[] fast = new double[4];
        double[] slow = new double[4];
        SCALE.at(3).add(mean, sd, 2, 1.5, fast, 0);
        for (double z = -8; z < 8; z += 5e-5) {
            WelfareScale.addKnown(SCALE.back(mean + sd * z), 3, 1e-4 * StandardNormal.density(z), 1.5, slow, 0);
        }
        for (int k = 0; k < 4; k++) {
            assertThat(fast[k]).isCloseTo(slow[k], within(2e-4 * Math.max(1, slow[k])));
        }
    }
}
