package org.quadrat.smallarea.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;

class VarianceSearchTest {
    private static VarianceSearch.Found best(ToDoubleFunction<double[]> deviance) {
        return new VarianceSearch(List.of(VarianceSearch.Axis.variance(4), VarianceSearch.Axis.correlation()), deviance)
                .from(List.<double[]>of(new double[] {0.6, 0}), 0.2, 1e-7);
    }

    @Test
    void aBoundaryFitHasConvergedAndARunawayVarianceHasNot() {
        assertThat(best(theta -> Vectors.square(theta[0] - 9) + Vectors.square(theta[1] - 0.3))
                        .parameters())
                .containsExactly(new double[] {9, 0.3}, within(1e-4));
        VarianceSearch.Found boundary = best(theta -> Math.sqrt(theta[0]) - theta[1]);
        assertThat(boundary.parameters()).containsExactly(0, VarianceSearch.MOST_CORRELATION);
        assertThat(boundary.converged()).isTrue();
        assertThat(best(theta -> Vectors.square(theta[1]) - theta[0]).converged())
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 9})
    void aSingularMatrixHasNoInverse(int size) {
        assertThatThrownBy(() -> Dense.inverse(Dense.of(size, size, (i, j) -> 1)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("singular");
    }
}
