package org.quadrat.kriging.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.autocorrelation.Moran;
import org.quadrat.kriging.variogram.VariogramModel;

class GaussianFieldTest {
    private static final Execution EXECUTION = Execution.standard();

    /** Each pair's mean product must be within 4.5 standard errors of its covariance. */
    private static void assertHasItsCovariance(
            GaussianField field, VariogramModel model, Locations places, int draws, int[] units) {
        List<double[]> values = EXECUTION.map("", draws, r -> Vectors.select(field.draw(RandomStreams.of(r)), units));
        double sill = model.nugget() + model.psill();
        for (int s = 0; s < units.length; s++) {
            for (int t = 0; t <= s; t++) {
                double east = places.x(units[s]) - places.x(units[t]);
                double north = places.y(units[s]) - places.y(units[t]);
                double distance =
                        Math.hypot(east, north) * model.anisotropy().stretch(Math.toDegrees(Math.atan2(east, north)));
                double expected = s == t ? sill : model.psill() - model.spatialSemivariance(distance);
                int i = s;
                int j = t;
                double products = values.stream()
                        .mapToDouble(each -> each[i] * each[j])
                        .average()
                        .orElseThrow();
                double halfSquares = values.stream()
                        .mapToDouble(each -> Vectors.square(each[i] - each[j]) / 2)
                        .average()
                        .orElseThrow();
                assertThat(products)
                        .isCloseTo(expected, within(4.5 * Math.sqrt((sill * sill + expected * expected) / draws)));
                assertThat(halfSquares)
                        .isCloseTo(sill - expected, within(4.5 * (sill - expected) * Math.sqrt(2.0 / draws) + 1e-12));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "exponential(nugget=0.1, psill=2, scale=6)", "exponential(psill=1, scale=500)",
                        "spherical(psill=1, scale=15, azimuth=30, ratio=0.4)",
                "gaussian(psill=1, scale=8)", "matern(psill=1, scale=4, smoothness=1.5, azimuth=120, ratio=0.5)",
                        "gaussian(psill=1, scale=300)"
            })
    @Tag("simulation")
    void aGridHasItsStatedCovariance(String spec) {
        VariogramModel model = VariogramModel.parse(spec);
        GaussianField field = GaussianField.onGrid(model, 11, 7, 2, EXECUTION);
        assertThat(field.notices()).isEmpty();
        assertHasItsCovariance(
                field, model, GaussianField.gridCells(11, 7, 2), 6000, new int[] {0, 1, 10, 11, 12, 24, 22, 2, 66, 76});
    }

    @Test
    void aRangeBeyondALargeGridIsStillExact() {
        assertThat(CirculantEmbedding.best(VariogramModel.exponential(0, 1, 400), 200, 200, 1, EXECUTION)
                        .isExact())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({"60, 6000", "4500, 400"})
    @Tag("simulation")
    void clusteredDwellingsHaveTheirStatedCovariance(int size, int draws) {
        Random random = new Random(1);
        // The first two share an address.
        Locations places = Locations.planar(
                Vectors.of(size, i -> i < 2 ? 1 : i % 3 * 20 + 2 * random.nextGaussian()),
                Vectors.of(size, i -> i < 2 ? 1 : 2 * random.nextGaussian()));
        VariogramModel model =
                VariogramModel.parse("exponential(nugget=0.2, psill=1, scale=15, azimuth=80, ratio=0.5)");
        assertHasItsCovariance(GaussianField.at(model, places, EXECUTION), model, places, draws, Vectors.indices(9));
    }

    @ParameterizedTest
    @EnumSource(MoranTarget.Lever.class)
    void fieldsHaveTheirTargetMoransI(MoranTarget.Lever lever) {
        Locations cells = GaussianField.gridCells(30, 30, 1);
        Neighbours queen = Neighbours.queen(cells);
        VariogramModel model = MoranTarget.of(cells, queen)
                .reach(0.25, VariogramModel.exponential(0, 0.45, 3), lever)
                .model()
                .orElseThrow();
        GaussianField field = GaussianField.onGrid(model, 30, 30, 1, EXECUTION);
        assertThat(model.nugget() + model.psill()).isCloseTo(0.45, within(1e-12));
        assertThat(Vectors.sum(
                                200,
                                r -> Moran.using(queen)
                                        .test(field.draw(RandomStreams.of(r)))
                                        .i())
                        / 200)
                .isCloseTo(0.25, within(0.012));
    }

    @Test
    void anUnreachableMoransIIsReported() {
        Locations cells = GaussianField.gridCells(20, 20, 1);
        MoranTarget.Result result = MoranTarget.of(cells, Neighbours.inverseDistance(cells))
                .reach(0.4, VariogramModel.exponential(0, 1, 3), MoranTarget.Lever.SCALE);
        assertThat(result.model()).isEmpty();
        assertThat(result.greatest()).isBetween(0.1, 0.3);
    }

    /** Half of the units stand alone, so they add to Moran's denominator only. */
    @Test
    void theExpectedMoranAllowsForUnitsWithoutNeighbours() {
        Locations at = Locations.planar(
                Vectors.of(400, i -> i < 200 ? 50 * Math.floorDiv(i, 2) + i % 2 : 50 * i), new double[400]);
        Neighbours near = Neighbours.within(at, 1.5);
        VariogramModel model = VariogramModel.exponential(0, 1, 3);
        GaussianField field = GaussianField.at(model, at, Execution.standard());
        assertThat(Vectors.mean(Vectors.of(
                        100,
                        r -> Moran.using(near)
                                .test(field.draw(RandomStreams.of(r)))
                                .i())))
                .isCloseTo(MoranTarget.of(at, near).expected(model), within(0.02));
    }

    @Test
    void aMoransIBelowWhatSharedPlacesAllowIsNotClaimed() {
        Locations pairs = Locations.planar(Vectors.of(40, i -> Math.floorDiv(i, 2)), new double[40]);
        MoranTarget target = MoranTarget.of(pairs, Neighbours.nearest(pairs, 1));
        assertThatThrownBy(() -> target.reach(0.2, VariogramModel.exponential(0, 1, 1), MoranTarget.Lever.SCALE))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("the least is 1.000", "larger nugget");
    }
}
