package org.quadrat.smallarea.arealevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.Synthetic;

class SurveyCovariatesTest {
    private static final FayHerriot MODEL = FayHerriot.by(FayHerriot.Fit.REML);
    private static final double[] Y = Synthetic.TABLE.numbers("y");
    private static final double[] V = Synthetic.TABLE.numbers("v");
    private static final Table TABLE = Synthetic.TABLE
            .with("area", Synthetic.LABELS)
            .with("z", Vectors.of(60, i -> 0.5 * Y[i] + 1.2 * Math.sin(0.71 * i * i + 1)))
            .with("variance_z", Vectors.of(60, i -> 2 * V[i]))
            .with("cov_y_z", Vectors.of(60, i -> 0.6 * V[i]));

    private static AreaData data(Table table, String formula) {
        return AreaData.of(table, "area", Formula.parse(formula), "v");
    }

    /** metafor 3.8: rma.mv(c(rbind(y, z)), kronecker(diag(v), K), ~ k + k:x - 1, random = ~ k | area, struct = "UN"). */
    @Test
    void theJointFitIsMetafors() {
        AreaEstimates fitted = MODEL.estimate(data(TABLE, "y ~ x + z").withoutChecks());
        assertThat(Vectors.of(fitted.fit().coefficients().values()))
                .containsExactly(new double[] {1.0613083537, -0.0697681157, 1.0538477943}, within(1e-4));
        assertThat(fitted.fit().parameters().get("area_variance")).isCloseTo(1.0124172866, within(1e-4));
        assertThat(Vectors.of(3, d -> fitted.areas().get(d).estimate()))
                .containsExactly(new double[] {2.94910193, 3.19146658, 2.89998079}, within(1e-5));
    }

    @Test
    void aCovariatesUnitsChangeNothing() {
        Table rials = TABLE.with("w", Vectors.of(60, i -> 1e8 * (5 + TABLE.numbers("z")[i])))
                .with("variance_w", Vectors.of(60, i -> 2e16 * V[i]))
                .with("cov_w_y", Vectors.of(60, i -> 0.6e8 * V[i]));
        AreaEstimate plain = MODEL.estimate(data(TABLE, "y ~ x + z")).areas().get(7);
        AreaEstimate scaled = MODEL.estimate(data(rials, "y ~ x + w")).areas().get(7);
        assertThat(scaled.estimate()).isCloseTo(plain.estimate(), within(1e-6));
        assertThat(scaled.mse().orElseThrow()).isCloseTo(plain.mse().orElseThrow(), within(1e-6));
    }

    @Test
    void aCovariateWithNoSamplingErrorIsExact() {
        Table exact = TABLE.with("variance_x", new double[60]).with("cov_y_x", new double[60]);
        assertThat(MODEL.estimate(data(exact, "y ~ x"))).isEqualTo(MODEL.estimate(data(TABLE, "y ~ x")));
    }

    @Test
    void aVarianceWithoutItsCovarianceIsRefused() {
        assertThatThrownBy(() -> data(TABLE.without(column -> column.name().equals("cov_y_z")), "y ~ z"))
                .hasMessageContaining("'cov_y_z'");
    }

    @Test
    void theBootstrapAgreesWithTheAnalyticMse() {
        AreaData data = data(TABLE, "y ~ x + z").withoutChecks();
        ToDoubleFunction<AreaEstimates> total =
                estimates -> Vectors.sum(60, d -> estimates.areas().get(d).mse().orElseThrow());
        assertThat(total.applyAsDouble(MODEL.estimate(data, 200, RandomStreams.of(1), Execution.standard())))
                .isCloseTo(total.applyAsDouble(MODEL.estimate(data)), withinPercentage(6));
    }

    /** The response and the covariate share most of their sampling error, and every tenth area has no sample. */
    @Test
    void theStatedErrorHoldsWhereTakingTheCovariateAsExactUnderstatesIt() {
        Random random = new Random(1);
        AreaModel moments = FayHerriot.by(FayHerriot.Fit.PRASAD_RAO);
        double[][] sums = new double[3][2];
        double[] slopes = new double[100];
        double slopeVariance = 0;
        for (int replicate = 0; replicate < slopes.length; replicate++) {
            double[] x = Vectors.of(80, d -> 5 + random.nextGaussian());
            double[] truth = Vectors.of(80, d -> 10 + 0.8 * x[d] + 0.5 * random.nextGaussian());
            double[] v = Vectors.of(80, d -> 0.5 + d % 4 / 2.0);
            double[] errors = Vectors.of(80, d -> d % 10 == 9 ? Double.NaN : Math.sqrt(v[d]) * random.nextGaussian());
            AreaData data = data(
                    Table.ofRows("areas", 80)
                            .with("area", Vectors.indices(80))
                            .withGaps("y", Vectors.of(80, d -> truth[d] + errors[d]))
                            .withGaps(
                                    "z",
                                    Vectors.of(
                                            80,
                                            d -> x[d]
                                                    + 0.8 * errors[d]
                                                    + 0.6 * Math.sqrt(v[d]) * random.nextGaussian()))
                            .with("v", v)
                            .with("variance_z", v)
                            .with("cov_y_z", Vectors.of(80, d -> 0.8 * v[d])),
                    "y ~ z");
            List<AreaEstimates> fits = List.of(
                    MODEL.estimate(data.withoutChecks()),
                    MODEL.estimate(data.withExactCovariates().withoutChecks()),
                    moments.estimate(data));
            assertThat(fits.get(2).areas().get(9).withheld()).isTrue();
            for (int k = 0; k < 3; k++) {
                for (int d = 0; d < 80; d++) {
                    AreaEstimate area = fits.get(k).areas().get(d);
                    if (k == 0 || area.sampled()) {
                        sums[k][0] += area.mse().orElseThrow();
                        sums[k][1] += Vectors.square(area.estimate() - truth[d]);
                    }
                }
            }
            slopes[replicate] = fits.get(0).fit().coefficients().get("z");
            slopeVariance += Vectors.square(fits.get(0).fit().standardErrors().get("z")) / slopes.length;
        }
        assertThat(Math.sqrt(sums[0][0] / sums[0][1])).isBetween(0.93, 1.07);
        assertThat(Math.sqrt(sums[1][0] / sums[1][1])).isLessThan(0.5);
        assertThat(Math.sqrt(sums[2][0] / sums[2][1]))
                .as("a model that is only mended")
                .isBetween(0.9, 1.3);
        assertThat(Vectors.mean(slopes)).isCloseTo(0.8, within(0.05));
        assertThat(Math.sqrt(slopeVariance / Vectors.variance(slopes))).isBetween(0.8, 1.25);
    }
}
