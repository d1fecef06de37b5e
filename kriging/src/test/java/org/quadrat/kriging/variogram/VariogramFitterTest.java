package org.quadrat.kriging.variogram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.Lucas;
import org.quadrat.kriging.Observations;

class VariogramFitterTest {
    private static final Observations SUBSET = Observations.of(Lucas.SUBSET, Lucas.F);

    private static VariogramFitter exponential(FitMethod method) {
        return VariogramFitter.by(method)
                .withFamily(Family.EXPONENTIAL)
                .withCutoff(9000)
                .withBinWidth(1000);
    }

    /** gstat 2.1-0: v <- variogram(F, p, cutoff = 9000, width = 1000); fit.variogram(v, vgm(.3, "Exp", 2000, .1)). */
    @Test
    void weightedLeastSquaresMatchesGstat() {
        VariogramFit fit = exponential(FitMethod.WLS).fit(SUBSET);
        EmpiricalVariogram.Bin second = fit.empirical().bins().get(1);
        assertThat(second.pairs()).isEqualTo(627);
        assertThat(second.distance()).isCloseTo(1535.176306168, within(1e-6));
        assertThat(second.semivariance()).isCloseTo(0.171522962389, within(1e-10));
        assertThat(fit.model().psill()).isCloseTo(0.63351119, withinPercentage(0.1));
        assertThat(fit.model().scale()).isCloseTo(4073.9707, withinPercentage(0.1));
        assertThat(fit.candidates().get(0).criterion()).isBetween(8.1929e-7, 8.19293157e-7);
    }

    /** The same with fit.method = 6, where the nugget ends at its bound. */
    @Test
    void ordinaryLeastSquaresMatchesGstat() {
        VariogramModel model = exponential(FitMethod.OLS).fit(SUBSET).model();
        assertThat(model.nugget()).isZero();
        assertThat(model.psill()).isCloseTo(0.570413018, withinPercentage(0.1));
        assertThat(model.scale()).isCloseTo(3134.7659, withinPercentage(0.1));
    }

    /** nlme 3.1: gls(F, p, corExp(c(3000, .2), form = ~ x + y, nugget = TRUE), method = method). */
    @ParameterizedTest
    @CsvSource({
        "REML, 0.0781469311, 0.4340249845, 6517.50423, 0.950653827, -115.69470231",
        "ML, 0.0771029953, 0.3701996783, 5422.24264, 0.951958277, -113.59796528"
    })
    void likelihoodMatchesNlme(
            FitMethod method, double nugget, double psill, double scale, double slope, double logLikelihood) {
        VariogramFit fit = exponential(method).fit(SUBSET);
        assertThat(fit.model().nugget()).isCloseTo(nugget, withinPercentage(0.05));
        assertThat(fit.model().psill()).isCloseTo(psill, withinPercentage(0.05));
        assertThat(fit.model().scale()).isCloseTo(scale, withinPercentage(0.05));
        assertThat(fit.coefficients().get("log(area)")).isCloseTo(slope, within(1e-5));
        assertThat(fit.logLikelihood().orElseThrow()).isCloseTo(logLikelihood, within(1e-6));
    }

    @ParameterizedTest
    @EnumSource(FitMethod.class)
    void everyFamilyFitsByEveryMethod(FitMethod method) {
        VariogramFit fit = VariogramFitter.by(method).fit(SUBSET);
        assertThat(fit.candidates())
                .hasSize(5)
                .allMatch(VariogramFit.Candidate::converged)
                .allMatch(each -> each.model().hasSpatialStructure());
        Map<Family, Double> criteria = fit.candidates().stream()
                .collect(Collectors.toMap(each -> each.model().family(), VariogramFit.Candidate::criterion));
        // The exponential is one of the Matern models, so it cannot fit better.
        assertThat(criteria.get(Family.MATERN)).isLessThanOrEqualTo(criteria.get(Family.EXPONENTIAL) * (1 + 1e-9));
        assertThat(fit.model()).isEqualTo(fit.candidates().get(0).model());
    }

    @Test
    void theFitDoesNotDependOnUnits() {
        IntFunction<VariogramModel> fitTimes = power -> exponential(FitMethod.REML)
                .fit(Observations.of(
                        Lucas.SUBSET, Formula.parse("I(log(price) * 1e" + power + ") ~ log(area) + I(y + 4e6)")))
                .model();
        assertThat(fitTimes.apply(9).psill() / 1e18).isCloseTo(fitTimes.apply(0).psill(), withinPercentage(0.01));
    }

    @Test
    void vecchiaIsExactWithAllPredecessorsAndCloseWithThirty() {
        VariogramModel model = VariogramModel.exponential(0.07, 0.36, 4000);
        ToDoubleFunction<Table> devianceError = table -> {
            Observations data = Observations.of(table, Lucas.F);
            Points points = Embedding.pointsOf(data.locations());
            ToDoubleFunction<Whitening> deviance = whitening -> whitening
                    .apply(model, new double[0][], data.regression().residuals())
                    .map(white -> white.logDeterminant() + Vectors.dot(white.response(), white.response()))
                    .orElseThrow();
            return Math.abs(deviance.applyAsDouble(Vecchia.of(points, Execution.standard()))
                    - deviance.applyAsDouble(Whitening.exact(Field.Domain.of(points), Execution.standard())));
        };
        assertThat(devianceError.applyAsDouble(Lucas.SUBSET.select(Vectors.indices(31))))
                .isLessThan(1e-9);
        assertThat(devianceError.applyAsDouble(Lucas.PRIOR) / 2000).isLessThan(0.005);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Tag("simulation")
    void aSmoothFieldWithATinyNuggetIsFittedAsWellAsWithItsSmoothnessKnown(boolean thorough) {
        Observations data = simulated(VariogramModel.parse("gaussian(nugget=1e-4, psill=1, scale=100)"), 400, 4);
        VariogramFitter matern = VariogramFitter.reml().withFamily(Family.MATERN);
        assertThat((thorough ? matern.thorough() : matern)
                        .fit(data)
                        .logLikelihood()
                        .orElseThrow())
                .isGreaterThan(
                        matern.withSmoothness(10).fit(data).logLikelihood().orElseThrow() - 0.1);
    }

    @Test
    void aFamilyThatOnlyTheApproximationFavoursIsNotChosen() {
        Observations data = simulated(VariogramModel.exponential(0, 1, 150), 500, 10);
        VariogramFit fit = VariogramFitter.reml()
                .withFamily(Family.EXPONENTIAL, Family.SPHERICAL)
                .fit(data);
        assertThat(fit.model().family()).isEqualTo(Family.EXPONENTIAL);
        assertThat(fit.candidates().get(0).model().family()).isEqualTo(Family.EXPONENTIAL);
    }

    private static Observations simulated(VariogramModel model, int size, long seed) {
        Random random = new Random(seed);
        Table places = Table.ofRows("simulated", size)
                .with("x", random.doubles(size, 0, 1000).toArray())
                .with("y", random.doubles(size, 0, 1000).toArray());
        Field field = Field.of(model, Embedding.pointsOf(Locations.from(places)));
        RealMatrix covariance = MatrixUtils.createRealMatrix(IntStream.range(0, size)
                .mapToObj(i -> Vectors.of(size, j -> field.covariance(i, field, j) + (i == j ? model.nugget() : 0)))
                .toArray(double[][]::new));
        double[] values = new org.apache.commons.math3.linear.CholeskyDecomposition(covariance)
                .getL()
                .operate(Vectors.of(size, i -> random.nextGaussian()));
        return Observations.of(places.with("z", values), Formula.parse("z ~ 1"));
    }

    @ParameterizedTest
    @EnumSource(names = {"REML", "WLS"})
    void anisotropyIsRecovered(FitMethod method) {
        Observations data = simulated(VariogramModel.exponential(0.02, 1, 100).with(new Anisotropy(60, 0.25)), 700, 3);
        Anisotropy found = VariogramFitter.by(method)
                .withFamily(Family.EXPONENTIAL)
                .withAnisotropy()
                .withCutoff(250)
                .fit(data)
                .model()
                .anisotropy();
        assertThat(found.azimuth()).isCloseTo(60, within(12.0));
        assertThat(found.ratio()).isBetween(0.12, 0.45);
    }

    @ParameterizedTest
    @EnumSource(names = {"REML", "WLS"})
    @Tag("simulation")
    void noiseIsMostlyFoundToHaveNoStructure(FitMethod method) {
        List<VariogramFit> fits = IntStream.range(0, 10)
                .mapToObj(seed ->
                        VariogramFitter.by(method).fit(simulated(VariogramModel.exponential(1, 0, 1), 80, seed)))
                .toList();
        assertThat(fits)
                .filteredOn(fit -> !fit.model().hasSpatialStructure())
                .hasSizeGreaterThanOrEqualTo(8)
                .allMatch(fit -> fit.notices().toString().contains("no spatial structure"));
    }

    @Test
    void refusesTooFewObservationsAndAConstantResponse() {
        assertThatThrownBy(() ->
                        VariogramFitter.reml().fit(Observations.of(Lucas.SUBSET.select(Vectors.indices(5)), Lucas.F)))
                .hasMessageContaining("too few observations");
        assertThatThrownBy(() -> Observations.of(Lucas.SUBSET, Formula.parse("I(0 * price + 3) ~ 1")))
                .hasMessageContaining("constant");
    }

    @Test
    void aRepeatedRowDoesNotCollapseTheNugget() {
        Table repeated = Lucas.SUBSET.select(
                IntStream.rangeClosed(0, 200).map(row -> row % 200).toArray());
        assertThat(exponential(FitMethod.REML)
                        .fit(Observations.of(repeated, Lucas.F))
                        .model()
                        .nugget())
                .isCloseTo(0.0781469311, withinPercentage(0.05));
    }

    /** Whole-numbered places put many distances exactly on a bin's edge. */
    @Property(seed = "9", tries = 30)
    void binsAgreeWithCountingEveryPair(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 5) int width,
            @ForAll @IntRange(min = 1, max = 14) int cutoff) {
        Random random = new Random(seed);
        Table table = Table.ofRows("t", 90)
                .with("x", random.ints(90, 0, 13).toArray())
                .with("y", random.ints(90, 0, 13).toArray())
                .with("z", random.doubles(90).toArray());
        Points points = Embedding.pointsOf(Locations.from(table));
        Map<Integer, Long> counts = IntStream.range(0, 90 * 90)
                .filter(k -> k / 90 < k % 90)
                .mapToObj(k -> points.distance(k / 90, k % 90))
                .filter(distance -> distance <= cutoff)
                .collect(Collectors.groupingBy(
                        distance -> Math.max(1, (int) Math.ceil(distance / width)),
                        TreeMap::new,
                        Collectors.counting()));
        EmpiricalVariogram fast = VariogramFitter.reml()
                .withCutoff(cutoff)
                .withBinWidth(width)
                .withAnisotropy()
                .empirical(Observations.of(table, Formula.parse("z ~ 1")));
        assertThat(fast.bins().stream().map(EmpiricalVariogram.Bin::pairs).toList())
                .isEqualTo(List.copyOf(counts.values()));
    }
}
