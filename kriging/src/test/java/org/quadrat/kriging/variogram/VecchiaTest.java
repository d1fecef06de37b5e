package org.quadrat.kriging.variogram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.work.Execution;

class VecchiaTest {
    private static final Execution ALONE = Execution.standard().withThreads(1);
    private static final VariogramModel MODEL = VariogramModel.exponential(0.1, 1, 80);

    private static Points scattered(int size) {
        Random random = new Random(size);
        return Points.of(size, i -> new double[] {1000 * random.nextDouble(), 1000 * random.nextDouble(), 0});
    }

    private static double deviance(Whitening whitening, VariogramModel model, double[] values) {
        Whitening.Whitened white =
                whitening.apply(model, new double[0][], values).orElseThrow();
        return white.logDeterminant() + Vectors.dot(white.response(), white.response());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 63, 64, 65, 1024, 1100})
    void sharedPairsAndThreadsChangeNothingAndColouringIsUndone(int size) {
        Points points = scattered(size);
        Vecchia plain = Vecchia.of(points, ALONE);
        double[] noise = Vectors.of(size, Math::sin);
        double[] values = plain.coloured(MODEL, noise);
        double[] whitened =
                plain.apply(MODEL, new double[0][], values).orElseThrow().response();
        assertThat(whitened).containsExactly(noise, within(1e-10));
        Whitening.Whitened shared = Vecchia.of(points, ALONE.withThreads(3))
                .forSearch(false)
                .apply(MODEL, new double[][] {values}, values)
                .orElseThrow();
        assertThat(shared.response()).isEqualTo(whitened).isEqualTo(shared.columns()[0]);
    }

    @ParameterizedTest
    @ValueSource(strings = {"exponential(nugget=0.1, psill=1, scale=80)", "power(nugget=0, slope=0.01, exponent=0.7)"})
    void aSubsetWithAllItsPredecessorsHasItsExactLikelihood(String text) {
        VariogramModel model = VariogramModel.parse(text);
        Points points = scattered(31);
        int[] kept = IntStream.range(0, 31).filter(i -> i % 3 != 0).toArray();
        double[] values = Vectors.of(kept.length, Math::cos);
        assertThat(deviance(Vecchia.of(points, ALONE).among(kept, 19), model, values))
                .isCloseTo(
                        deviance(Whitening.exact(Field.Domain.of(points.select(kept)), ALONE), model, values),
                        within(1e-9));
    }

    @Test
    void aRepeatedPlaceWithoutANuggetIsSingular() {
        Points points = scattered(200)
                .select(IntStream.rangeClosed(0, 200).map(i -> i % 200).toArray());
        assertThat(Vecchia.of(points, ALONE)
                        .apply(VariogramModel.exponential(0, 1, 80), new double[0][], new double[201]))
                .isEmpty();
    }
}
