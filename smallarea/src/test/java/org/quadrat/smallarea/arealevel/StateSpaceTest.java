package org.quadrat.smallarea.arealevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.Synthetic;

/**
 * The references are metafor 3.8, as rma.mv(y, V, ~ x, random = list(~ 1 | area, ~ 1 | row), R = list(row = walk), Rscale =
 * FALSE), and R 4.2's KalmanSmooth with the level and the three shocks of an MA(2) error as its state.
 */
class StateSpaceTest {
    private static final int[] TIMES =
            IntStream.range(0, 60).map(i -> 1389 + i % 4).toArray();
    private static final double[] LAGS = {0.4, 0.2};
    private static final StateSpace MODEL = StateSpace.of(Synthetic.AREAS, TIMES, LAGS, FayHerriot.Fit.REML);

    private static AreaData data(Table table, String formula, String variance) {
        return AreaData.of(
                        table, Synthetic.LABELS, Formula.parse(formula), table.column(variance), AreaData.Options.PLAIN)
                .withoutChecks();
    }

    @Test
    void theFitIsMetafors() {
        ModelFit fit = MODEL.estimate(data(Synthetic.TABLE, "y ~ x", "v")).fit();
        assertThat(Vectors.of(fit.parameters().values()))
                .containsExactly(new double[] {1.916970410, 0.719189809}, within(1e-4));
        assertThat(Vectors.of(fit.coefficients().values()))
                .containsExactly(new double[] {2.134426386, 0.626132583}, within(1e-5));
        assertThat(Vectors.of(fit.standardErrors().values()))
                .containsExactly(new double[] {0.432919508, 0.163396622}, within(1e-5));
    }

    @Test
    void theSeriesIsTheKalmanSmoothers() {
        AreaEstimates fitted =
                MODEL.estimate(data(Synthetic.TABLE.with("even", Vectors.of(60, i -> 0.2)), "y ~ x", "even"));
        assertThat(Vectors.of(4, t -> fitted.areas().get(t).estimate()))
                .containsExactly(new double[] {3.02559463, 3.19811878, 2.74470691, 1.61954499}, within(1e-5));
    }

    @Test
    void withGapsItIsTheDenseMixedModel() {
        double[] y = Synthetic.TABLE.numbers("y");
        double[] v = Synthetic.TABLE.numbers("v");
        AreaData data = data(
                Synthetic.TABLE.withGaps("z", Vectors.of(60, i -> i / 4 == 2 || i % 7 == 3 ? Double.NaN : y[i])),
                "z ~ x",
                "v");
        List<MixedModel.SamplingCovariance> pairs = IntStream.range(0, 60)
                .boxed()
                .flatMap(i -> IntStream.of(1, 2)
                        .filter(lag -> i % 4 + lag < 4)
                        .mapToObj(lag -> new MixedModel.SamplingCovariance(
                                i, i + lag, LAGS[lag - 1] * Math.sqrt(v[i] * v[i + lag]))))
                .toList();
        AreaEstimates dense = MixedModel.of(EffectCovariance.randomWalk(Synthetic.AREAS, TIMES), FayHerriot.Fit.ML)
                .withSamplingCovariances(pairs)
                .estimate(data);
        AreaEstimates own =
                StateSpace.of(Synthetic.AREAS, TIMES, LAGS, FayHerriot.Fit.ML).estimate(data);
        for (int row = 0; row < 60; row++) {
            assertThat(own.areas().get(row).estimate())
                    .isCloseTo(dense.areas().get(row).estimate(), within(1e-5));
            assertThat(own.areas().get(row).mse().orElseThrow())
                    .isCloseTo(dense.areas().get(row).mse().orElseThrow(), withinPercentage(0.01));
        }
    }

    /** Three rotation groups, each of which keeps its own error for its three periods. */
    @Test
    @Tag("simulation")
    void theStatedErrorHoldsInARotatingPanelWithDriftingSlopes() {
        Random random = new Random(1);
        Groups areas = Groups.of(240, row -> "" + row / 6);
        int[] times = IntStream.range(0, 240).map(row -> row % 6).toArray();
        double[][] sums = new double[2][2];
        for (int replicate = 0; replicate < 20; replicate++) {
            double[] x = Vectors.of(240, row -> random.nextGaussian());
            double[] truth = new double[240];
            double[] y = new double[240];
            for (int area = 0; area < 40; area++) {
                double[] groups = Vectors.of(8, k -> random.nextGaussian());
                double level = 0.5 * random.nextGaussian();
                double slope = 0.3 * random.nextGaussian();
                for (int t = 0, row = 6 * area; t < 6; t++, row++) {
                    level += 0.2 * random.nextGaussian();
                    slope += 0.1 * random.nextGaussian();
                    truth[row] = 10 + level + (1 + slope) * x[row];
                    y[row] = truth[row] + (groups[t] + groups[t + 1] + groups[t + 2]) / 3;
                }
            }
            Table table = Table.ofRows("series", 240)
                    .with("row", Vectors.indices(240))
                    .with("x", x)
                    .with("y", y)
                    .with("v", Vectors.of(240, row -> 1.0 / 3));
            for (int k = 0; k < 2; k++) {
                List<AreaEstimate> fitted = StateSpace.of(
                                areas, times, StateSpace.ofRotation(3, 1 - k), FayHerriot.Fit.REML)
                        .withVarying(List.of("x"))
                        .estimate(AreaData.of(table, "row", Formula.parse("y ~ x"), "v")
                                .withoutChecks())
                        .areas();
                sums[k][0] += Vectors.sum(240, row -> fitted.get(row).mse().orElseThrow());
                sums[k][1] +=
                        Vectors.sum(240, row -> Vectors.square(fitted.get(row).estimate() - truth[row]));
            }
        }
        assertThat(Math.sqrt(sums[0][0] / sums[0][1])).isBetween(0.93, 1.07);
        assertThat(Math.sqrt(sums[1][0] / sums[1][1]))
                .as("with the overlap ignored")
                .isLessThan(0.85);
    }

    @Test
    void impossibleCorrelationsAndUnknownSlopesAreRefused() {
        AreaData data = data(Synthetic.TABLE, "y ~ x", "v");
        assertThatThrownBy(() -> StateSpace.of(
                        Synthetic.AREAS,
                        Arrays.stream(TIMES).map(year -> 2 * year).toArray(),
                        LAGS,
                        FayHerriot.Fit.REML))
                .hasMessageContaining("Number the rounds");
        assertThatThrownBy(() -> StateSpace.of(Synthetic.AREAS, TIMES, new double[] {0.9}, FayHerriot.Fit.REML)
                        .estimate(data))
                .hasMessageContaining("longer lags");
        assertThatThrownBy(() -> MODEL.withVarying(List.of("z")).estimate(data)).hasMessageContaining("no slope 'z'");
    }
}
