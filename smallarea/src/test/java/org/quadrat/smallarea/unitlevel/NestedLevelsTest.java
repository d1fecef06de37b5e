package org.quadrat.smallarea.unitlevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.internal.nested.Nesting;
import org.quadrat.smallarea.internal.nested.VarianceModel;

/**
 * The reference is nlme 3.1-162, on these data: i <- 0:299; cl <- floor(i / 3.5); a <- floor(cl / 3.3); r <- a %/% 4;
 * x <- cos(1.3 * i); k2 <- (1 + i %% 3 / 2)^2; y <- 2 + x + sin(1.7 * r^2) + 0.9 * sin(2.1 * a^2) + 0.8 * sin(0.9 *
 * cl^2) + exp(0.4 * x) * sin(0.37 * i^2).
 */
class NestedLevelsTest {
    private static final int[] CLUSTER =
            IntStream.range(0, 300).map(i -> (int) (i / 3.5)).toArray();
    private static final int[] AREA =
            Arrays.stream(CLUSTER).map(c -> (int) (c / 3.3)).toArray();
    private static final int[] REGION = Arrays.stream(AREA).map(a -> a / 4).toArray();
    private static final double[] X = Vectors.of(300, i -> Math.cos(1.3 * i));
    private static final double[] Y = Vectors.of(
            300,
            i -> 2
                    + X[i]
                    + Math.sin(1.7 * Vectors.square(REGION[i]))
                    + 0.9 * Math.sin(2.1 * Vectors.square(AREA[i]))
                    + 0.8 * Math.sin(0.9 * Vectors.square(CLUSTER[i]))
                    + Math.exp(0.4 * X[i]) * Math.sin(0.37 * i * i));
    private static final Table SURVEY = Table.ofRows("survey", 300)
            .with("cluster", CLUSTER)
            .with("area", AREA)
            .with("region", REGION)
            .with("x", X)
            .with("y", Y);
    private static final UnitData UNITS = Country.units(SURVEY, Formula.parse("y ~ x"));

    /** The 26 surveyed areas and one more in the last region, all with a mean x of 0. */
    private static AreaEstimates estimate(UnitData units) {
        Table means = Table.ofRows("means", 27)
                .with("area", Vectors.indices(27))
                .with("region", IntStream.range(0, 27).map(a -> a / 4).toArray())
                .with("x", new double[27]);
        return NestedError.withBootstrap(0)
                .withRegions(List.of("region"))
                .estimate(units, means, means.column("area").identifiers(), Optional.empty(), RandomStreams.of(1));
    }

    /** The variances, coefficients and standard errors, three fitted values, and two sampled areas and the unsampled one. */
    private static double[] figures(AreaEstimates result) {
        ModelFit fit = result.fit();
        return Vectors.of(Stream.of(
                        fit.parameters().values().stream(),
                        fit.coefficients().values().stream(),
                        fit.standardErrors().values().stream(),
                        Stream.of(0, 149, 299).map(fit.fitted()::get),
                        Stream.of(0, 12, 26).map(d -> result.areas().get(d).estimate()))
                .flatMap(values -> values)
                .toList());
    }

    /** lme(y ~ x, random = ~ 1 | r / a / cl), with fitted() at levels 3, 2 and 1. */
    @Test
    void threeLevelsMatchNlme() {
        AreaEstimates result = estimate(UNITS);
        assertThat(result.fit().parameters().keySet())
                .containsExactly("region_variance", "area_variance", "cluster_variance", "unit_variance");
        double[] expected = {
            1.74831220699, 0.08915355528, 0.47118560434, 0.55004729617, 2.19427573124, 0.82321344663, 0.51123263286,
            0.06392389163, 3.1099951612, 2.8635318733, 0.4439126924, 2.486909741, 2.900379708, 0.2374533272
        };
        assertThat(figures(result)).containsExactly(expected, within(2e-5));
        assertThat(figures(estimate(UNITS.withSurveyWeights(Vectors.of(300, i -> 7)))))
                .containsExactly(expected, within(2e-5));
    }

    /** The same call with weights = varFixed(~ k2). */
    @Test
    void threeLevelsWithVarianceFactorsMatchNlme() {
        assertThat(figures(estimate(UNITS.withVarianceFactors(Vectors.of(300, i -> 1 + i % 3 / 2.0)))))
                .containsExactly(
                        new double[] {
                            1.71185466017, 0.07853059585, 0.48445966447, 0.27924520908, 2.20648089172, 0.77753641591,
                            0.50570962457, 0.06311686154, 2.9393278154, 2.6798936191, 0.5228809148, 2.475249987,
                            2.788285843, 0.3176062905
                        },
                        within(2e-5));
    }

    /**
     * The same call with weights = varExp(form = ~ x). Its exponent is a REML estimate, whereas ours leaves out the error
     * of the coefficients, a term of order p/n.
     */
    @Test
    void unequalVariancesMatchNlme() {
        Nesting nesting = Nesting.of(
                UNITS.units(), Map.of("region", SURVEY.groups("region")), new ArrayList<>(), new ArrayList<>());
        VarianceModel model = VarianceModel.fit(UNITS.units(), nesting, Y);
        assertThat(model.converged()).isTrue();
        assertThat(model.slopes()[1] / 2).isCloseTo(0.4683464032, withinPercentage(1));
    }

    @Test
    void aRegionThatTheFormulaOrTheAreasIdentifyGetsNoEffect() {
        List<String> crossing = new ArrayList<>();
        Map<String, Groups> regions = Map.of(
                "region", SURVEY.groups("region"),
                "same", SURVEY.groups("area"),
                "whole", Groups.single(300),
                "odd", Groups.of(300, i -> "" + i % 2));
        assertThat(Nesting.of(UNITS.units(), regions, crossing, new ArrayList<>())
                        .regions())
                .containsExactly("region");
        assertThat(crossing).containsExactly("odd");
        UnitData fixed = Country.units(SURVEY, Formula.parse("y ~ factor(region)"));
        assertThat(Nesting.of(fixed.units(), regions, crossing, new ArrayList<>())
                        .regions())
                .isEmpty();
    }

    @Test
    void directVariancesCountTheClusters() {
        Table area = SURVEY.where("area", "0");
        double mean = Vectors.mean(area.numbers("y"));
        Groups clusters = area.groups("cluster");
        double[] totals = Vectors.of(
                clusters.count(),
                c -> Arrays.stream(clusters.members(c))
                        .mapToDouble(i -> Y[i] - mean)
                        .sum());
        double[] shares = Vectors.of(totals.length, c -> (double) clusters.size(c) / area.rowCount());
        double[] variances = Vectors.of(totals.length, c -> clusters.size(c) * (1 + 0.2 * (clusters.size(c) - 1)));
        IntToDoubleFunction left =
                c -> 1 - 2 * shares[c] + shares[c] * shares[c] * Vectors.sum(variances) / variances[c];
        assertThat(estimate(UNITS).areas().get(0).directVariance().orElseThrow())
                .isCloseTo(
                        Vectors.sum(totals.length, c -> Vectors.square(totals[c]) / left.applyAsDouble(c))
                                / Vectors.square(area.rowCount()),
                        within(1e-12));
    }
}
