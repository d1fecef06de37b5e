package org.quadrat.kriging.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.kriging.variogram.Anisotropy;
import org.quadrat.kriging.variogram.Field;
import org.quadrat.kriging.variogram.VariogramModel;

class MoranTargetTest {
    private static final VariogramModel MODEL =
            VariogramModel.exponential(0.1, 1, 8).with(new Anisotropy(30, 0.4));

    /** A grid has few distances. Scattered points have too many to keep, and some have no neighbour. */
    private static Locations places(boolean grid) {
        Random random = new Random(1);
        return grid
                ? GaussianField.gridCells(15, 15, 1)
                : Locations.planar(
                        random.doubles(600, 0, 40).toArray(),
                        random.doubles(600, 0, 40).toArray());
    }

    /** tr(W·HCH)/tr(HCH), for the centring matrix H and weights W whose rows sum to 1. */
    private static double byMatrices(Locations places, Neighbours neighbours, VariogramModel model) {
        int size = places.size();
        Field field = Field.of(model, Embedding.pointsOf(places));
        double[][] c = IntStream.range(0, size)
                .mapToObj(i -> Vectors.of(size, j -> field.covariance(i, field, j) + (i == j ? model.nugget() : 0)))
                .toArray(double[][]::new);
        double[] means = Vectors.of(size, i -> Vectors.mean(c[i]));
        double mean = Vectors.mean(means);
        return Vectors.sum(size, i -> {
                    double[] sums = new double[2];
                    neighbours.forEach(i, (j, weight) -> {
                        sums[0] += weight;
                        sums[1] += weight * (c[i][j] - means[i] - means[j] + mean);
                    });
                    return sums[0] > 0 ? sums[1] / sums[0] : 0;
                })
                / Vectors.sum(size, i -> c[i][i] - 2 * means[i] + mean);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theExpectationIsThatOfTheMatricesAndTheSearchReachesIt(boolean grid) {
        Locations places = places(grid);
        Neighbours neighbours = Neighbours.named("distance:1.5", () -> places);
        MoranTarget target = MoranTarget.of(places, neighbours);
        assertThat(target.expected(MODEL)).isCloseTo(byMatrices(places, neighbours, MODEL), within(1e-11));
        VariogramModel found =
                target.reach(0.3, MODEL, MoranTarget.Lever.SCALE).model().orElseThrow();
        assertThat(byMatrices(places, neighbours, found)).isCloseTo(0.3, within(1e-5));
    }
}
