package org.quadrat.smallarea.unitlevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.Check;
import org.quadrat.smallarea.ModelFit;

/** How often any check fires on a model that is exactly true, and whether the chance of being among the poorest fifth is one. */
@Tag("simulation")
class FalseAlarmsSimulationTest {
    private static final int IN_AREA = 72;
    private static final Formula LOG = Formula.parse("log(y) ~ x");

    private record World(Table census, UnitData survey, UnitData plain, double[] trueRates) {}

    /** Twelve units are expected in each area's sample. Uneven chances differ tenfold, within areas. */
    private static World world(int areas, boolean uneven, double line, long seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        int size = areas * IN_AREA;
        double[] effects = Vectors.of(areas, d -> 0.2 * random.nextGaussian());
        double[] x = Vectors.of(size, i -> random.nextGaussian());
        double[] logs = Vectors.of(size, i -> 0.3 * x[i] + effects[i / IN_AREA] + 0.5 * random.nextGaussian());
        double[] chances = Vectors.of(size, i -> uneven ? (random.nextBoolean() ? 10 : 1) / 33.0 : 1 / 6.0);
        Table census = Table.ofRows("census", size)
                .with("area", IntStream.range(0, size).map(i -> i / IN_AREA).toArray())
                .with("x", x)
                .with("z", logs)
                .with("y", Arrays.stream(logs).map(Math::exp).toArray());
        int[] drawn = Vectors.where(size, i -> random.nextDouble() < chances[i]);
        Function<Formula, UnitData> survey = formula -> {
            UnitData data = UnitData.of(census.select(drawn), "area", formula);
            return uneven ? data.withSurveyWeights(Vectors.of(drawn.length, k -> 1 / chances[drawn[k]])) : data;
        };
        return new World(
                census,
                survey.apply(LOG),
                survey.apply(Formula.parse("z ~ x")),
                Vectors.of(
                        areas,
                        d -> Vectors.sum(IN_AREA, k -> Math.exp(logs[d * IN_AREA + k]) < line ? 1 : 0) / IN_AREA));
    }

    private static PovertyMap map(World world, double line, int seed) {
        return PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, line)
                .withBootstrap(30)
                .withoutMending()
                .with(Execution.standard().withThreads(1))
                .map(world.survey, Census.of(world.census, "area"), RandomStreams.of(seed));
    }

    private static boolean fires(ModelFit fit, Map<String, Integer> fired) {
        fit.checks().stream().filter(Check::failed).forEach(check -> fired.merge(check.subject(), 1, Integer::sum));
        return fit.checks().stream().anyMatch(Check::failed);
    }

    /** The lines give poverty rates of about 6% and 25%. Each setting has 1 chance in 100 of passing the limit if the rate is 5%. */
    @ParameterizedTest
    @CsvSource({
        "40, false, 0.385, 200, 18",
        "40, true, 0.385, 200, 18",
        "40, true, 0.66, 200, 18",
        "120, true, 0.385, 100, 11",
        "400, false, 0.66, 40, 6",
        "400, true, 0.385, 40, 6"
    })
    void aTrueModelSeldomFailsACheck(int areas, boolean uneven, double line, int sets, int most) {
        Map<String, Integer> fired = new ConcurrentHashMap<>();
        long maps = IntStream.range(0, sets)
                .parallel()
                .filter(k -> fires(map(world(areas, uneven, line, k), line, k).fit(), fired))
                .count();
        long means = IntStream.range(0, sets)
                .parallel()
                .filter(k -> {
                    World world = world(areas, uneven, line, k);
                    Table known = world.census.meansBy("area", "x");
                    return fires(
                            NestedError.withBootstrap(30)
                                    .with(Execution.standard().withThreads(1))
                                    .estimate(
                                            world.plain,
                                            known,
                                            known.column("area").identifiers(),
                                            Optional.of(Vectors.filled(areas, IN_AREA)),
                                            RandomStreams.of(k))
                                    .fit(),
                            new HashMap<>());
                })
                .count();
        System.out.println(areas + " areas, uneven " + uneven + ", line " + line + ": of " + sets + ", " + maps
                + " maps and " + means + " models of means failed " + fired);
        assertThat(Math.max(maps, means)).isLessThanOrEqualTo(most);
    }

    @Test
    void theChanceOfBeingAmongThePoorestFifthIsCalibrated() {
        double[] stated = new double[4];
        double[] found = new double[4];
        int[] counts = new int[4];
        for (int k = 0; k < 40; k++) {
            World world = world(100, true, 0.6, k);
            double[] chances = map(world, 0.6, k).toTable().numbers("poorest_fifth");
            int[] order = Vectors.order(world.trueRates);
            for (int rank = 0; rank < order.length; rank++) {
                int band = Vectors.countBelow(new double[] {0.1, 0.3, 0.6}, chances[order[rank]]);
                stated[band] += chances[order[rank]];
                found[band] += rank >= 80 ? 1 : 0;
                counts[band]++;
            }
        }
        double[] gaps = Vectors.of(4, band -> (found[band] - stated[band]) / counts[band]);
        System.out.println(
                "Poorest fifth, found less stated: " + Arrays.toString(gaps) + " in " + Arrays.toString(counts));
        assertThat(gaps).containsExactly(new double[4], within(0.06));
    }
}
