package org.quadrat.sampling.weighting;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.WeightedDistribution;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.PovertyThreshold;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.analysis.SurveyRegression;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.Statistic;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.fieldwork.SampleDescription;

/**
 * The coverage of 95% intervals in repeated samples of the Lucas County houses. Blocks are drawn with replacement within
 * four zones, and 8 houses in each. With 2,000 samples, a coverage has a standard error of half a point.
 */
@Tag("simulation")
class CoverageSimulationTest {
    private static final int SAMPLES = 2000;
    private static final int TAKE = 8;
    private static final int ZONES = 4;
    private static final Table HOUSES = Tables.read(Path.of("../examples/lucas/population.csv"));
    private static final int SIZE = HOUSES.rowCount();
    private static final double[] PRICE = HOUSES.numbers("price");
    private static final double[] AREA = HOUSES.numbers("area");
    private static final double[] YEAR = HOUSES.numbers("year_built");
    private static final Groups BLOCKS = HOUSES.groups("block");
    private static final int[][] MEMBERS =
            IntStream.range(0, BLOCKS.count()).mapToObj(BLOCKS::members).toArray(int[][]::new);
    private static final int[][] ZONE = IntStream.range(0, ZONES)
            .mapToObj(zone -> IntStream.range(0, SIZE)
                    .filter(house -> BLOCKS.groupOf(house) % ZONES == zone)
                    .toArray())
            .toArray(int[][]::new);
    private static final DesignColumns COLUMNS =
            DesignColumns.weightedBy("weight").withStrata("zone").withClusters(List.of("draw"));

    /** The next round's prices have risen by 5%, give or take a house's own change and its block's. */
    private static final double[] LATER = later();

    private static double[] later() {
        Random random = new Random(1);
        double[] ofBlock = Vectors.of(BLOCKS.count(), block -> 0.05 * random.nextGaussian());
        return Vectors.of(
                SIZE,
                house -> PRICE[house] * Math.exp(0.05 + ofBlock[BLOCKS.groupOf(house)] + 0.1 * random.nextGaussian()));
    }

    /** Draws so many blocks in each zone in proportion to their size. The houses come block by block, zones in turn. */
    private static int[] draw(int blocksEach, Random random) {
        return IntStream.range(0, ZONES * blocksEach)
                .flatMap(k -> {
                    int[] block = MEMBERS[BLOCKS.groupOf(ZONE[k % ZONES][random.nextInt(ZONE[k % ZONES].length)])];
                    return random.ints(TAKE, 0, block.length).map(member -> block[member]);
                })
                .toArray();
    }

    /** @param firstDraw the label of the first block, so that two rounds can share labels */
    private static Table table(int[] houses, int firstDraw, double[] price) {
        int n = houses.length;
        return Table.ofRows("sample", n)
                .with(
                        "zone",
                        IntStream.range(0, n).map(row -> row / TAKE % ZONES).toArray())
                .with(
                        "draw",
                        IntStream.range(0, n).map(row -> firstDraw + row / TAKE).toArray())
                .with("weight", Vectors.of(n, row -> (double) ZONE[row / TAKE % ZONES].length * ZONES / n))
                .with("price", Vectors.select(price, houses))
                .with("area", Vectors.select(AREA, houses))
                .with(
                        "built",
                        Arrays.stream(houses)
                                .mapToObj(CoverageSimulationTest::built)
                                .toList());
    }

    private static String built(int house) {
        return YEAR[house] < 1950 ? "old" : "new";
    }

    private static boolean gone(int house) {
        return house % (YEAR[house] < 1930 ? 4 : 20) == 0;
    }

    private static int persons(int house) {
        return 1 + house % 2 + (int) Math.min(3, AREA[house] / 900);
    }

    private static void assertCovers(String what, double truth, Function<Random, double[]> interval) {
        Random random = new Random(17);
        double coverage = IntStream.range(0, SAMPLES)
                        .mapToObj(r -> interval.apply(random))
                        .filter(limits -> limits[0] <= truth && truth <= limits[1])
                        .count()
                / (double) SAMPLES;
        System.out.println("Coverage of " + what + ": " + coverage);
        assertThat(coverage).as(what).isBetween(0.93, 0.97);
    }

    private static double[] limits(SurveyEstimator estimator, Table sample, SampleDescription design) {
        Estimate only = estimator.estimate(sample, design).cells().get(0).estimate();
        return new double[] {only.lower(), only.upper()};
    }

    private static double[] limits(Table table) {
        return new double[] {table.numbers("lower")[0], table.numbers("upper")[0]};
    }

    @Test
    void changeWhenBlocksRotate() {
        IntStream.of(0, 5, 10).parallel().forEach(CoverageSimulationTest::changeWhenSoManyOfFifteenRotate);
    }

    private static void changeWhenSoManyOfFifteenRotate(int rotating) {
        int n = 15 * ZONES * TAKE;
        int moved = rotating * ZONES;
        assertCovers("change, " + rotating + " rotating", Vectors.mean(LATER) - Vectors.mean(PRICE), random -> {
            int[] houses = draw(15 + rotating, random);
            return limits(SurveyEstimator.of(Measure.mean("price"))
                    .since(table(Arrays.copyOf(houses, n), 0, PRICE), COLUMNS)
                    .estimate(table(Arrays.copyOfRange(houses, moved * TAKE, houses.length), moved, LATER), COLUMNS)
                    .changes()
                    .orElseThrow());
        });
    }

    /** Two stages without replacement, from a third of the blocks. They stay, and a third of their houses are replaced. */
    @Test
    void changeWhenHouseholdsRotateWithinClusters() {
        int[] large = IntStream.range(0, MEMBERS.length)
                .filter(block -> MEMBERS[block].length >= 8)
                .toArray();
        int[] population = Arrays.stream(large)
                .flatMap(block -> Arrays.stream(MEMBERS[block]))
                .toArray();
        DesignColumns design = DesignColumns.weightedBy("weight")
                .withClusters(List.of("block"))
                .withPopulationSizes(List.of("blocks", "houses"));
        double truth =
                Vectors.mean(Vectors.select(LATER, population)) - Vectors.mean(Vectors.select(PRICE, population));
        assertCovers("change, households rotating", truth, random -> {
            int[] blocks = random.ints(0, large.length)
                    .distinct()
                    .limit(80)
                    .map(k -> large[k])
                    .toArray();
            int[][] chosen = Arrays.stream(blocks)
                    .mapToObj(block -> random.ints(0, MEMBERS[block].length)
                            .distinct()
                            .limit(8)
                            .map(k -> MEMBERS[block][k])
                            .toArray())
                    .toArray(int[][]::new);
            BiFunction<Integer, double[], Table> round = (first, price) -> Table.ofRows("round", 480)
                    .with("block", Vectors.of(480, row -> blocks[row / 6]))
                    .with("blocks", Vectors.of(480, row -> large.length))
                    .with("houses", Vectors.of(480, row -> MEMBERS[blocks[row / 6]].length))
                    .with("weight", Vectors.of(480, row -> large.length / 480.0 * MEMBERS[blocks[row / 6]].length))
                    .with("price", Vectors.of(480, row -> price[chosen[row / 6][first + row % 6]]));
            return limits(SurveyEstimator.of(Measure.mean("price"))
                    .since(round.apply(0, PRICE), design)
                    .estimate(round.apply(2, LATER), design)
                    .changes()
                    .orElseThrow());
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void relativePoverty(boolean clustered) {
        double line = 0.6 * new WeightedDistribution(LATER, Vectors.of(SIZE, house -> 1)).quantile(0.5);
        SurveyEstimator estimator = SurveyEstimator.of(Measure.povertyRate("price", PovertyThreshold.ofMedian(0.6)));
        assertCovers(
                "relative poverty, clustered " + clustered,
                Arrays.stream(LATER).filter(price -> price < line).count() / (double) SIZE,
                random -> clustered
                        ? limits(estimator, table(draw(30, random), 0, LATER), COLUMNS)
                        : limits(
                                estimator,
                                Table.ofRows("sample", 600)
                                        .with("weight", Vectors.of(600, row -> SIZE / 600.0))
                                        .with(
                                                "price",
                                                Vectors.select(
                                                        LATER,
                                                        random.ints(600, 0, SIZE)
                                                                .toArray())),
                                DesignColumns.weightedBy("weight")));
    }

    @Test
    void quintileRatio() {
        double truth = SurveyDesign.of(Vectors.of(SIZE, house -> 1), List.of(Stage.ofUnits(SIZE)))
                .observe(LATER)
                .estimate(Statistic.quintileRatio())
                .value();
        assertCovers(
                "quintile ratio",
                truth,
                random -> limits(
                        SurveyEstimator.of(Measure.quintileRatio("price")),
                        table(draw(40, random), 0, LATER),
                        COLUMNS));
    }

    /** The steps of weighting. Each case takes its own step and those that it needs before it. */
    enum Step {
        ELIGIBILITY,
        UNKNOWN,
        CLASSES,
        PROPENSITY,
        TRIMMING,
        CALIBRATION,
        PERSONS
    }

    private static String status(Step step, int house, Random random) {
        double chance = switch (step) {
            case ELIGIBILITY, UNKNOWN -> 1;
            case PROPENSITY, TRIMMING -> 1 / (1 + Math.exp(-1 + 1.5 * Math.log(AREA[house] / 1400)));
            default -> built(house).equals("old") ? 0.85 : 0.6;
        };
        if (step != Step.ELIGIBILITY && random.nextDouble() < 0.1) {
            return "unknown";
        }
        return gone(house) ? "ineligible" : random.nextDouble() < chance ? "respondent" : "nonrespondent";
    }

    private static double total(IntToDoubleFunction value) {
        return Vectors.sum(SIZE, house -> gone(house) ? 0 : value.applyAsDouble(house));
    }

    @Test
    void aTotalAfterEachStep() {
        Stream.of(Step.values()).parallel().forEach(CoverageSimulationTest::totalAfter);
    }

    private static void totalAfter(Step step) {
        Table totals = Table.ofRows("totals", 3)
                .with("variable", List.of("built", "built", step == Step.PERSONS ? "persons" : "area"))
                .with("level", List.of("old", "new", ""))
                .with("total", new double[] {
                    total(house -> built(house).equals("old") ? 1 : 0),
                    total(house -> built(house).equals("new") ? 1 : 0),
                    total(house -> step == Step.PERSONS ? persons(house) : AREA[house])
                });
        Weighter byClass = Weighter.standard().withStatus("status", Map.of()).with(ResponseClasses.inColumn("built"));
        Weighter weighter = switch (step) {
            case ELIGIBILITY, UNKNOWN, CLASSES -> byClass;
            case PROPENSITY -> byClass.withPropensity("log(area)");
            case TRIMMING -> byClass.withPropensity("log(area)").trimmedAt(2);
            case CALIBRATION, PERSONS -> byClass.calibratedTo(totals, Calibration.raking());
        };
        assertCovers(step.toString(), total(house -> PRICE[house]), random -> {
            int[] houses = draw(25, random);
            Table returns = table(houses, 0, PRICE)
                    .with("id", Vectors.indices(houses.length))
                    .with(
                            "status",
                            Arrays.stream(houses)
                                    .mapToObj(house -> status(step, house, random))
                                    .toList());
            int[] members = IntStream.range(0, houses.length)
                    .flatMap(row -> IntStream.range(0, persons(houses[row])).map(person -> row))
                    .toArray();
            WeightedRound round = (step == Step.PERSONS
                            ? weighter.withPersons(
                                    Table.ofRows("persons", members.length).with("id", members))
                            : weighter)
                    .weigh(returns, COLUMNS);
            return limits(SurveyEstimator.of(Measure.total("price")), round.toTable(), round.design());
        });
    }

    /** The share of samples in which a figure's interval holds the truth, or its test keeps a true hypothesis. */
    private static double shareOfSamples(int seed, Predicate<Table> holds) {
        return IntStream.range(0, SAMPLES)
                        .parallel()
                        .filter(k -> {
                            Random random = new Random(1_000_003L * seed + 7919L * k);
                            int[] houses = draw(25, random);
                            // Leaving out a different share of old and new houses makes the weights uneven.
                            Table sample = table(houses, 0, PRICE);
                            int[] kept = Vectors.where(
                                    houses.length, row -> YEAR[houses[row]] >= 1950 || random.nextInt(3) == 0);
                            Table thinned = sample.select(kept)
                                    .with("w", Vectors.of(kept.length, row -> YEAR[houses[kept[row]]] >= 1950 ? 1 : 3));
                            return holds.test(thinned.with(
                                    "noise", random.ints(kept.length, 0, 3).toArray()));
                        })
                        .count()
                / (double) SAMPLES;
    }

    @Test
    void testsSubpopulationsAndStandardisedMeansHoldUnderUnevenWeights() {
        DesignColumns design = DesignColumns.weightedBy("w").withStrata("zone").withClusters(List.of("draw"));
        IntToDoubleFunction meanOfAge = old -> IntStream.range(0, SIZE)
                .filter(house -> (YEAR[house] < 1950) == (old == 1))
                .mapToDouble(house -> PRICE[house])
                .average()
                .orElseThrow();
        double standardised = (meanOfAge.applyAsDouble(0) + meanOfAge.applyAsDouble(1)) / 2;
        double small = IntStream.range(0, SIZE)
                .filter(house -> AREA[house] < 1500)
                .mapToDouble(house -> PRICE[house])
                .average()
                .orElseThrow();
        SurveyEstimator price = SurveyEstimator.of(Measure.mean("price"));
        BiPredicate<SurveyEstimates, Double> covers =
                (table, truth) -> table.cells().get(0).estimate().lower() <= truth
                        && truth <= table.cells().get(0).estimate().upper();
        Predicate<Table> keeps = tests -> tests.numbers("p_value")[0] > 0.05;
        double[] rates = {
            shareOfSamples(1, sample -> covers.test(price.where("area < 1500").estimate(sample, design), small)),
            shareOfSamples(
                    2,
                    sample -> covers.test(
                            price.standardisedTo(Table.ofRows("standard", 2)
                                            .with("variable", List.of("built", "built"))
                                            .with("level", List.of("old", "new"))
                                            .with("total", new int[] {1, 1}))
                                    .estimate(sample, design),
                            standardised)),
            shareOfSamples(
                    3,
                    sample -> keeps.test(SurveyEstimator.of(Measure.mean("built"))
                            .by(List.of("noise"))
                            .withTests()
                            .estimate(sample, design)
                            .tests()
                            .orElseThrow())),
            shareOfSamples(
                    4,
                    sample -> keeps.test(price.by(List.of("noise"))
                            .withTests()
                            .estimate(sample, design)
                            .tests()
                            .orElseThrow())),
            shareOfSamples(
                    5,
                    sample -> keeps.test(SurveyRegression.of(Formula.parse("price ~ factor(noise) + log(area)"))
                            .with(SurveyRegression.Family.POISSON)
                            .fit(sample, design)
                            .terms()))
        };
        System.out.println("Under uneven weights: " + Arrays.toString(rates));
        assertThat(Arrays.stream(rates).boxed()).allMatch(rate -> rate > 0.925 && rate < 0.97);
    }
}
