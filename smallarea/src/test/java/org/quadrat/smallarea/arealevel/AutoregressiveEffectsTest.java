package org.quadrat.smallarea.arealevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.internal.Block;
import org.quadrat.smallarea.internal.Dense;

/** The sparse formulas against the full matrix G, with links that are not mutual. */
class AutoregressiveEffectsTest {
    private static final int SIZE = 40;
    private static final Random RANDOM = new Random(1);
    private static final Neighbours NEAREST = Neighbours.nearest(
            Locations.from(Table.ofRows("areas", SIZE)
                    .with("x", RANDOM.doubles(SIZE).toArray())
                    .with("y", RANDOM.doubles(SIZE).toArray())),
            3);
    private static final double[] VECTOR = RANDOM.doubles(SIZE).toArray();
    private static final double[] STEPS = {1e-3, 1e-4};

    private static Effects at(double variance, double rho) {
        return EffectCovariance.autoregressive(NEAREST).at(new double[] {variance, rho});
    }

    private static DMatrixRMaj full(double variance, double rho) {
        DMatrixRMaj root = Dense.of(
                SIZE, SIZE, (i, j) -> ((i == j ? 1 : 0) - rho * NEAREST.weight(i, j) / 3) / Math.sqrt(variance));
        return Dense.inverse(Dense.cross(root, root));
    }

    private static double[] times(DMatrixRMaj matrix) {
        return Dense.times(matrix, new DMatrixRMaj(VECTOR)).data;
    }

    @Test
    void productsAndDerivativesAreThoseOfTheFullMatrix() {
        Effects effects = at(2, 0.6);
        assertThat(effects.times(Block.of(VECTOR)).vector(0)).containsExactly(times(full(2, 0.6)), within(1e-10));
        Effects.Derivatives found = effects.derivatives(STEPS).apply(Block.of(VECTOR));
        assertThat(found.slope(1).times(2).vector(0))
                .containsExactly(times(Dense.plus(full(2, 0.6001), -1, full(2, 0.5999))), within(1e-8));
        DoubleBinaryOperator form = (variance, rho) -> Vectors.dot(VECTOR, times(full(variance, rho)));
        assertThat(found.curvature(1, 1)[0])
                .isCloseTo(
                        form.applyAsDouble(2, 0.6001) - 2 * form.applyAsDouble(2, 0.6) + form.applyAsDouble(2, 0.5999),
                        within(1e-10));
        assertThat(found.curvature(1, 0)[0])
                .isCloseTo(
                        STEPS[0] * (form.applyAsDouble(1, 0.6001) - form.applyAsDouble(1, 0.5999)) / 2, within(1e-10));
    }

    @Test
    void aSeedDrawsTheEffectsThatTheFullMatrixWould() {
        assertThat(at(2, 0.6).simulation(1).orElseThrow().apply(VECTOR))
                .containsExactly(Dense.factor(full(2, 0.6)).orElseThrow().coloured(VECTOR), within(1e-10));
    }
}
