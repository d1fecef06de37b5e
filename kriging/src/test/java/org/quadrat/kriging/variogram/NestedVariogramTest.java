package org.quadrat.kriging.variogram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.simulation.GaussianField;

class NestedVariogramTest {
    private static final VariogramModel MODEL = VariogramModel.parse(
            "spherical(psill=0.3, scale=4e+3) + exponential(nugget=0.05, error=0.01, psill=0.2, scale=300)");

    /** In R, d is this table, with {@code coordinates(d) <- ~x + y}. */
    private static final Observations TWO =
            simulated("spherical(nugget=0.05, psill=0.5, scale=8) + spherical(psill=1, scale=50)", 250, 2);

    private static Observations simulated(String model, int size, int seed) {
        Random random = new Random(seed);
        double[] x = random.doubles(size, 0, 100).toArray();
        double[] y = random.doubles(size, 0, 100).toArray();
        double[] z = GaussianField.at(VariogramModel.parse(model), Locations.planar(x, y), Execution.standard())
                .draw(RandomStreams.of(seed));
        return Observations.of(
                Table.ofRows("made", size).with("x", x).with("y", y).with("z", z), Formula.parse("z ~ 1"));
    }

    private static VariogramFitter spherical(FitMethod method) {
        return VariogramFitter.by(method)
                .withFamily(Family.SPHERICAL)
                .withCutoff(60)
                .withBinWidth(2);
    }

    @Test
    void accessorsDescribeTheWhole() {
        assertThat(MODEL.psill()).isEqualTo(0.5);
        assertThat(MODEL.nugget()).isEqualTo(0.05);
        assertThat(MODEL.family()).isEqualTo(Family.SPHERICAL);
        assertThat(MODEL.scale()).isEqualTo(4000);
        assertThat(1 - MODEL.spatialSemivariance(MODEL.practicalRange()) / 0.5).isCloseTo(Math.exp(-3), within(1e-12));
        assertThat(MODEL.withScale(8000).semivariance(1000)).isCloseTo(MODEL.semivariance(500), within(1e-15));
        assertThat(MODEL.rescaled(0.1, 2).semivariance(500)).isCloseTo(2 * MODEL.semivariance(500), within(1e-15));
        assertThat(MODEL.rescaled(0.1, 2).measurementError()).isCloseTo(0.02, within(1e-15));
        assertThat(MODEL.structures())
                .extracting(VariogramModel::family)
                .containsExactly(Family.EXPONENTIAL, Family.SPHERICAL);
        assertThat(VariogramModel.parse(MODEL.toString())).isEqualTo(MODEL).isNotEqualTo(MODEL.withMeasurementError(0));
        assertThatThrownBy(() -> VariogramModel.of(MODEL.family(), MODEL.parameters()))
                .hasMessageContaining("psill1");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "gaussian(psill=1, scale=1) + gaussian(psill=1, scale=2) + gaussian(psill=1, scale=3)|two structures at most",
                "gaussian(psill=1, scale=1) + power(slope=1, exponent=1)|cannot be nested",
                "gaussian(psill=1, scale=1) + gaussian(psill=1, scale=2, azimuth=10, ratio=0.5)|same anisotropy",
                "gaussian(psill=1, scale=1) +|Cannot read",
                "gaussian(nugget=0.1, error=0.2, psill=1, scale=1)|part of the nugget"
            })
    void refuses(String model, String words) {
        assertThatThrownBy(() -> VariogramModel.parse(model))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(words);
    }

    /**
     * The maximum is that of R's optim on the dense restricted likelihood. At its ranges, gstat 2.1-0's
     * fit.variogram.reml(z ~ 1, d, model = vgm(1, "Sph", 50.4583, add.to = vgm(.5, "Sph", 10.9193, .1))) stops at the
     * sills that are compared last.
     */
    @Test
    void remlMatchesR() {
        VariogramFit fit = spherical(FitMethod.REML).withSecondStructure().fit(TWO);
        double[] found = Vectors.of(fit.model().parameters().values());
        assertThat(fit.logLikelihood().orElseThrow()).isCloseTo(-308.29686508983, within(1e-6));
        assertThat(found)
                .containsExactly(new double[] {0.0493286, 0.5324278, 10.91932, 1.2710829, 50.45831}, within(1e-3));
        assertThat(new double[] {found[0], found[1], found[3]})
                .containsExactly(new double[] {0.04933557738, 0.53190296212, 1.27333759177}, within(3e-3));
        assertThat(fit.notices()).isEmpty();
    }

    /** gstat 2.1-0: fit.variogram(variogram(z ~ 1, d, cutoff = 60, width = 2), vgm(2, "Sph", 80, add.to = vgm(.5, "Sph", 10, .05))). */
    @Test
    void leastSquaresMatchesGstat() {
        VariogramFit fit = spherical(FitMethod.WLS).withSecondStructure().fit(TWO);
        double[] gstat = {0.05288399182, 0.43531149996, 10.63213606, 2.34799919493, 84.77889444};
        double[] found = Vectors.of(fit.model().parameters().values());
        assertThat(Vectors.of(5, k -> found[k] / gstat[k]))
                .containsExactly(new double[] {1, 1, 1, 1, 1}, within(0.005));
        assertThat(fit.candidates().get(0).criterion()).isBetween(0.2986, 0.298621555429);
    }

    @ParameterizedTest
    @EnumSource(FitMethod.class)
    void anUnsupportedStructureLeavesTheUsualFit(FitMethod method) {
        Observations one = simulated("spherical(nugget=0.2, psill=1, scale=30)", 70, 1);
        VariogramFit fit = spherical(method).withSecondStructure().fit(one);
        assertThat(fit.model()).isEqualTo(spherical(method).fit(one).model());
        assertThat(fit.notices()).anyMatch(notice -> notice.text().contains("do not support a second structure"));
    }

    @Test
    void measurementErrorIsAtMostTheFittedNugget() {
        VariogramFitter fitter = spherical(FitMethod.WLS);
        VariogramModel plain = fitter.fit(TWO).model();
        assertThat(fitter.withMeasurementError(0.01).fit(TWO).model()).isEqualTo(plain.withMeasurementError(0.01));
        VariogramFit capped = fitter.withMeasurementError(9).fit(TWO);
        assertThat(capped.model())
                .isEqualTo(fitter.withNuggetAsError().fit(TWO).model())
                .isEqualTo(plain.withMeasurementError(plain.nugget()));
        assertThat(capped.notices()).anyMatch(notice -> notice.text().contains("exceeds the fitted nugget"));
    }

    /** Either structure alone would miss by over 30% at the longest lag. */
    @Test
    void simulatedFieldsHaveBothStructures() {
        Execution execution = Execution.standard();
        for (GaussianField field : List.of(
                GaussianField.onGrid(MODEL, 10, 10, 300, execution),
                GaussianField.at(MODEL, GaussianField.gridCells(10, 10, 300), execution))) {
            List<double[]> draws = IntStream.range(0, 600)
                    .mapToObj(seed -> field.draw(RandomStreams.of(seed)))
                    .toList();
            for (int lag : new int[] {1, 8}) {
                double halfSquare = draws.stream()
                        .mapToDouble(z -> Vectors.sum(10, row -> Vectors.square(z[10 * row] - z[10 * row + lag])) / 20)
                        .average()
                        .orElseThrow();
                assertThat(halfSquare).isCloseTo(MODEL.semivariance(300.0 * lag), withinPercentage(8));
            }
        }
    }
}
