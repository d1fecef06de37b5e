package org.quadrat.smallarea.unitlevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.Check;

class CheckedMapsTest {
    private static final Table POPULATION = Country.population(1);
    private static final Table SURVEY = Country.survey(POPULATION);
    private static final Formula PLAIN = Formula.parse("income ~ x");
    private static final PovertyMapper MAPPER = PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, Country.LINE)
            .withBootstrap(4)
            .withoutMending();

    private static Census census(Table table) {
        return Census.of(table, "area").withLevels(List.of("region"));
    }

    private static PovertyMap map(PovertyMapper mapper, Table survey, Formula formula, Census census) {
        return mapper.map(Country.units(survey, formula), census, RandomStreams.of(1));
    }

    private static PovertyMap map(Table survey, Table census) {
        return map(MAPPER, survey, Country.LOG, census(census));
    }

    private static List<String> withheld(PovertyMap.Breakdown groups) {
        return groups.of("poverty_rate").stream()
                .filter(AreaEstimate::withheld)
                .map(AreaEstimate::area)
                .toList();
    }

    private static double overall(PovertyMap.Breakdown groups, String indicator) {
        double[] sizes = Vectors.of(groups.populations());
        return Vectors.sum(
                        sizes.length,
                        d -> sizes[d] * groups.of(indicator).get(d).estimate())
                / Vectors.sum(sizes);
    }

    @Test
    void aSoundMapPassesAndALevelThatOnlyTheCensusNamesGetsItsEffect() {
        PovertyMap map = map(SURVEY, POPULATION);
        assertThat(map.fit().checks()).isNotEmpty().noneMatch(Check::failed);
        assertThat(map.fit().parameters().get("region_variance")).isPositive();
        assertThat(map.areas().of("poverty_rate"))
                .allMatch(
                        area -> area.lower().orElseThrow() >= 0 && area.upper().orElseThrow() <= 1);
        Table unplaced = Country.dropped(SURVEY, "region");
        assertThat(map(unplaced, POPULATION).areas()).isEqualTo(map.areas());

        PovertyMap once = map(
                MAPPER,
                unplaced,
                Country.LOG,
                Census.inBlocks(blocks -> blocks.accept(POPULATION), "area").withLevels(List.of("region")));
        assertThat(withheld(once.areas())).isEmpty();
        assertThat(withheld(once.breakdowns().get("region"))).hasSize(10);
    }

    @Test
    void theOrderOfAClusteredCensusAndTheThreadsChangeNothing() {
        PovertyMapper mapper = MAPPER.with(PovertyMapper.Transformation.ORDERED_QUANTILE)
                .withSimulations(2)
                .withInequality(new double[0], 30)
                .benchmarked();
        Table partlyNamed =
                Country.changed(POPULATION, "cluster", (row, cluster) -> cluster == 8 ? Double.NaN : cluster);
        Table shuffled = partlyNamed.select(IntStream.range(0, Country.SIZE)
                .map(i -> i * 1001 % Country.SIZE)
                .toArray());
        PovertyMap first = map(mapper, SURVEY, PLAIN, census(partlyNamed));
        PovertyMap second = map(mapper.with(Execution.standard().withThreads(1)), SURVEY, PLAIN, census(shuffled));
        for (String indicator : List.of("poverty_gap", "gini")) {
            assertThat(Country.estimatesAndMses(second.areas(), indicator))
                    .containsExactly(Country.estimatesAndMses(first.areas(), indicator), within(1e-11));
        }
    }

    @Test
    void regionalLinesModelWelfareRelativeToTheLine() {
        double[] lines = Vectors.of(Country.SIZE, i -> i < 1800 ? 2 : 6);
        Table nominal = Country.changed(POPULATION, "income", (row, y) -> y * lines[(int) row] / 2)
                .with("line", lines);
        PovertyMapper mapper =
                PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, "line").withBootstrap(0);
        PovertyMap.Breakdown regional = map(mapper, Country.survey(nominal), Country.LOG, census(nominal))
                .areas();
        PovertyMap.Breakdown real = map(SURVEY, POPULATION).areas();
        for (int d = 0; d < 40; d++) {
            assertThat(regional.of("poverty_gap").get(d).estimate())
                    .isCloseTo(real.of("poverty_gap").get(d).estimate(), within(1e-6));
            assertThat(regional.of("mean").get(d).estimate())
                    .isCloseTo((d < 20 ? 1 : 3) * real.of("mean").get(d).estimate(), withinPercentage(1e-3));
        }
    }

    @Test
    void aUnitOnTheLineIsNotPoorUnderALog() {
        Table heaped = Country.changed(SURVEY, "income", (row, y) -> row < 12 ? 40_000 : 20_000 * y);
        PovertyMapper mapper =
                PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, 40_000).withBootstrap(0);
        assertThat(map(mapper, heaped, Country.LOG, census(POPULATION))
                        .areas()
                        .of("poverty_rate")
                        .get(0)
                        .direct())
                .hasValue(0);
    }

    @Test
    void aSmallShiftUnderZerosIsCaughtAndItsRemedyWorks() {
        Table zeros = Country.changed(SURVEY, "income", (row, y) -> row % 30 == 0 ? 0 : y);
        assertThatThrownBy(() -> map(zeros, POPULATION))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("ordered-quantile")
                .hasMessageNotContaining("+ 1");
        PovertyMap shifted = map(MAPPER, zeros, Formula.parse("log(income + 0.0001) ~ x"), census(POPULATION));
        assertThat(shifted.notices().get(0).text()).contains("ordered-quantile (setting: transformation)");
        assertThat(shifted.toTable("region").groups("publishable").labels()).containsExactly("no");

        PovertyMapper auto = MAPPER.with(PovertyMapper.Transformation.AUTO);
        PovertyMap mended =
                map(MAPPER.with(PovertyMapper.Transformation.ORDERED_QUANTILE), zeros, PLAIN, census(POPULATION));
        assertThat(withheld(mended.areas())).isEmpty();
        assertThat(withheld(map(auto, zeros, PLAIN, census(POPULATION)).areas()))
                .isEmpty();
        Table losses = Country.changed(SURVEY, "income", (row, y) -> row % 90 == 0 ? -10 : y);
        assertThat(map(auto, losses, PLAIN, census(POPULATION)).notices().toString())
                .contains("'ordered-quantile' was chosen");
        assertThat(map(auto, SURVEY, Country.LOG, census(POPULATION)).areas())
                .isEqualTo(map(SURVEY, POPULATION).areas());
    }

    @Test
    void covariatesThatDifferFromTheCensusWithdrawTheMark() {
        Map<String, DoubleBinaryOperator> faults =
                Map.of("mean of 'x'", (row, x) -> x + 0.5, "mean deviation of 'x'", (row, x) -> x / 2);
        faults.forEach((words, fault) -> {
            PovertyMap map = map(SURVEY, Country.changed(POPULATION, "x", fault));
            assertThat(map.notices()).anyMatch(notice -> notice.text().contains(words));
        });
        assertThat(withheld(map(SURVEY, Country.changed(POPULATION, "x", (row, x) -> x + 0.5))
                        .areas()))
                .hasSize(40);
        assertThat(map(Country.changed(SURVEY, "x", (row, x) -> row == 7 ? 99 : x), POPULATION)
                        .fit()
                        .checks())
                .anyMatch(check -> check.failed() && check.text().contains("The survey has the value 99"));
    }

    @Test
    void aWildCodeWithdrawsOnlyItsOwnGroupsAndBlankingItMendsThem() {
        PovertyMap wild = map(SURVEY, Country.changed(POPULATION, "x", (row, x) -> row == 500 ? 99 : x));
        assertThat(withheld(wild.areas())).containsExactly("5");
        assertThat(withheld(wild.breakdowns().get("region"))).containsExactly("1");
        PovertyMap blank =
                map(SURVEY, Country.changed(POPULATION, "x", (row, x) -> row == 500 || row < 20 ? Double.NaN : x));
        assertThat(withheld(blank.areas())).containsExactly("0");
        assertThat(blank.areas().populations().get(5)).isEqualTo(89);
        assertThat(blank.notices()).anyMatch(notice -> notice.text().contains("21 census records were left out"));
        assertThatThrownBy(() -> map(SURVEY, Country.changed(POPULATION, "x", (row, x) -> row < 90 ? Double.NaN : x)))
                .hasMessageContaining("has a blank covariate");
    }

    @Test
    void aSurveyedAreaThatTheCensusLacksStillInformsTheModel() {
        PovertyMap less =
                map(SURVEY, POPULATION.select(IntStream.range(90, Country.SIZE).toArray()));
        assertThat(less.notices()).anyMatch(notice -> notice.text().contains("area '0', which the census lacks"));
        assertThat(less.areas().of("mean"))
                .isEqualTo(map(SURVEY, POPULATION).areas().of("mean").subList(1, 40));
    }

    @Test
    void aSubgroupThatTheFormulaIgnoresIsWithheldUntilItIsAdded() {
        Table unequal = Country.changed(SURVEY, "income", (row, y) -> row % 2 == 0 ? 1.3 * y : y / 1.3);
        Census census = census(POPULATION).withSubgroups(List.of("sex"));
        PovertyMap ignoring = map(MAPPER, unequal, Country.LOG, census);
        assertThat(withheld(ignoring.breakdowns().get("sex"))).hasSize(80);
        assertThat(withheld(ignoring.areas())).isEmpty();
        assertThat(ignoring.notices().get(0).text()).contains("Add factor(sex) to the formula");
        assertThat(withheld(map(MAPPER, unequal, Formula.parse("log(income) ~ x + factor(sex)"), census)
                        .breakdowns()
                        .get("sex")))
                .isEmpty();
    }

    @Test
    void areasOfUnequalSpreadRaiseTheMse() {
        Table survey = POPULATION.select(
                IntStream.range(0, Country.SIZE).filter(i -> i % 10 < 4).toArray());
        Table spread =
                Country.changed(survey, "income", (row, y) -> 3 * Math.pow(y / 3, (int) row / 36 % 2 == 0 ? 0.3 : 1.7));
        PovertyMapper mapper = MAPPER.withBootstrap(20);
        PovertyMap checked = map(mapper, spread, Country.LOG, census(POPULATION));
        PovertyMap unchecked = map(mapper.withoutChecks(), spread, Country.LOG, census(POPULATION));
        assertThat(checked.fit().checks())
                .anyMatch(check -> check.subject().equals("Fit of the poverty gap within areas") && check.failed());
        for (int d = 0; d < 40; d++) {
            AreaEstimate before = unchecked.areas().of("poverty_gap").get(d);
            assertThat(checked.areas().of("poverty_gap").get(d).estimate()).isEqualTo(before.estimate());
            assertThat(checked.areas().of("poverty_gap").get(d).mse().orElseThrow())
                    .isGreaterThan(before.mse().orElseThrow());
        }
    }

    /** Under the higher line the poorest areas are so near 1 that a plain ratio would take them beyond it. */
    @ParameterizedTest
    @ValueSource(doubles = {2, 9})
    void aBenchmarkedMapAddsUpToTheSurveyAtEveryLevel(double line) {
        double[] weights = Vectors.of(SURVEY.rowCount(), i -> 1 + i % 3);
        double[] income = SURVEY.numbers("income");
        PovertyMap map = PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, line)
                .withBootstrap(2)
                .benchmarked()
                .map(
                        Country.units(SURVEY, Country.LOG).withSurveyWeights(weights),
                        census(Country.changed(POPULATION, "x", (row, x) -> x + 0.4)),
                        RandomStreams.of(1));
        for (PovertyMap.Breakdown groups : List.of(map.areas(), map.breakdowns().get("region"))) {
            assertThat(overall(groups, "poverty_rate"))
                    .isCloseTo(
                            Vectors.sum(income.length, i -> income[i] < line ? weights[i] : 0) / Vectors.sum(weights),
                            within(1e-12));
            assertThat(overall(groups, "mean"))
                    .isCloseTo(Vectors.dot(weights, income) / Vectors.sum(weights), within(1e-12));
        }
    }

    @Test
    void areaMeansAreCheckedAndMayLackAnAreaOrItsPeople() {
        Table means =
                POPULATION.meansBy("area", "x").select(IntStream.range(1, 40).toArray());
        Function<Table, AreaEstimates> estimate = table -> NestedError.withBootstrap(5)
                .estimate(
                        Country.units(SURVEY, PLAIN),
                        table,
                        table.column("area").identifiers(),
                        Optional.of(Vectors.of(39, d -> d == 2 ? 0 : 90)),
                        RandomStreams.of(1));
        AreaEstimates sound = estimate.apply(Country.changed(means, "x", (row, x) -> row == 9 ? 99 : x));
        assertThat(sound.areas().stream().filter(AreaEstimate::withheld).map(AreaEstimate::area))
                .containsExactly("3", "10");
        assertThat(sound.notices().toString()).contains("area '0'", "Nobody lives in '3'");
        assertThat(estimate.apply(Country.changed(means, "x", (row, x) -> x + 1))
                        .areas())
                .allMatch(AreaEstimate::withheld);
    }
}
