package org.quadrat.design.stratification;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.RandomStreams;
import smile.clustering.KMeans;
import smile.math.MathEx;

class ClusteringTest {
    /** With few levels many units coincide, and there are fewer distinct places than clusters. */
    private static double[][] features(int levels) {
        SplittableRandom random = new SplittableRandom(levels);
        return Stream.generate(() -> Vectors.of(3, axis -> random.nextInt(levels) / (double) levels))
                .limit(400)
                .toArray(double[][]::new);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 5, 1_000_000})
    void equalsSmilesOwnFitToTheLastDigit(int levels) {
        double[][] features = features(levels);
        for (int count = 2; count <= 20; count++) {
            long seed = RandomStreams.of(count).generator().nextLong();
            int iterations = count % 2 == 0 ? 100 : 3;
            double tolerance = count % 3 * 1e-3;
            MathEx.setSeed(seed);
            KMeans expected = KMeans.fit(features, count, iterations, tolerance);
            KMeans own = Clustering.fit(features, count, iterations, tolerance, seed);
            assertThat(own.y).isEqualTo(expected.y);
            assertThat(Arrays.deepToString(own.centroids)).isEqualTo(Arrays.deepToString(expected.centroids));
            assertThat(Double.valueOf(own.distortion)).isEqualTo(Double.valueOf(expected.distortion));
        }
    }

    @Test
    void leavesTheHostsRandomNumbersAlone() {
        MathEx.setSeed(7);
        double[] expected = MathEx.random(5);
        MathEx.setSeed(7);
        Clustering.kMeans(features(100), 4, RandomStreams.of(1).generator());
        Clustering.rough(features(100), 4, RandomStreams.of(2).generator());
        assertThat(MathEx.random(5)).isEqualTo(expected);
    }
}
