package org.quadrat.design.stratification;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.prediction.Predictions;

class OspatsTest {
    /** Towns of very different sizes, in empty country. */
    private static Predictions towns(int size, long seed, double errorScale) {
        Random random = new Random(seed);
        double[] x = new double[size];
        double[] y = new double[size];
        for (int i = 0; i < size; i++) {
            int town = (int) (12 * Math.pow(random.nextDouble(), 2));
            double radius = town == 11 ? 4000 : 100 + 30 * town;
            x[i] = 4e6 + 9000 * Math.sin(5.0 * town) + radius * random.nextGaussian();
            y[i] = 9000 * Math.cos(3.0 * town) + radius * random.nextGaussian();
        }
        return Predictions.of(
                Locations.planar(x, y),
                Vectors.of(size, i -> 1e9 + Math.sin(x[i] / 700) + random.nextGaussian() / 2),
                Vectors.of(size, i -> errorScale * random.nextDouble()));
    }

    /** D_ij straight from its definition. */
    private static double[][] distances(Predictions map, boolean mean, double range, double r2) {
        double[] z = map.means();
        double[] v = map.variances();
        Locations at = map.locations();
        return IntStream.range(0, z.length)
                .mapToObj(i -> Vectors.of(z.length, j -> {
                    double correlation = Math.exp(-3 * Math.hypot(at.x(i) - at.x(j), at.y(i) - at.y(j)) / range);
                    return i == j
                            ? 0
                            : Vectors.square(z[i] - z[j]) / r2
                                    + v[i]
                                    + v[j]
                                    - 2 * correlation * (mean ? (v[i] + v[j]) / 2 : Math.sqrt(v[i] * v[j]));
                }))
                .toArray(double[][]::new);
    }

    private static double[] pairSums(double[][] distances, IntUnaryOperator stratumOf, int strata) {
        double[] sums = new double[strata];
        for (int i = 0; i < distances.length; i++) {
            for (int j = 0; j < i; j++) {
                sums[stratumOf.applyAsInt(i)] +=
                        stratumOf.applyAsInt(i) == stratumOf.applyAsInt(j) ? distances[i][j] : 0;
            }
        }
        return sums;
    }

    private static double objective(double[] pairSums, int size) {
        return Arrays.stream(pairSums).map(Math::sqrt).sum() / size;
    }

    private static void assertLocallyOptimal(Predictions map, boolean mean, int strata) {
        double[][] distances = distances(map, mean, 3000, 0.6);
        Stratification result = Ospats.withStrata(strata)
                .withStarts(4)
                .stratify(
                        GeneralisedDistance.of(map, mean ? ErrorCovariance.mean(3000) : ErrorCovariance.product(3000))
                                .withR2(0.6),
                        RandomStreams.of(1));
        Groups groups = result.groups();
        double[] sums = pairSums(distances, groups::groupOf, strata);
        double objective = objective(sums, map.size());
        assertThat(groups.count()).isEqualTo(strata);
        assertThat(result.objective()).isCloseTo(objective, within(1e-9 * objective + 1e-12));
        for (int unit = 0; unit < map.size(); unit++) {
            int from = groups.groupOf(unit);
            double[] row = distances[unit];
            double[] toStratum = Vectors.of(
                    strata,
                    h -> Arrays.stream(groups.members(h))
                            .mapToDouble(j -> row[j])
                            .sum());
            for (int to = 0; to < strata && groups.size(from) > 1; to++) {
                double[] moved = sums.clone();
                moved[from] = Math.max(0, moved[from] - toStratum[from]);
                moved[to] += toStratum[to];
                assertThat(objective(moved, map.size())).isGreaterThanOrEqualTo(objective * (1 - 1e-7));
            }
        }
    }

    @Property(seed = "4", tries = 40)
    void noSingleMoveImprovesASmallFrame(
            @ForAll @IntRange(min = 6, max = 150) int size,
            @ForAll @IntRange(min = 1, max = 6) int strata,
            @ForAll boolean mean,
            @ForAll long seed) {
        assertLocallyOptimal(towns(size, seed, seed % 2 == 0 ? 0.3 : 8), mean, strata);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noSingleMoveImprovesAFrameThatWasSearchedThroughCells(boolean mean) {
        assertLocallyOptimal(towns(2200, 5, 3), mean, 7);
    }

    @Property(seed = "5", tries = 20)
    void findsTheBestOfAllPartitionsOfATinyFrame(@ForAll long seed) {
        Predictions map = towns(8, seed, 2);
        double[][] distances = distances(map, false, 3000, 1);
        double best = IntStream.range(0, 6561)
                .mapToDouble(code -> objective(pairSums(distances, unit -> code / (int) Math.pow(3, unit) % 3, 3), 8))
                .min()
                .orElseThrow();
        assertThat(Ospats.withStrata(3)
                        .stratify(GeneralisedDistance.of(map, ErrorCovariance.product(3000)), RandomStreams.of(seed))
                        .objective())
                .isCloseTo(best, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(doubles = {300, 3000, 30_000})
    @Tag("simulation")
    void cellsStayWithinAHundredthOfAPerCentOfExactSums(double range) {
        GeneralisedDistance exact = GeneralisedDistance.of(towns(25_000, 6, 3), ErrorCovariance.product(range));
        Stratification approximate =
                Ospats.withStrata(8).withStarts(4).stratify(exact.withExactLimit(0), RandomStreams.of(1));
        assertThat(approximate.objective())
                .isCloseTo(exact.evaluate(approximate.groups()).objective(), withinPercentage(0.01));
        assertThat(approximate.notices().toString()).contains("cells");
    }

    @Test
    void ospatsBeatsBothBaselinesAndIgnoresTheNumberOfThreads() {
        GeneralisedDistance distance = GeneralisedDistance.of(towns(3000, 7, 2), ErrorCovariance.product(5000));
        IntFunction<Stratification> ospats = threads -> Ospats.withStrata(6)
                .with(Execution.standard().withThreads(threads))
                .stratify(distance, RandomStreams.of(3));
        Stratification best = ospats.apply(2);
        assertThat(ospats.apply(1).groups().rowLabels()).isEqualTo(best.groups().rowLabels());
        assertThat(best.summaries().stream()
                        .map(stratum -> stratum.mean().orElseThrow())
                        .toList())
                .isSorted();
        for (Stratifier baseline : List.of(CumulativeRootFrequency.withStrata(6), GeographicKMeans.withStrata(6))) {
            assertThat(baseline.stratify(distance, RandomStreams.of(3)).objective())
                    .isGreaterThan(best.objective());
        }
    }

    /** For the density 2x the cumulative root is x^1.5, so the cut for two strata is 0.5^(2/3) and leaves 39.7% below. */
    @Test
    void cumulativeRootFrequencyCutsWhereTheoryHasIt() {
        double[] none = new double[10_000];
        Predictions map =
                Predictions.of(Locations.planar(none, none), Vectors.of(10_000, i -> Math.sqrt(i / 10_000.0)), none);
        assertThat(CumulativeRootFrequency.withStrata(2)
                        .stratify(map, RandomStreams.of(1))
                        .groups()
                        .size(0))
                .isCloseTo(3969, within(15));
    }

    @Test
    void identicalUnitsStillFillEveryStratum() {
        double[] same = new double[40];
        Predictions map = Predictions.of(Locations.planar(same, same), same, same);
        for (Stratifier method : List.of(Ospats.withStrata(4), GeographicKMeans.withStrata(4))) {
            Stratification result =
                    method.stratify(GeneralisedDistance.of(map, ErrorCovariance.product(10)), RandomStreams.of(1));
            assertThat(result.groups().count()).isEqualTo(4);
            assertThat(result.objective()).isZero();
        }
    }
}
