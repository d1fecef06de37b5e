package org.quadrat.kriging.variogram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;

class GuidedSearchTest {
    private static double roundBowl(double[] p) {
        return 50 * (p[0] * p[0] + p[1] * p[1]);
    }

    private static Minimiser.Minimum search(
            ToDoubleFunction<double[]> deviance, ToDoubleFunction<double[]> guide, double... start) {
        return new GuidedSearch(deviance, new double[] {-2, 0}, new double[] {2, 1}, Execution.standard())
                .minimise(guide, start, 1e-6);
    }

    @Test
    void aGuideOfTheWrongShapeStillLeadsToTheDeviancesOwnMinimum() {
        Minimiser.Minimum found = search(
                p -> 200 * Vectors.square(p[0] - p[1] - 0.2) + 20 * Math.cosh(p[1] - 0.4),
                GuidedSearchTest::roundBowl,
                0.1,
                0.6);
        assertThat(found.converged()).isTrue();
        assertThat(found.point()).containsExactly(new double[] {0.6, 0.4}, within(5e-3));
    }

    @Test
    void aMinimumOnABoundIsFound() {
        Minimiser.Minimum found = search(
                p -> 40 * Vectors.square(p[0] - 1) + 30 * Vectors.square(p[1] - 1.5),
                GuidedSearchTest::roundBowl,
                0.5,
                0.5);
        assertThat(found.converged()).isTrue();
        assertThat(found.point()).containsExactly(new double[] {1, 1}, within(1e-3));
    }

    /** The second coordinate is the root of a share whose best value is 0.09. */
    @Test
    void theFlatStartOfARootIsNotTakenForAMinimum() {
        Minimiser.Minimum found = search(
                p -> 50 * p[0] * p[0] + 100 * Vectors.square(p[1] * p[1] - 0.09), GuidedSearchTest::roundBowl, 0, 0);
        assertThat(found.converged()).isFalse();
    }

    @Test
    void aGuideThatIsNoBowlLeavesTheStartUnconverged() {
        Minimiser.Minimum found = search(GuidedSearchTest::roundBowl, p -> -roundBowl(p), 0.5, 0.5);
        assertThat(found.converged()).isFalse();
        assertThat(found.point()).containsExactly(0.5, 0.5);
    }
}
