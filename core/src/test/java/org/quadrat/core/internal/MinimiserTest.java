package org.quadrat.core.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MinimiserTest {
    private static Minimiser.Minimum fromZero(DoubleUnaryOperator function, double bound) {
        return Minimiser.minimise(
                x -> function.applyAsDouble(x[0]),
                new double[] {0},
                new double[] {-bound},
                new double[] {bound},
                0.3,
                1e-7);
    }

    @ParameterizedTest
    @ValueSource(doubles = {5, -5, 0.5, 0.9, 0.9001, 900})
    void findsAMinimumHoweverFarItIsFromTheStart(double place) {
        Minimiser.Minimum found = fromZero(x -> Vectors.square(x - place), 1000);
        assertThat(found.point()[0]).isCloseTo(place, within(1e-6));
        assertThat(found.converged()).isTrue();
    }

    @Test
    void stopsAtABoundAndNeverLooksBeyondIt() {
        Minimiser.Minimum found = fromZero(
                x -> {
                    assertThat(x).isBetween(-3.0, 3.0);
                    return Vectors.square(x - 5);
                },
                3);
        assertThat(found.point()[0]).isCloseTo(3, within(1e-6));
        assertThat(found.converged()).isTrue();
    }

    @Test
    void stopsWhereTheFunctionBecomesUndefined() {
        assertThat(fromZero(x -> x > 2 ? Double.POSITIVE_INFINITY : -x, 10).point()[0])
                .isCloseTo(2, within(1e-6));
    }

    @Test
    void aFunctionThatFallsForEverHasNoMinimum() {
        assertThat(fromZero(x -> -x, Double.POSITIVE_INFINITY).converged()).isFalse();
    }

    @Test
    void findsAFarMinimumInTwoDimensions() {
        Minimiser.Minimum found = Minimiser.minimise(
                x -> Vectors.square(x[0] - 5) + Vectors.square(x[1] + 7),
                new double[2],
                new double[] {-10, -10},
                new double[] {10, 10},
                0.3,
                1e-7);
        assertThat(found.point()).containsExactly(new double[] {5, -7}, within(1e-6));
        assertThat(found.converged()).isTrue();
    }
}
