package org.quadrat.smallarea.arealevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.Synthetic;

/** Outside numbers are from R's metafor 3.8-1, on {@link Synthetic}. */
class AreaModelsTest {
    private static final Formula F = Formula.parse("y ~ x");
    private static final AreaData DATA = data(Synthetic.TABLE, F, AreaData.Options.PLAIN);
    private static final int[] TIMES = IntStream.range(0, 60).map(i -> i % 4).toArray();

    private static AreaData data(Table table, Formula formula, AreaData.Options options) {
        return AreaData.of(table, Synthetic.LABELS, formula, table.column("v"), options);
    }

    /** The parameters, and then the coefficients. */
    private static AreaEstimates check(AreaModel model, double... expected) {
        AreaEstimates estimates = model.estimate(DATA);
        assertThat(Stream.concat(
                                estimates.fit().parameters().values().stream(),
                                estimates.fit().coefficients().values().stream())
                        .mapToDouble(Double::doubleValue)
                        .toArray())
                .containsExactly(expected, within(2e-4));
        assertThat(estimates.fit().converged()).isTrue();
        return estimates;
    }

    /** rma(y, v, mods = ~x, method = "REML", "ML", "PM" and "HE"), with blup. */
    @ParameterizedTest
    @CsvSource({
        "REML, 1.7297416013, 2.9780847379",
        "ML, 1.6655447654, 2.9772976931",
        "FAY_HERRIOT, 1.7301743987, 2.9780898584",
        "PRASAD_RAO, 1.7306750331, 2.9780957786"
    })
    void fourVarianceEstimators(FayHerriot.Fit fit, double variance, double first) {
        AreaEstimates estimates = FayHerriot.by(fit).estimate(DATA);
        assertThat(estimates.fit().parameters().get("area_variance")).isCloseTo(variance, within(1e-7));
        assertThat(estimates.areas().get(0).estimate()).isCloseTo(first, within(1e-7));
    }

    /** rma.mv with random = list(~1 | area, ~t | area), struct = "AR", whose tau2 is our time variance over 1 - rho^2. */
    @Test
    void raoYu() {
        check(
                MixedModel.of(EffectCovariance.raoYu(Synthetic.AREAS, TIMES), FayHerriot.Fit.REML),
                0.65644438612,
                1.1389314594 * (1 - 0.707585271 * 0.707585271),
                0.707585271,
                2.1427959768,
                0.58788511131);
    }

    /** rma.mv with random = list(~1 | area, ~1 | id), R = list(id = min(t, s) + 1 within areas), Rscale = FALSE. */
    @Test
    void randomWalk() {
        check(
                MixedModel.of(EffectCovariance.randomWalk(Synthetic.AREAS, TIMES), FayHerriot.Fit.REML),
                1.9607691313,
                0.56109702063,
                2.1274107829,
                0.60165665922);
    }

    /** rma.mv with random = ~factor(i %% 2) | (i %/% 2), struct = "UN". */
    @Test
    void twoResponses() {
        EffectCovariance effects =
                EffectCovariance.multivariate(Groups.of(60, i -> "" + i / 2), Groups.of(60, i -> "" + i % 2));
        assertThat(check(
                                MixedModel.of(effects, FayHerriot.Fit.REML),
                                2.3278090328,
                                1.1893243598,
                                0.80586601267,
                                2.1821617481,
                                0.64408419028)
                        .areas()
                        .get(0)
                        .estimate())
                .isCloseTo(3.0743539423, within(1e-4));
    }

    /** rma.mv(y, V, mods = ~x, random = ~1 | id), where V has 0.05 between the rows of each pair. */
    @Test
    void correlatedSamplingErrors() {
        List<MixedModel.SamplingCovariance> pairs = IntStream.range(0, 30)
                .mapToObj(k -> new MixedModel.SamplingCovariance(2 * k, 2 * k + 1, 0.05))
                .toList();
        AreaEstimates reml = check(
                MixedModel.of(EffectCovariance.independent(60), FayHerriot.Fit.REML)
                        .withSamplingCovariances(pairs),
                1.6631695047,
                2.1228160376,
                0.4802163081);
        assertThat(reml.fit().standardErrors().get("x")).isCloseTo(0.24992021829, within(1e-5));
        check(
                MixedModel.of(EffectCovariance.independent(60), FayHerriot.Fit.ML)
                        .withSamplingCovariances(pairs),
                1.6001634363,
                2.1229188521,
                0.48044865848);
    }

    @Test
    void theDenseEngineEqualsTheFastPath() {
        List<AreaEstimate> fast =
                FayHerriot.by(FayHerriot.Fit.ML).estimate(DATA).areas();
        List<AreaEstimate> dense = MixedModel.of(EffectCovariance.independent(60), FayHerriot.Fit.ML)
                .estimate(DATA)
                .areas();
        assertThat(dense.stream().mapToDouble(area -> area.mse().orElseThrow()).toArray())
                .containsExactly(
                        fast.stream()
                                .mapToDouble(area -> area.mse().orElseThrow())
                                .toArray(),
                        within(1e-6));
    }

    static Stream<AreaModel> models() {
        Neighbours queen = Neighbours.queen(
                Locations.planar(Vectors.of(60, i -> i % 10), Vectors.of(60, i -> Math.floorDiv(i, 10))));
        return Stream.of(
                        Arrays.stream(FayHerriot.Fit.values()).map(FayHerriot::by),
                        Stream.of(
                                        FayHerriot.Estimator.SYNTHETIC,
                                        FayHerriot.Estimator.COMPOSITE,
                                        FayHerriot.Estimator.JAMES_STEIN)
                                .map(FayHerriot.by(FayHerriot.Fit.REML)::with),
                        Stream.of(
                                MixedModel.of(EffectCovariance.autoregressive(queen), FayHerriot.Fit.REML),
                                MixedModel.of(EffectCovariance.raoYu(Synthetic.AREAS, TIMES), FayHerriot.Fit.REML)))
                .flatMap(each -> each);
    }

    @ParameterizedTest
    @MethodSource("models")
    @Tag("simulation")
    void estimatedMsesTrackTheTrueOnes(AreaModel model) {
        Table noisy = Synthetic.TABLE.rename("v", "old").with("v", Vectors.of(60, i -> 0.3 + i % 5 / 8.0));
        AreaData data = data(noisy, F, AreaData.Options.PLAIN);
        AreaPrediction fitted = model.predict(data);
        List<double[]> pairs = Execution.standard().map("", 120, r -> {
            var drawn = fitted.simulation().apply(data, RandomStreams.of(r).generator());
            AreaPrediction again = model.predict(data.observing(drawn));
            return new double[] {
                Vectors.sum(60, again::mse), Vectors.sum(60, d -> Vectors.square(again.mean()[d] - drawn.truth()[d]))
            };
        });
        assertThat(pairs.stream().mapToDouble(pair -> pair[0]).sum()
                        / pairs.stream().mapToDouble(pair -> pair[1]).sum())
                .isBetween(0.9, 1.1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void onATransformedScaleTheAnalyticMseAgreesWithTheBootstrap(boolean arcsine) {
        double[] y = Synthetic.TABLE.column("y").numbers();
        Table shares = Synthetic.TABLE
                .rename("v", "old")
                .with("p", Vectors.of(60, i -> 0.1 * Math.exp(y[i] / 5)))
                .with("v", Vectors.of(60, i -> 0.0005 + i % 3 * 0.0005));
        AreaData data = data(
                shares,
                Formula.parse(arcsine ? "p ~ x" : "log(p) ~ x"),
                arcsine ? AreaData.Options.PLAIN.onArcsineScale() : AreaData.Options.PLAIN);
        ToDoubleFunction<AreaEstimates> total = estimates -> estimates.areas().stream()
                .mapToDouble(area -> area.mse().orElseThrow())
                .sum();
        AreaModel model = FayHerriot.by(FayHerriot.Fit.REML);
        assertThat(total.applyAsDouble(model.estimate(data))
                        / total.applyAsDouble(model.estimate(data, 300, RandomStreams.of(1), Execution.standard())))
                .isBetween(0.88, 1.12);
    }

    @Test
    void theKernelFollowsACurveThatTheLineMisses() {
        Random random = new Random(1);
        double[] x = Synthetic.TABLE.column("x").numbers();
        AreaData curved = data(
                Synthetic.TABLE.with("c", Vectors.of(60, i -> 4 * x[i] * x[i] + 0.45 * random.nextGaussian())),
                Formula.parse("c ~ x"),
                AreaData.Options.PLAIN);
        ToDoubleFunction<AreaModel> error = model -> {
            List<AreaEstimate> areas = model.estimate(curved).areas();
            return Vectors.sum(60, i -> Vectors.square(areas.get(i).estimate() - 4 * x[i] * x[i]));
        };
        assertThat(error.applyAsDouble(KernelEstimator.create()))
                .isLessThan(0.6 * error.applyAsDouble(FayHerriot.by(FayHerriot.Fit.REML)));
    }

    @Test
    void zeroVariancesMissingAreasBoundariesAndBenchmarks() {
        Table table = Synthetic.TABLE
                .rename("v", "old")
                .withGaps("z", Vectors.of(60, i -> i == 1 ? Double.NaN : 5 + i % 2 * 0.01))
                .with("v", Vectors.of(60, i -> i == 0 ? 0 : 1));
        AreaEstimates estimates = FayHerriot.by(FayHerriot.Fit.REML)
                .estimate(data(table, Formula.parse("z ~ x"), AreaData.Options.PLAIN));
        assertThat(estimates.areas().subList(0, 3).stream().map(AreaEstimate::sampled))
                .containsExactly(false, false, true);
        assertThat(estimates.fit().notices().toString()).contains("boundary fit", "0 or missing for '0'");
        assertThat(estimates.benchmarked(Vectors.of(60, i -> 2), 630).areas().stream()
                        .mapToDouble(AreaEstimate::estimate)
                        .sum())
                .isCloseTo(315, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void theKernelsMseHoldsWithAndWithoutASample(int covariates) {
        double[][] sums = new double[2][2];
        for (int seed = 0; seed < 12; seed++) {
            Random random = new Random(seed);
            double[] truth = Vectors.of(100, d -> 0.5 * random.nextGaussian());
            Table table = Table.ofRows("areas", 100).with("v", Vectors.of(100, d -> 0.1));
            for (int c = 0; c < covariates; c++) {
                double[] x = random.doubles(100).toArray();
                Vectors.addScaled(truth, 2, x);
                table = table.with("x" + c, x);
            }
            table = table.withGaps(
                    "y", Vectors.of(100, d -> d < 60 ? truth[d] + Math.sqrt(0.1) * random.nextGaussian() : Double.NaN));
            Formula formula = Formula.parse(
                    IntStream.range(0, covariates).mapToObj(c -> "x" + c).collect(Collectors.joining("+", "y ~ ", "")));
            List<AreaEstimate> areas = KernelEstimator.create()
                    .estimate(AreaData.of(
                            table,
                            Groups.numbered(Vectors.indices(100)).labels(),
                            formula,
                            table.column("v"),
                            AreaData.Options.PLAIN))
                    .areas();
            for (int d = 0; d < 100; d++) {
                sums[d / 60][0] += areas.get(d).mse().orElseThrow();
                sums[d / 60][1] += Vectors.square(areas.get(d).estimate() - truth[d]);
            }
        }
        assertThat(new double[] {sums[0][0] / sums[0][1], sums[1][0] / sums[1][1]})
                .containsExactly(new double[] {1, 1}, within(0.2));
    }

    @Test
    void aResponsesUnitsDoNotTouchTheOthers() {
        Groups responses = Groups.of(60, i -> i % 2 == 0 ? "income" : "rate");
        List<double[]> rates = DoubleStream.of(1, 1e7)
                .mapToObj(unit -> {
                    UnaryOperator<double[]> rescaled =
                            values -> Vectors.of(60, i -> values[i] * (i % 2 == 0 ? unit : 1));
                    Table table = Synthetic.TABLE
                            .rename("v", "old")
                            .with("r", responses.rowLabels())
                            .with(
                                    "d",
                                    rescaled.apply(Synthetic.TABLE.column("y").numbers()))
                            .with(
                                    "v",
                                    rescaled.apply(rescaled.apply(
                                            Synthetic.TABLE.column("v").numbers())));
                    AreaEstimate rate = MixedModel.of(
                                    EffectCovariance.multivariate(Groups.of(60, i -> "" + i / 2), responses),
                                    FayHerriot.Fit.REML)
                            .estimate(data(table, Formula.parse("d ~ r * x"), AreaData.Options.PLAIN))
                            .areas()
                            .get(1);
                    return new double[] {rate.estimate(), rate.mse().orElseThrow()};
                })
                .toList();
        assertThat(rates.get(1)).containsExactly(rates.get(0), within(1e-4));
    }

    /** Without any spatial pattern, ρ is barely identified, and the second-order terms can run to hundreds. */
    @Test
    void theSpatialMseStaysNearTheSamplingVarianceAtABoundary() {
        Neighbours rook =
                Neighbours.rook(Locations.planar(Vectors.of(25, i -> i % 5), Vectors.of(25, i -> Math.floorDiv(i, 5))));
        int fallbacks = 0;
        for (int seed = 0; seed < 30; seed++) {
            Random random = new Random(seed);
            Table table = Table.ofRows("areas", 25)
                    .with("v", Vectors.of(25, d -> 1))
                    .with("y", Vectors.of(25, d -> Math.sqrt(1.15) * random.nextGaussian()));
            AreaEstimates estimates = MixedModel.of(EffectCovariance.autoregressive(rook), FayHerriot.Fit.REML)
                    .estimate(AreaData.of(
                            table,
                            Synthetic.LABELS.subList(0, 25),
                            Formula.parse("y ~ 1"),
                            table.column("v"),
                            AreaData.Options.PLAIN));
            assertThat(estimates.areas())
                    .allSatisfy(area -> assertThat(area.mse().orElseThrow()).isBetween(0.01, 2.0));
            fallbacks += estimates.fit().notices().toString().contains("could not allow") ? 1 : 0;
        }
        assertThat(fallbacks).isPositive();
    }

    /** With equal ψ and only an intercept, the synthetic estimate is the mean, whose MSE is A(1 − 1/m) + ψ/m. */
    @Test
    void theSyntheticMseAllowsForTheAreasOwnPartInTheMean() {
        Table table = Synthetic.TABLE.rename("v", "old").with("v", Vectors.of(60, i -> 0.2));
        AreaEstimates estimates = FayHerriot.by(FayHerriot.Fit.REML)
                .with(FayHerriot.Estimator.SYNTHETIC)
                .estimate(data(table, Formula.parse("y ~ 1"), AreaData.Options.PLAIN));
        assertThat(estimates.areas().get(0).mse().orElseThrow())
                .isCloseTo(estimates.fit().parameters().get("area_variance") * 59 / 60 + 0.2 / 60, within(1e-10));
    }

    @Test
    void boundedScalesDoNotFoldOver() {
        AreaScale root = AreaScale.of(Formula.parse("sqrt(y) ~ 1").responseScale());
        assertThat(root.mean(5, 0.25)).isCloseTo(25.25, within(1e-9));
        assertThat(root.variance(5, 0.25)).isCloseTo(4 * 25 * 0.25 + 2 * 0.25 * 0.25, within(1e-9));
        // Half of the normal lies below the end.
        assertThat(root.mean(0, 1)).isCloseTo(0.5, within(1e-9));
        assertThat(Vectors.of(40, k -> AreaScale.arcsine().mean(0.06 * k - 0.4, 0.01)))
                .isSorted();
        Table zero = Synthetic.TABLE.with("p", Vectors.of(60, i -> i));
        assertThat(data(zero, Formula.parse("sqrt(p) ~ x"), AreaData.Options.PLAIN).sampled)
                .hasSize(59);
    }

    @Test
    void whatCannotBeIdentifiedOrContradictsItselfIsRefused() {
        assertThatThrownBy(() -> EffectCovariance.raoYu(
                        Synthetic.AREAS, IntStream.range(0, 60).map(i -> i % 2).toArray()))
                .hasMessageContaining("periods must be at least 3");
        MixedModel model = MixedModel.of(EffectCovariance.independent(60), FayHerriot.Fit.REML);
        assertThatThrownBy(() -> model.withSamplingCovariances(List.of(
                                new MixedModel.SamplingCovariance(0, 1, 0.05),
                                new MixedModel.SamplingCovariance(1, 0, -0.05)))
                        .estimate(DATA))
                .hasMessageContaining("both 0.05 and -0.05");
        assertThatThrownBy(() -> model.withSamplingCovariances(List.of(new MixedModel.SamplingCovariance(0, 0, 0.5)))
                        .estimate(DATA))
                .hasMessageContaining("both 0.1 and 0.5");
    }

    /** A domain's linearised variance is Σ(y − ȳ)²/n², which is 0 for one unit and half the truth for two. */
    @Test
    void smoothingDoesNotFlatterTheSmallestSamples() {
        Random random = new Random(1);
        double[] sizes = Vectors.of(600, d -> 1 + d % 6);
        List<double[]> samples = Arrays.stream(sizes)
                .mapToObj(n -> Vectors.of((int) n, i -> random.nextGaussian()))
                .toList();
        Table table = Table.ofRows("areas", 600)
                .with("y", Vectors.of(600, d -> Vectors.mean(samples.get(d))))
                .with(
                        "v",
                        Vectors.of(600, d -> Vectors.variance(samples.get(d)) * (sizes[d] - 1) / sizes[d] / sizes[d]));
        AreaData data = AreaData.of(
                table,
                Groups.numbered(Vectors.indices(600)).labels(),
                Formula.parse("y ~ 1"),
                table.column("v"),
                AreaData.Options.PLAIN.smoothedBy(sizes));
        // The true variances are 1/n. The given ones are too small by (n − 1)/n, which averages 0.71 here.
        assertThat(Vectors.of(6, d -> data.psi[d] * sizes[d])).containsExactly(Vectors.of(6, d -> 0.71), within(0.1));
    }
}
