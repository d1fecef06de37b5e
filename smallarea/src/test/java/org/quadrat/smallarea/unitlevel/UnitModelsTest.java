package org.quadrat.smallarea.unitlevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.ObservedSample;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.Statistic;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.Synthetic;
import org.quadrat.smallarea.internal.scale.PowerScale;
import org.quadrat.smallarea.internal.scale.WelfareScale;

class UnitModelsTest {
    private static final Formula LOG = Formula.parse("log(income) ~ x");
    private static final double LINE = 2;

    /** lme4 1.1-31 on {@link Synthetic}: lmer(y ~ x + (1 | area), weights = 1 / k^2), with k = 1 + i %% 3 / 2. */
    @Test
    void remlWithVarianceFactorsMatchesLme4() {
        UnitData data = UnitData.of(Synthetic.TABLE, Synthetic.AREAS, Formula.parse("y ~ x"))
                .withVarianceFactors(Vectors.of(60, i -> 1 + i % 3 / 2.0));
        ModelFit fit = NestedError.withBootstrap(0)
                .estimate(
                        data,
                        Table.ofRows("means", 15).with("x", new double[15]),
                        Synthetic.AREAS.labels(),
                        Optional.empty(),
                        RandomStreams.of(1))
                .fit();
        assertThat(Stream.of(fit.parameters(), fit.coefficients(), fit.standardErrors())
                        .flatMap(each -> each.values().stream())
                        .mapToDouble(Double::doubleValue)
                        .toArray())
                .containsExactly(
                        new double[] {
                            1.2440940125, 0.33811098444, 2.126335166, 0.38749783391, 0.30514368955, 0.1479358784
                        },
                        within(2e-5));
    }

    /** Thirty areas of forty units. */
    private static Table population(long seed) {
        Random random = new Random(seed);
        double[] effects = Vectors.of(30, d -> 0.25 * random.nextGaussian());
        double[] x = Vectors.of(1200, Math::sin);
        return Table.ofRows("census", 1200)
                .with("id", Vectors.indices(1200))
                .with("area", IntStream.range(0, 1200).map(i -> i / 40).toArray())
                .with("sex", IntStream.range(0, 1200).map(i -> i % 2).toArray())
                .with("x", x)
                .with("size", IntStream.range(0, 1200).map(i -> 1 + i % 2).toArray())
                .with(
                        "income",
                        Vectors.of(
                                1200, i -> Math.exp(1 + 0.4 * x[i] + effects[i / 40] + 0.4 * random.nextGaussian())));
    }

    /** Area d has d % 8 surveyed units, so some have none and some have one. */
    private static Table survey(Table population) {
        return population.select(
                IntStream.range(0, 1200).filter(i -> i % 40 < i / 40 % 8).toArray());
    }

    private static UnitData units(Table survey, Formula formula) {
        return UnitData.of(survey, survey.column("area").groups(), formula);
    }

    private static PovertyMap map(Table population, PovertyMapper mapper, int blockSize, long seed) {
        Census census = Census.inBlocks(
                        blocks -> IntStream.range(0, 1200 / blockSize)
                                .forEach(b -> blocks.accept(
                                        population.select(IntStream.range(b * blockSize, (b + 1) * blockSize)
                                                .toArray()))),
                        "area")
                .withSizes("size")
                .withLinks("id")
                .withSubgroups(List.of("sex"));
        return mapper.withLinks(survey(population).column("id").identifiers())
                .map(units(survey(population), LOG), census, RandomStreams.of(seed));
    }

    @Test
    @Tag("simulation")
    void bootstrapMsesTrackTheTrueOnes() {
        Map<String, double[]> sums = new TreeMap<>();
        BiConsumer<String, double[]> add =
                (name, pair) -> Vectors.addScaled(sums.computeIfAbsent(name, key -> new double[2]), 1, pair);
        for (int seed = 0; seed < 40; seed++) {
            Table population = population(seed);
            PovertyMap map = map(
                    population,
                    PovertyMapper.of(PovertyMapper.Method.EB, LINE)
                            .withBootstrap(15)
                            .withSimulations(8)
                            .withInequality(new double[] {0.5}, 100),
                    1200,
                    seed);
            Table logs = population.with(
                    "t",
                    Arrays.stream(population.column("income").numbers())
                            .map(Math::log)
                            .toArray());
            Table means = Table.ofRows("means", 30)
                    .with("x", Vectors.of(30, d -> Vectors.sum(40, k -> Math.sin(40 * d + k)) / 40));
            AreaEstimates eblup = NestedError.withBootstrap(30)
                    .estimate(
                            units(survey(logs), Formula.parse("t ~ x")),
                            means,
                            population.column("area").groups().labels(),
                            Optional.of(Vectors.of(30, d -> 40)),
                            RandomStreams.of(seed));
            for (int d = 0; d < 30; d++) {
                Table area = logs.select(IntStream.range(40 * d, 40 * d + 40).toArray());
                ObservedSample truth = SurveyDesign.of(area.column("size").numbers(), List.of(Stage.ofUnits(40)))
                        .observe(area.column("income").numbers());
                Map<String, Statistic> statistics = Map.of(
                        "poverty_rate",
                        Statistic.povertyRate(LINE),
                        "poverty_severity",
                        Statistic.povertySeverity(LINE),
                        "mean",
                        Statistic.mean(),
                        "gini",
                        Statistic.gini(),
                        "quantile_50",
                        Statistic.quantile(0.5));
                for (String name : statistics.keySet()) {
                    AreaEstimate estimate = map.areas().of(name).get(d);
                    add.accept(name, new double[] {
                        estimate.mse().orElseThrow(),
                        Vectors.square(estimate.estimate()
                                - truth.estimate(statistics.get(name)).value())
                    });
                }
                add.accept("eblup", new double[] {
                    eblup.areas().get(d).mse().orElseThrow(),
                    Vectors.square(eblup.areas().get(d).estimate()
                            - Vectors.mean(area.column("t").numbers()))
                });
            }
        }
        assertThat(sums)
                .hasSize(6)
                .allSatisfy(
                        (name, pair) -> assertThat(pair[0] / pair[1]).as(name).isBetween(0.8, 1.2));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.3, 1})
    void expectedIndicatorsEqualAFineSumOverTheNormal(double power) {
        WelfareScale scale = new PowerScale(power, 2, 1);
        double mean = scale.forward(2.5);
        double[] fast = new double[4];
        double[] slow = new double[4];
        scale.at(LINE).add(mean, 0.2 * mean, 1, 1.5, fast, 0);
        for (double z = -8; z < 8; z += 1e-5) {
            WelfareScale.addKnown(
                    scale.back(mean + 0.2 * mean * z),
                    LINE,
                    1e-5 * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI),
                    1.5,
                    slow,
                    0);
        }
        assertThat(fast).containsExactly(slow, within(1e-5));
    }

    @Test
    void blocksAndThreadsChangeNothingAndSubgroupsAddUp() {
        PovertyMapper mapper =
                PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, LINE).withBootstrap(10);
        PovertyMap whole = map(population(1), mapper, 1200, 1);
        AreaEstimate area = whole.areas().of("poverty_gap").get(3);
        assertThat(map(population(1), mapper.with(Execution.standard().withThreads(1)), 50, 1)
                        .areas()
                        .of("poverty_gap")
                        .get(3)
                        .mse()
                        .orElseThrow())
                .isCloseTo(area.mse().orElseThrow(), withinPercentage(1e-8));
        Map<String, Double> bySex = whole.breakdowns().get("sex").of("poverty_gap").stream()
                .collect(Collectors.toMap(AreaEstimate::area, AreaEstimate::estimate));
        assertThat((bySex.get("3 / 0") + 2 * bySex.get("3 / 1")) / 3).isCloseTo(area.estimate(), within(1e-12));
    }

    @Test
    void theDataChooseTheirScaleAndEqualWeightsChangeNothing() {
        Table population = population(2);
        UnitData all = units(population, Formula.parse("income ~ x"));
        PovertyMapper mapper =
                PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, LINE).withBootstrap(0);
        Census census = Census.of(population, "area");
        assertThat(mapper.with(PovertyMapper.Transformation.BOX_COX)
                        .map(all, census, RandomStreams.of(1))
                        .fit()
                        .parameters()
                        .get("lambda"))
                .isLessThan(0.15);
        assertThat(mapper.with(PovertyMapper.Transformation.LOG_SHIFT)
                        .map(all, census, RandomStreams.of(1))
                        .fit()
                        .parameters()
                        .get("shift"))
                .isCloseTo(0, within(0.4));
        UnitData few = units(survey(population), LOG);
        assertThat(mapper.map(
                                few.withSurveyWeights(Vectors.of(few.units().size(), i -> 7)),
                                census,
                                RandomStreams.of(1))
                        .areas()
                        .of("mean")
                        .get(5)
                        .estimate())
                .isCloseTo(
                        mapper.map(few, census, RandomStreams.of(1))
                                .areas()
                                .of("mean")
                                .get(5)
                                .estimate(),
                        within(1e-9));
        assertThatThrownBy(() -> mapper.map(
                        few, Census.of(population.select(Vectors.indices(200)), "area"), RandomStreams.of(1)))
                .hasMessageContaining("which the census lacks");
    }

    @Test
    void theOrderOfTheCensusChangesNothing() {
        Table population = population(3);
        List<Integer> rows = new ArrayList<>(IntStream.range(0, 1200).boxed().toList());
        Collections.shuffle(rows, new Random(1));
        // With sex alone as the covariate, every unit has nineteen copies.
        UnitData survey = units(survey(population), Formula.parse("log(income) ~ sex"));
        List<double[]> results = Stream.of(
                        population,
                        population.select(rows.stream().mapToInt(row -> row).toArray()))
                .map(census -> PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, LINE)
                        .withBootstrap(4)
                        .withSimulations(2)
                        .withInequality(new double[] {0.5}, 15)
                        .map(survey, Census.of(census, "area"), RandomStreams.of(1))
                        .areas()
                        .indicators()
                        .values()
                        .stream()
                        .flatMap(List::stream)
                        .flatMapToDouble(area ->
                                DoubleStream.of(area.estimate(), area.mse().orElseThrow()))
                        .toArray())
                .toList();
        assertThat(results.get(0)).hasSize(6 * 30 * 2).containsExactly(results.get(1), within(1e-11));
    }

    /** ELL's variance of a mean of N like units in a new area is about σ²_u + σ²_e/N; shared errors would make it σ²_u + σ²_e. */
    @Test
    void copiesOfAUnitHaveIndependentErrors() {
        Table population = population(4);
        Table census = Table.ofRows("census", 2030)
                .with("area", IntStream.range(0, 2030).map(i -> Math.min(i, 30)).toArray());
        PovertyMap map = PovertyMapper.of(PovertyMapper.Method.ELL, LINE)
                .withSimulations(1000)
                .withNormalErrors()
                .withoutMending()
                .map(units(population, Formula.parse("income ~ 1")), Census.of(census, "area"), RandomStreams.of(1));
        double shared = map.fit().parameters().get("area_variance")
                + Vectors.square(map.fit().standardErrors().get("(Intercept)"));
        double own = map.fit().parameters().get("unit_variance");
        assertThat(map.areas().of("mean").get(30).mse().orElseThrow())
                .isCloseTo(shared + own / 2000, withinPercentage(15));
        assertThat(map.areas().of("mean").get(0).mse().orElseThrow()).isCloseTo(shared + own, withinPercentage(15));
    }

    @Test
    void aLinkedUnitThatTheCensusRepeatsOrLacksIsRefused() {
        PovertyMapper mapper = PovertyMapper.of(PovertyMapper.Method.EB, LINE).withBootstrap(0);
        Table population = population(5);
        Table survey = survey(population);
        for (int replacement : new int[] {80, 119}) {
            Table census = population.select(
                    IntStream.range(0, 1200).map(i -> i == 81 ? replacement : i).toArray());
            assertThatThrownBy(() -> mapper.withLinks(survey.column("id").identifiers())
                            .map(units(survey, LOG), Census.of(census, "area").withLinks("id"), RandomStreams.of(1)))
                    .hasMessageContaining(replacement == 80 ? "'80' more than once" : "lacks the surveyed unit '81'");
        }
    }

    /** Most of the inequality comes from the covariate, so most of the error comes from keeping only some units. */
    @Test
    @Tag("simulation")
    void theGinisMseHoldsTheNoiseOfSubsampling() {
        Random random = new Random(1);
        double[] x = Vectors.of(100_000, i -> random.nextGaussian());
        double[] income = Vectors.of(x.length, i -> Math.exp(0.6 * x[i] + 0.1 * random.nextGaussian()));
        Table census = Table.ofRows("census", x.length)
                .with("area", IntStream.range(0, x.length).map(i -> i % 200).toArray())
                .with("x", x)
                .with("income", income);
        List<AreaEstimate> ginis = PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, 1)
                .withBootstrap(20)
                .withSimulations(10)
                .withInequality(new double[0], 100)
                .map(units(census.select(Vectors.indices(2000)), LOG), Census.of(census, "area"), RandomStreams.of(1))
                .areas()
                .of("gini");
        double truly = Vectors.sum(
                200,
                d -> Vectors.square(ginis.get(d).estimate()
                        - SurveyDesign.of(Vectors.of(500, k -> 1), List.of(Stage.ofUnits(500)))
                                .observe(Vectors.of(500, k -> income[200 * k + d]))
                                .estimate(Statistic.gini())
                                .value()));
        assertThat(Vectors.sum(200, d -> ginis.get(d).mse().orElseThrow()) / truly)
                .isBetween(0.75, 1.3);
    }

    @Test
    void eachMethodHasItsOwnDefaults() {
        Table population = population(6);
        for (PovertyMapper.Method method : PovertyMapper.Method.values()) {
            boolean ell = method == PovertyMapper.Method.ELL;
            PovertyMapper mapper = PovertyMapper.of(method, LINE);
            assertThat(mapper.simulations()).isEqualTo(ell ? 200 : 50);
            assertThat(mapper.resamplesErrors()).isEqualTo(ell);
            PovertyMapper normal = mapper.withNormalErrors().withBootstrap(200);
            PovertyMapper resampled = mapper.withResampledErrors().withBootstrap(200);
            assertThat(map(population, mapper, 1200, 1).areas())
                    .isEqualTo(
                            map(population, ell ? resampled : normal, 1200, 1).areas())
                    .isNotEqualTo(
                            map(population, ell ? normal : resampled, 1200, 1).areas());
        }
    }

    @Test
    void linksAndQuantilesHaveDefaults() {
        Table population = population(6);
        PovertyMap map = PovertyMapper.of(PovertyMapper.Method.EB, LINE)
                .withBootstrap(0)
                .withInequality()
                .withLinks(survey(population).column("id").identifiers())
                .map(units(survey(population), LOG), Census.of(population, "area"), RandomStreams.of(1));
        assertThat(map.areas().indicators())
                .containsKeys("gini", "quantile_10", "quantile_25", "quantile_50", "quantile_75", "quantile_90");
    }

    @Test
    void repeatedKeysAreRefusedByName() {
        Table population = population(5);
        UnitData survey = units(survey(population), LOG);
        PovertyMapper mapper = PovertyMapper.of(PovertyMapper.Method.EB, LINE).withBootstrap(0);
        List<String> ids = new ArrayList<>(survey(population).column("id").identifiers());
        Map.of("80", "'80' in both row 2 and row 3", "", "no link value in row 3")
                .forEach((id, message) -> {
                    ids.set(2, id);
                    assertThatThrownBy(() -> mapper.withLinks(ids)
                                    .map(survey, Census.of(population, "area"), RandomStreams.of(1)))
                            .isInstanceOf(InputException.class)
                            .hasMessageContainingAll(message, "its own identifier");
                });
        assertThatThrownBy(() -> mapper.withInequality(new double[] {0.500001, 0.500002}, 10))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("both be named quantile_50");
        List<String> labels = new ArrayList<>(Synthetic.AREAS.labels());
        labels.add(labels.get(0));
        assertThatThrownBy(() -> NestedError.create()
                        .estimate(
                                UnitData.of(Synthetic.TABLE, Synthetic.AREAS, Formula.parse("y ~ x")),
                                Table.ofRows("means", 16).with("x", new double[16]),
                                labels,
                                Optional.empty(),
                                RandomStreams.of(1)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("'" + labels.get(0) + "' is listed more than once");
    }
}
