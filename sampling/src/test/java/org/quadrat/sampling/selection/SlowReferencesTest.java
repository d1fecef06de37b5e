package org.quadrat.sampling.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;

/** Probabilities and panels against their definitions, written the slow way. */
class SlowReferencesTest {
    @Property(tries = 300, seed = "1")
    void probabilitiesAreThoseOfCappingAgainAndAgain(@ForAll long seed) {
        Random random = new Random(seed);
        double[] sizes = Vectors.of(2 + random.nextInt(30), k -> Math.ceil(Math.exp(2 * random.nextGaussian())));
        int n = 1 + random.nextInt(sizes.length);
        boolean[] certain = new boolean[sizes.length];
        double[] expected = new double[sizes.length];
        for (int pass = 0; pass <= sizes.length; pass++) {
            double left = n - Vectors.sum(sizes.length, k -> certain[k] ? 1 : 0);
            double open = Vectors.sum(sizes.length, k -> certain[k] ? 0 : sizes[k]);
            for (int k = 0; k < sizes.length; k++) {
                expected[k] = certain[k] ? 1 : left * sizes[k] / open;
                certain[k] = expected[k] >= 1;
            }
        }
        assertThat(InclusionProbabilities.proportionalTo(sizes, n)).containsExactly(expected, within(1e-12));
    }

    @Property(tries = 100, seed = "1")
    @SuppressWarnings("deprecation")
    void aRoundIsAWindowOnARingOfHouseholds(@ForAll long seed) {
        Random random = new Random(seed);
        int take = 1 + random.nextInt(3);
        Rotation rotation = new Rotation(1 + random.nextInt(4), take + random.nextInt(4), take);
        int size = 1 + random.nextInt(40);
        ClusterFrame frame = ClusterFrame.of(Groups.single(size), Groups.single(size));
        Panel panel =
                rotation.panels(frame, ClusterSelection.SIZE, Map.of("all", 1)).apply(RandomStreams.of(seed));
        List<String> ring = panel.inRandomOrder(
                IntStream.range(0, size).mapToObj(Integer::toString).toList());
        int window = Math.min(size, rotation.householdsACluster());
        for (int round = 1; round <= 15; round++, panel = panel.next()) {
            Map<Integer, Integer> groups = new TreeMap<>();
            for (int k = 0; k < window; k++) {
                groups.put(Integer.parseInt(ring.get(((round - 1) * take + k) % size)), round + k / take);
            }
            Panel.Round drawn = panel.draw(frame, Integer::toString);
            assertThat(Arrays.stream(drawn.sample().units()).boxed()).containsExactlyElementsOf(groups.keySet());
            assertThat(drawn.groups()).containsExactlyElementsOf(groups.values());
            assertThat(drawn.sample().design().weights())
                    .containsOnly(new double[] {(double) size / window}, within(1e-12));
            assertThat(drawn.substitutes()).noneMatch(each -> groups.containsKey(each.unit()));
        }
    }
}
