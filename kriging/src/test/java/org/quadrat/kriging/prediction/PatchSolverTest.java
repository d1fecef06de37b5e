package org.quadrat.kriging.prediction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.Family;
import org.quadrat.kriging.variogram.Field;
import org.quadrat.kriging.variogram.VariogramFitter;
import org.quadrat.kriging.variogram.VariogramModel;

class PatchSolverTest {

    private static Table places(int count, long seed) {
        Random random = new Random(seed);
        // Half lie in a town a twentieth as wide as the country.
        double[] x = Vectors.of(count, i -> random.nextDouble() * (i % 2 == 0 ? 1000 : 50));
        double[] y = Vectors.of(count, i -> random.nextDouble() * (i % 2 == 0 ? 1000 : 50));
        double[] w = Vectors.of(count, i -> random.nextGaussian());
        return Table.ofRows("places", count)
                .with("x", x)
                .with("y", y)
                .with("w", w)
                .with(
                        "z",
                        Vectors.of(
                                count,
                                i -> w[i] + Math.sin(x[i] / 60) + Math.cos(y[i] / 25) + 0.4 * random.nextGaussian()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "matern(nugget=0.16, psill=1, scale=60, smoothness=0.8)",
                "power(nugget=0.16, slope=0.02, exponent=0.9)"
            })
    void patchesAgreeWithKrigingFromAllObservations(String model) {
        Observations observed = Observations.of(places(1200, 1), Formula.parse("z ~ w"));
        Kriging kriging = Kriging.using(VariogramModel.parse(model));
        Table targets = places(30_000, 2);
        Predictions patched = kriging.forDesign().fit(observed).predict(targets);
        Predictions exact = kriging.fit(observed).predict(targets.head(500));
        assertThat(patched.notices().toString()).contains("each patch");
        double[] means = patched.means();
        double[] variances = patched.variances();
        double[] exactMeans = exact.means();
        double[] exactVariances = exact.variances();
        assertThat(Vectors.sum(500, i -> Vectors.square(means[i] - exactMeans[i]) / exactVariances[i]) / 500)
                .isLessThan(0.002);
        assertThat(Vectors.sum(500, i -> Math.abs(variances[i] / exactVariances[i] - 1)) / 500)
                .isLessThan(0.01);
        assertThat(kriging.forDesign()
                        .with(Execution.standard().withThreads(1))
                        .fit(observed)
                        .predict(targets)
                        .means())
                .isEqualTo(means);
    }

    @Test
    void weightsReproduceThePredictions() {
        Table data = places(60, 1);
        Table targets = places(20, 2);
        FittedKriging fitted = Kriging.using(VariogramModel.exponential(0.1, 1, 80))
                .fit(Observations.of(data, Formula.parse("z ~ w")));
        double[][] weights = fitted.weights(targets, Locations.from(targets));
        assertThat(Vectors.of(20, t -> Vectors.dot(weights[t], data.numbers("z"))))
                .containsExactly(fitted.predict(targets).means(), within(1e-10));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "exponential(nugget=0, psill=1, scale=3)",
                "matern(nugget=0, psill=1, scale=60, smoothness=0.2)",
                "matern(nugget=0.01, psill=1, scale=60, smoothness=4)",
                "gaussian(nugget=0.01, psill=1, scale=60)",
                "power(nugget=0, slope=1e-5, exponent=1.5)"
            })
    @Tag("simulation")
    void interpolatedCovariancesAreTheExactOnes(String text) {
        Points points = Embedding.pointsOf(Locations.from(places(200, 3)));
        Field exact = Field.of(VariogramModel.parse(text), points);
        Field tabulated = Field.tabulated(VariogramModel.parse(text), Field.Domain.of(points));
        assertThat(Vectors.of(40_000, k -> tabulated.covariance(k / 200, tabulated, k % 200)))
                .containsExactly(Vectors.of(40_000, k -> exact.covariance(k / 200, exact, k % 200)), within(1e-8));
    }

    @Test
    @Tag("simulation")
    void aQuickFitReachesTheThoroughOnesLikelihood() {
        Observations observed = Observations.of(places(4500, 1), Formula.parse("z ~ w"));
        VariogramFitter fitter = VariogramFitter.reml().withFamily(Family.EXPONENTIAL);
        assertThat(fitter.fit(observed).logLikelihood().orElseThrow())
                .isCloseTo(fitter.thorough().fit(observed).logLikelihood().orElseThrow(), within(0.1));
    }
}
