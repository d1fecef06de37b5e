package org.quadrat.smallarea.unitlevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;

class WeightedMapsTest {
    private static final Table POPULATION = Country.population(1);
    private static final Table SURVEY = Country.survey(POPULATION);
    private static final Census CENSUS = Census.of(POPULATION, "area");
    private static final PovertyMapper MAPPER =
            PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, Country.LINE).withBootstrap(0);

    private static double[] rates(PovertyMap map) {
        return map.areas().of("poverty_rate").stream()
                .mapToDouble(AreaEstimate::estimate)
                .toArray();
    }

    private static PovertyMap map(PovertyMapper mapper, UnitData units, Census census) {
        return mapper.map(units, census, RandomStreams.of(1));
    }

    @Test
    void theScaleOfTheWeightsChangesNothingUnderUnequalVariances() {
        PovertyMapper mapper = MAPPER.withUnequalVariances().withoutChecks();
        UnitData units = Country.units(SURVEY, Country.LOG);
        double[] plain = rates(map(mapper, units, CENSUS));
        for (double weight : new double[] {1, 250}) {
            assertThat(rates(map(mapper, units.withSurveyWeights(Vectors.filled(SURVEY.rowCount(), weight)), CENSUS)))
                    .containsExactly(plain, within(1e-5));
        }
    }

    /** Units far from the regression are sampled four times as often, which nearly doubles the sample's own variance. */
    @Test
    void theVariancesAreThePopulationsUnderADesignThatFavoursOutliers() {
        Random random = new Random(3);
        int size = 30_000;
        double[] effects = Vectors.of(100, d -> 0.2 * random.nextGaussian());
        double[] errors = Vectors.of(size, i -> 0.5 * random.nextGaussian());
        IntToDoubleFunction chance = i -> Math.abs(errors[i]) > 0.5 ? 0.4 : 0.1;
        Table all = Table.ofRows("all", size)
                .with("area", IntStream.range(0, size).map(i -> i % 100).toArray())
                .with("income", Vectors.of(size, i -> Math.exp(1.5 + effects[i % 100] + errors[i])))
                .with("w", Vectors.of(size, i -> 1 / chance.applyAsDouble(i)));
        Table survey = all.select(Vectors.where(size, i -> random.nextDouble() < chance.applyAsDouble(i)));
        UnitData units = UnitData.of(survey, "area", Formula.parse("log(income) ~ 1"));
        PovertyMapper mapper = MAPPER.withoutChecks();
        Census census = Census.of(all, "area");
        assertThat(map(mapper, units, census).fit().parameters().get("unit_variance"))
                .isGreaterThan(0.4);
        PovertyMap weighted = map(mapper, units.withSurveyWeights(survey.numbers("w")), census);
        assertThat(weighted.fit().parameters().get("unit_variance")).isCloseTo(0.25, within(0.015));
        double[] incomes = all.numbers("income");
        assertThat(Vectors.mean(rates(weighted)))
                .isCloseTo(Vectors.where(size, i -> incomes[i] < Country.LINE).length / (double) size, within(0.012));
    }

    /** Clusters with large effects are sampled four times as often. None of that excess belongs to the units. */
    @Test
    void aDesignThatFavoursOddClustersLeavesTheUnitVarianceAlone() {
        Random random = new Random(5);
        int size = 32_000;
        double[] effects = Vectors.of(size / 8, c -> 0.3 * random.nextGaussian());
        double[] chances = Vectors.of(size / 8, c -> Math.abs(effects[c]) > 0.3 ? 0.8 : 0.2);
        double[] drawn = random.doubles(size / 8).toArray();
        Table all = Table.ofRows("all", size)
                .with("area", IntStream.range(0, size).map(i -> i / 640).toArray())
                .with("cluster", IntStream.range(0, size).map(i -> i / 8).toArray())
                .with("income", Vectors.of(size, i -> Math.exp(1.5 + effects[i / 8] + 0.5 * random.nextGaussian())))
                .with("w", Vectors.of(size, i -> 1 / chances[i / 8]));
        Table survey = all.select(Vectors.where(size, i -> drawn[i / 8] < chances[i / 8]));
        UnitData units = Country.units(survey, Formula.parse("log(income) ~ 1")).withSurveyWeights(survey.numbers("w"));
        Map<String, Double> fitted =
                map(MAPPER.withoutChecks(), units, Census.of(all, "area")).fit().parameters();
        assertThat(fitted.get("unit_variance")).isCloseTo(0.25, within(0.01));
        assertThat(fitted.get("cluster_variance")).isCloseTo(0.09, within(0.015));
    }

    @Test
    void aFailedModelIsMendedAndTheChangeIsStated() {
        Table tiny = Country.changed(SURVEY, "income", (row, y) -> row % 30 == 0 ? 0.0001 : y);
        UnitData units = Country.units(tiny, Country.LOG);
        PovertyMapper mapper = MAPPER.withBootstrap(4);
        UnitData shifted = Country.units(tiny, Formula.parse("log(income + 0.0001) ~ x"));
        assertThat(map(mapper, shifted, CENSUS).areas().of("poverty_rate")).allMatch(AreaEstimate::withheld);
        assertThat(map(mapper.withoutMending(), units, CENSUS).areas().of("poverty_rate"))
                .allMatch(AreaEstimate::withheld);
        PovertyMap mended = map(mapper, units, CENSUS);
        assertThat(mended.areas().of("poverty_rate")).noneMatch(AreaEstimate::withheld);
        assertThat(mended.notices().get(0).text()).contains("ordered-quantile instead", "no-mending");
        assertThat(rates(mended))
                .containsExactly(
                        rates(map(
                                mapper.with(PovertyMapper.Transformation.ORDERED_QUANTILE),
                                Country.units(tiny, Formula.parse("income ~ x")),
                                CENSUS)),
                        within(1e-9));
    }

    @Test
    void aLimitOnTheMarginDecidesTheMarksAndTheChancesAddUpToAFifth() {
        PovertyMap map =
                map(MAPPER.withBootstrap(20).withGreatestMargin(20), Country.units(SURVEY, Country.LOG), CENSUS);
        Table table = map.toTable();
        double[] margins = table.numbers("margin_points");
        double[] mses = table.numbers("poverty_rate_mse");
        assertThat(table.groups("publishable").labels()).containsExactlyInAnyOrder("yes", "no");
        for (int d = 0; d < margins.length; d++) {
            assertThat(margins[d]).isCloseTo(196 * Math.sqrt(mses[d]), within(0.01));
            assertThat(table.column("publishable").label(d)).isEqualTo(margins[d] <= 20 ? "yes" : "no");
        }
        assertThat(Vectors.sum(table.numbers("poorest_fifth"))).isCloseTo(8, within(1e-6));
    }

    /** Within each area, the units with high incomes are sampled three times as often. */
    @Test
    void weightsRemoveTheBiasOfAJointModel() {
        Random random = new Random(4);
        Table all = POPULATION.with("spent", Vectors.of(Country.SIZE, i -> 2 + random.nextGaussian()));
        double[] spent = all.numbers("spent");
        double[] weights = Vectors.of(Country.SIZE, i -> spent[i] > 2 ? 2 : 6);
        Table survey =
                all.with("w", weights).select(Vectors.where(Country.SIZE, i -> random.nextDouble() * weights[i] < 1));
        JointNestedError model = JointNestedError.of(List.of(Formula.parse("spent ~ x"), Formula.parse("income ~ x")))
                .withoutChecks();
        ToDoubleFunction<JointNestedError> bias = fitted ->
                fitted
                                .estimate(survey, "area", all.meansBy("area", "x"), Optional.empty())
                                .get("spent")
                                .areas()
                                .stream()
                                .mapToDouble(AreaEstimate::estimate)
                                .average()
                                .orElseThrow()
                        - Vectors.mean(spent);
        assertThat(bias.applyAsDouble(model)).isGreaterThan(0.3);
        assertThat(bias.applyAsDouble(model.withSurveyWeights("w"))).isCloseTo(0, within(0.08));
    }
}
