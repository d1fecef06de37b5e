package org.quadrat.sampling.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;

@SuppressWarnings("deprecation")
class RotationTest {
    /** The first is a certainty; the next few are too small for six households, or for full groups. */
    private static final int[] SIZES = {150, 2, 6, 7, 11, 19, 30, 31, 44, 25, 36, 40, 33};

    private static final int[] CLUSTER_OF = IntStream.range(0, SIZES.length)
            .flatMap(c -> IntStream.range(0, SIZES[c]).map(k -> c))
            .toArray();
    private static final int UNITS = CLUSTER_OF.length;

    /** Cluster labels repeat between the two strata. */
    private static final ClusterFrame FRAME = ClusterFrame.of(
            Groups.of(UNITS, i -> CLUSTER_OF[i] < 9 ? "a" : "b"), Groups.of(UNITS, i -> "" + CLUSTER_OF[i] % 9));

    private static final Map<String, Integer> COUNTS = Map.of("a", 5, "b", 2);

    @ParameterizedTest
    @CsvSource({"SIZE, 0", "SIZE, 2", "EQUAL, 0", "EQUAL, 2"})
    @Tag("simulation")
    void householdsAreChosenWithTheirStatedProbabilities(ClusterSelection selection, int rotations) {
        Function<RandomStreams, Panel> panels = Rotation.HEIS.panels(FRAME, selection, COUNTS);
        Frequencies.assertMatchStatedProbabilities(
                UNITS,
                12_000,
                random -> Stream.iterate(panels.apply(random), Panel::next)
                        .skip(rotations)
                        .findFirst()
                        .orElseThrow()
                        .draw(FRAME, Integer::toString)
                        .sample());
    }

    @Test
    @Tag("simulation")
    void theEstimatedVarianceIsRightWithCertainAndSmallClusters() {
        double[] values = Vectors.of(UNITS, i -> 5 + Math.sin(CLUSTER_OF[i] * 2.1) + 2 * Math.sin(i * 0.77));
        assertThat(Frequencies.varianceRatio(
                        values, 8000, Rotation.HEIS.scheme(FRAME, ClusterSelection.EQUAL, COUNTS)::draw))
                .isCloseTo(1, within(0.07));
        assertThat(Frequencies.varianceRatio(
                        values, 8000, Rotation.HEIS.scheme(FRAME, ClusterSelection.SIZE, COUNTS)::draw))
                .isCloseTo(1, within(0.15));
    }

    @Property(seed = "7", tries = 60)
    void roundsOverlapAsStatedAndGroupsKeepTheirSubstitutes(
            @ForAll @IntRange(min = 1, max = 4) int groups,
            @ForAll @IntRange(min = 1, max = 3) int take,
            @ForAll @IntRange(max = 4) int spare,
            @ForAll long seed) {
        Rotation rotation = new Rotation(groups, take + spare, take);
        ClusterFrame frame = ClusterFrame.of(Groups.single(500), Groups.of(500, i -> "" + i % 10));
        Panel first =
                rotation.panels(frame, ClusterSelection.SIZE, Map.of("all", 4)).apply(RandomStreams.of(seed));
        List<Panel.Round> rounds = Stream.iterate(first, Panel::next)
                .limit(3)
                .map(panel -> panel.draw(frame, Integer::toString))
                .toList();
        List<Integer> original =
                Arrays.stream(rounds.get(0).sample().units()).boxed().toList();
        for (int later = 0; later < 3; later++) {
            Panel.Round round = rounds.get(later);
            assertThat(Arrays.stream(round.sample().units())
                            .filter(original::contains)
                            .count())
                    .isEqualTo(Math.round(rotation.overlap(later) * 4 * groups * take));
            assertThat(IntStream.concat(
                            Arrays.stream(round.sample().units()),
                            round.substitutes().stream().mapToInt(Panel.Substitute::unit)))
                    .hasSize(4 * groups * (take + spare))
                    .doesNotHaveDuplicates();
            assertThat(round.substitutes().stream()
                            .filter(each -> each.group() <= groups)
                            .toList())
                    .isSubsetOf(rounds.get(0).substitutes());
        }
    }

    @Test
    void inSmallClustersNoSubstituteIsAlsoSurveyed() {
        Panel panel = Rotation.HEIS
                .panels(FRAME, ClusterSelection.EQUAL, Map.of("a", 9, "b", 4))
                .apply(RandomStreams.of(1));
        for (int round = 0; round < 30; round++, panel = panel.next()) {
            Panel.Round drawn = panel.draw(FRAME, Integer::toString);
            assertThat(IntStream.concat(
                            Arrays.stream(drawn.sample().units()),
                            drawn.substitutes().stream().mapToInt(Panel.Substitute::unit)))
                    .doesNotHaveDuplicates()
                    .hasSize(
                            Arrays.stream(SIZES).map(size -> Math.min(size, 18)).sum());
        }
    }

    @Test
    void madeClustersAreEvenAndCompact() {
        Locations grid = Locations.planar(Vectors.of(1600, i -> i % 40), Vectors.of(1600, i -> Math.floorDiv(i, 40)));
        ClusterFrame frame = ClusterFrame.compact(Groups.single(1600), grid, 30);
        assertThat(frame.clusterCount()).isEqualTo(53);
        for (int c = 0; c < 53; c++) {
            assertThat(frame.members(c).length).isBetween(30, 31);
            assertThat(Embedding.pointsOf(grid.select(frame.members(c))).extent())
                    .isLessThan(13);
        }
    }
}
