package org.quadrat.sampling.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Auxiliaries;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Spread;

class BalancedSelectionTest {
    private static final int SIZE = 300;
    private static final UniformRandomProvider RANDOM = RandomStreams.of(5).generator();
    private static final double[] EAST = RANDOM.doubles(SIZE).toArray();
    private static final double[] NORTH = RANDOM.doubles(SIZE).toArray();
    private static final double[] X =
            RANDOM.doubles(SIZE).map(u -> Math.exp(3 * u)).toArray();
    private static final double[] ONES = Vectors.of(SIZE, i -> 1);
    private static final double[] Y = Vectors.of(SIZE, i -> 5 + 2 * X[i] + Math.sqrt(X[i]) * RANDOM.nextDouble(-2, 2));
    private static final Auxiliaries KNOWN =
            Auxiliaries.none(SIZE).with("units", ONES).with("x", X);

    private static Scheme scheme(boolean spread) {
        return Selection.balanced(
                        List.of(X, ONES),
                        Optional.of(Spread.over(Locations.planar(EAST, NORTH))).filter(any -> spread))
                .proportionalTo(Vectors.of(SIZE, i -> i == 0 ? 1000 : Math.sqrt(X[i])))
                .scheme(Groups.of(SIZE, i -> i % 3 == 0 ? "a" : "b"), Map.of("a", 15, "b", 25));
    }

    /** The squared standardised frequencies have the mean 1, and none is far out. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void unitsAreDrawnAsOftenAsTheirProbabilitiesSay(boolean spread) {
        int draws = 4000;
        Scheme scheme = scheme(spread);
        double[] counts = new double[SIZE];
        double[] stated = new double[SIZE];
        for (int r = 0; r < draws; r++) {
            Sample sample = scheme.draw(RandomStreams.of(r));
            assertThat(sample.design().strata().size(0)).isEqualTo(15);
            int[] units = sample.units();
            double[] probabilities = sample.inclusionProbabilities();
            for (int k = 0; k < units.length; k++) {
                counts[units[k]]++;
                stated[units[k]] = probabilities[k];
            }
        }
        assertThat(counts[0]).isEqualTo(draws);
        double[] squares = Vectors.of(
                SIZE - 1,
                k -> Vectors.square(counts[k + 1] - draws * stated[k + 1])
                        / (draws * stated[k + 1] * (1 - stated[k + 1])));
        assertThat(Vectors.mean(squares)).isBetween(0.75, 1.25);
        assertThat(Vectors.max(squares)).isLessThan(4.2 * 4.2);
    }

    @Property(seed = "3", tries = 200)
    void theSizeIsExactWhateverTheVariables(
            @ForAll @IntRange(min = 1, max = 40) int n, @ForAll @IntRange(max = 6) int variables, @ForAll long seed) {
        UniformRandomProvider random = RandomStreams.of(seed).generator();
        // Constant, repeated, mostly zero and enormous variables are all among these.
        List<double[]> values = IntStream.range(0, variables)
                .mapToObj(k ->
                        Vectors.of(40, i -> k % 3 == 0 ? 1 : random.nextInt(2) * Math.exp(random.nextDouble(25))))
                .toList();
        Sample sample = Selection.balanced(values, Optional.empty())
                .proportionalTo(Vectors.of(40, i -> Math.exp(random.nextDouble(8))))
                .scheme(40, n)
                .draw(RandomStreams.of(seed));
        assertThat(sample.units()).hasSize(n).doesNotHaveDuplicates();
    }

    @Test
    void theCubeMethodBalancesWithoutAnyCalibration() {
        ToDoubleFunction<Selection> error = selection -> {
            Scheme scheme = selection.scheme(SIZE, 60);
            return Vectors.variance(Vectors.of(
                    300,
                    r -> Vectors.sum(
                            Vectors.select(X, scheme.draw(RandomStreams.of(r)).units()))));
        };
        assertThat(error.applyAsDouble(Selection.balanced(List.of(X), Optional.empty())))
                .isLessThan(0.05 * error.applyAsDouble(Selection.simpleRandom()));
    }

    @Test
    void calibrationReproducesTheTotalsAndLeavesCertainUnitsAlone() {
        Sample sample = scheme(true).draw(RandomStreams.of(1)).calibrated(KNOWN);
        Estimate total = sample.observeFrame(X).total();
        assertThat(total.value()).isCloseTo(Vectors.sum(X), withinPercentage(1e-7));
        assertThat(total.standardError()).isLessThan(1e-8 * total.value());
        assertThat(sample.design().weights()[0]).isEqualTo(1);
    }

    @Test
    void aTotalThatCannotBeMetIsGivenUpWithAWarning() {
        Sample sample = Selection.simpleRandom().scheme(SIZE, 10).draw(RandomStreams.of(1));
        int missed = IntStream.range(0, SIZE)
                .filter(unit -> Arrays.binarySearch(sample.units(), unit) < 0)
                .findFirst()
                .orElseThrow();
        Sample calibrated = sample.calibrated(Auxiliaries.none(SIZE)
                .with("units", ONES)
                .with("rare", Vectors.of(SIZE, i -> i == missed ? 1 : 0)));
        assertThat(calibrated.notices().toString()).contains("'rare'");
        assertThat(calibrated.observeFrame(Y).mean().standardError())
                .isCloseTo(sample.observeFrame(Y).mean().standardError(), withinPercentage(1e-8));
    }

    @ParameterizedTest
    @CsvSource({"false, 1", "true, 1", "true, 0.75"})
    @Tag("simulation")
    void intervalsCoverAndStatedErrorsAreTrue(boolean spread, double responseRate) {
        Scheme scheme = scheme(spread);
        double truth = Vectors.mean(Y);
        List<Estimate> estimates = IntStream.range(0, 1500)
                .mapToObj(r -> {
                    Sample sample = scheme.draw(RandomStreams.of(r)).calibrated(KNOWN);
                    UniformRandomProvider random =
                            RandomStreams.of(r).stream("response").generator();
                    int[] respondents = IntStream.range(0, sample.size())
                            .filter(k -> k == 0 || random.nextDouble() < responseRate)
                            .toArray();
                    return sample.design()
                            .withRespondents(respondents, Groups.single(sample.size()))
                            .rebalanced()
                            .observe(Vectors.select(Y, Vectors.select(sample.units(), respondents)))
                            .mean();
                })
                .toList();
        double mse = estimates.stream()
                .mapToDouble(each -> Vectors.square(each.value() - truth))
                .average()
                .orElseThrow();
        assertThat(Math.sqrt(estimates.stream()
                                .mapToDouble(Estimate::variance)
                                .average()
                                .orElseThrow()
                        / mse))
                .isBetween(0.92, 1.12);
        assertThat(estimates.stream()
                                .filter(each -> each.lower() <= truth && truth <= each.upper())
                                .count()
                        / 1500.0)
                .isBetween(0.93, 0.975);
    }
}
