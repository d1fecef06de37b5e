package org.quadrat.smallarea.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.Check;
import org.quadrat.smallarea.unitlevel.NestedError;
import org.quadrat.smallarea.unitlevel.UnitData;

/** Units in 30 areas of four clusters of five. The design favours high values, which its weights undo. */
class SurveyDesignTest {
    private static final Table MEANS = Table.ofRows("means", 30).with("area", Vectors.indices(30));
    private static final List<String> LABELS = MEANS.column("area").identifiers();
    private static final Table SURVEY = survey();
    private static final UnitData UNITS = UnitData.of(SURVEY, "area", Formula.parse("y ~ 1"));

    private static Table survey() {
        Random random = new Random(1);
        double[] areas = Vectors.of(30, d -> random.nextGaussian());
        double[] clusters = Vectors.of(120, c -> 0.7 * random.nextGaussian());
        // Chances in proportion to exp(e/2) shift standard normal errors by 1/2.
        double[] errors = Vectors.of(600, i -> 0.5 + random.nextGaussian());
        return Table.ofRows("survey", 600)
                .with("area", IntStream.range(0, 600).map(i -> i / 20).toArray())
                .with("cluster", IntStream.range(0, 600).map(i -> i / 5).toArray())
                .with("weight", Vectors.of(600, i -> 300 * Math.exp(-errors[i] / 2)))
                .with("y", Vectors.of(600, i -> 20 + areas[i / 20] + clusters[i / 5] + errors[i]));
    }

    private static AreaEstimates fit(UnitData units, Table means, Optional<double[]> sizes) {
        return BayesianModel.of(List.of(RandomEffect.independent(means.rowCount())))
                .withMostIterations(400)
                .fit(
                        Responses.units(
                                units, means, means.column("area").identifiers(), sizes, Responses.Residuals.COMMON),
                        RandomStreams.of(1))
                .estimates();
    }

    private static double mean(AreaEstimates estimates, ToDoubleFunction<AreaEstimate> value) {
        return estimates.areas().stream().mapToDouble(value).average().orElseThrow();
    }

    @Test
    void weightsUndoAnInformativeDesign() {
        double plain = mean(fit(UNITS, MEANS, Optional.empty()), AreaEstimate::estimate);
        double weighted = mean(
                fit(UNITS.withSurveyWeights(SURVEY.numbers("weight")), MEANS, Optional.empty()),
                AreaEstimate::estimate);
        assertThat(plain - weighted).isCloseTo(0.5, within(0.1));
    }

    @Test
    void clustersDoNotAbsorbTheWeights() {
        // Half of each area's clusters are richer by 3 and have a seventh of the weight, so they make up an eighth of
        // it.
        double[] y = SURVEY.numbers("y");
        Table survey = SURVEY.with("z", Vectors.of(600, i -> y[i] + 3 * (i / 5 % 2)));
        UnitData units = UnitData.of(survey, "area", Formula.parse("z ~ 1"))
                .withClusters("cluster")
                .withSurveyWeights(Vectors.of(600, i -> i / 5 % 2 == 1 ? 100 : 700));
        assertThat(mean(fit(units, MEANS, Optional.empty()), AreaEstimate::estimate))
                .isCloseTo(Vectors.mean(y) + 3.0 / 8, within(0.15));
    }

    @Test
    void withClustersAndSizesItAgreesWithTheEblup() {
        Optional<double[]> sizes = Optional.of(Vectors.of(30, d -> d == 0 ? 20 : 50));
        AreaEstimates bayes = fit(UNITS.withClusters("cluster"), MEANS, sizes);
        AreaEstimates eblup = NestedError.withBootstrap(100)
                .estimate(UNITS.withClusters("cluster"), MEANS, LABELS, sizes, RandomStreams.of(1));
        for (int d = 0; d < 30; d++) {
            assertThat(bayes.areas().get(d).estimate())
                    .isCloseTo(eblup.areas().get(d).estimate(), within(0.06));
            assertThat(bayes.areas().get(d).directVariance())
                    .isEqualTo(eblup.areas().get(d).directVariance());
        }
        assertThat(bayes.areas().get(0).mse().orElseThrow())
                .as("an area that was counted whole")
                .isLessThan(1e-20);
        assertThat(mean(bayes, area -> area.mse().orElseThrow()))
                .isCloseTo(mean(eblup, area -> area.mse().orElseThrow()), withinPercentage(15));
        assertThat(bayes.fit().checks()).isNotEmpty().noneMatch(Check::failed);
    }

    @Test
    void anAreaThatTheMeansLackIsLeftOutWithAWarning() {
        assertThat(fit(UNITS, MEANS.head(29), Optional.empty()).notices().toString())
                .contains("'29'", "20 units");
    }

    @Test
    void aPriorThatOverridesTheCountsFailsTheChecks() {
        Table areas = MEANS.with("cases", Vectors.of(30, d -> 40 + d % 7));
        Posterior posterior = BayesianModel.of(List.of(RandomEffect.independent(30)))
                .withCoefficientSd(0.01)
                .with(VariancePrior.inverseGamma(1000, 10))
                .withMostIterations(200)
                .fit(Responses.poisson(areas, LABELS, Formula.parse("cases ~ 1")), RandomStreams.of(1));
        assertThat(posterior.estimates().areas()).allMatch(AreaEstimate::withheld);
    }
}
