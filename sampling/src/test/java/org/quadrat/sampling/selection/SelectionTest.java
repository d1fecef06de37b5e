package org.quadrat.sampling.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Spread;

class SelectionTest {
    private static final int SIZE = 77;
    private static final Groups STRATA = Groups.of(SIZE, unit -> unit < 3 ? "whole" : unit % 3 == 0 ? "00" : "0");
    private static final Map<String, Integer> COUNTS = Map.of("whole", 3, "00", 7, "0", 10);
    private static final double[] SIZES = Vectors.of(SIZE, unit -> unit == 10 ? 500 : unit == 11 ? 45 : 1 + unit % 7);
    private static final Locations GRID =
            Locations.planar(Vectors.of(SIZE, unit -> unit % 11), Vectors.of(SIZE, unit -> Math.floorDiv(unit, 11)));

    static Stream<Selection> selections() {
        return Stream.of(Selection.simpleRandom(), Selection.systematic(), Selection.pivotal(Spread.over(GRID)))
                .flatMap(each -> Stream.of(each, each.proportionalTo(SIZES)));
    }

    @ParameterizedTest
    @MethodSource("selections")
    void unitsAreChosenWithTheirStatedProbabilities(Selection selection) {
        Scheme scheme = selection.scheme(STRATA, COUNTS);
        Frequencies.assertMatchStatedProbabilities(SIZE, 20_000, random -> {
            Sample sample = scheme.draw(random);
            assertThat(sample.size()).isEqualTo(20);
            return sample;
        });
    }

    /** 100 is capped first; only then does 40 pass 1 too. */
    @Test
    void probabilitiesAreCappedRepeatedly() {
        assertThat(InclusionProbabilities.proportionalTo(new double[] {10, 100, 5, 40, 5}, 3))
                .containsExactly(0.5, 1, 0.25, 1, 0.25);
    }

    @Test
    @Tag("simulation")
    void estimatedVariancesAreRight() {
        double[] values = Vectors.of(SIZE, unit -> SIZES[unit] * (2 + Math.sin(unit * 1.7)));
        assertThat(Frequencies.varianceRatio(
                        Vectors.of(SIZE, Math::sin),
                        10_000,
                        Selection.simpleRandom().scheme(STRATA, COUNTS)::draw))
                .isCloseTo(1, within(0.05));
        assertThat(Frequencies.varianceRatio(
                        values,
                        10_000,
                        Selection.simpleRandom().proportionalTo(SIZES).scheme(STRATA, COUNTS)::draw))
                .isCloseTo(1, within(0.07));
    }

    @Test
    void spreadingPaysOnASmoothSurfaceAndItsVarianceIsNotTooSmall() {
        Random random = new Random(4);
        Locations places = Locations.planar(
                random.doubles(1500).toArray(), random.doubles(1500).toArray());
        double[] values = Vectors.of(1500, i -> Math.sin(4 * places.x(i)) + places.y(i) + 0.3 * random.nextGaussian());
        Scheme pivotal = Selection.pivotal(Spread.over(places)).scheme(1500, 100);
        assertThat(Frequencies.varianceRatio(values, 1000, pivotal::draw)).isBetween(0.9, 1.3);
        assertThat(pivotal.draw(RandomStreams.of(1))
                        .observeFrame(values)
                        .mean()
                        .designEffect()
                        .orElseThrow())
                .isLessThan(0.5);
    }

    @Test
    void anAllocationJoinsByLabel() {
        assertThatThrownBy(() -> Selection.simpleRandom().scheme(STRATA, Map.of("whole", 3, "0", 10)))
                .hasMessageContainingAll("'00'", "zeros");
        assertThatThrownBy(() -> Selection.simpleRandom().scheme(STRATA, Map.of("whole", 4, "0", 10, "00", 2)))
                .hasMessageContainingAll("4 units", "the 3");
    }

    @Test
    void aSchemeGivesTheSameSampleHoweverOftenItHasBeenDrawn() {
        Scheme scheme = Selection.pivotal(Spread.over(GRID)).scheme(SIZE, 9);
        int[] first = scheme.draw(RandomStreams.of(1)).units();
        assertThat(IntStream.range(0, 5)
                        .mapToObj(again -> scheme.draw(RandomStreams.of(1)).units()))
                .allMatch(units -> Arrays.equals(units, first));
    }
}
