package org.quadrat.design.stratification;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Scheme;

class OspatsWithinClustersTest {
    @Test
    void householdsAreChosenWithTheirStatedProbabilities() {
        Random random = new Random(1);
        int[] clusterOf =
                IntStream.range(0, 125).map(i -> i < 5 ? 0 : 1 + (i - 5) / 24).toArray();
        // Unit 10 is so unlike the others that it becomes a stratum of its own.
        Predictions map = Predictions.of(
                Locations.planar(
                        random.doubles(125).toArray(), random.doubles(125).toArray()),
                Vectors.of(125, i -> i == 10 ? 100 : random.nextGaussian()),
                Vectors.of(125, i -> 0.1));
        Scheme scheme = OspatsWithinClusters.of(3, 2)
                .scheme(
                        GeneralisedDistance.of(map),
                        ClusterFrame.of(Groups.single(125), Groups.numbered(clusterOf)),
                        ClusterSelection.SIZE,
                        Map.of("all", 3),
                        RandomStreams.of(1));
        int draws = 10_000;
        double[] counts = new double[125];
        double[] stated = new double[125];
        for (int r = 0; r < draws; r++) {
            Sample sample = scheme.draw(RandomStreams.of(2).stream(r));
            int[] units = sample.units();
            assertThat(units.length).isEqualTo(units[0] == 0 ? 17 : 18);
            for (int k = 0; k < units.length; k++) {
                counts[units[k]]++;
                stated[units[k]] = sample.inclusionProbabilities()[k];
            }
        }
        assertThat(stated[10]).isCloseTo(3 * 24 / 125.0, within(1e-12));
        assertThat(IntStream.range(0, 125))
                .allMatch(i ->
                        stated[i] > 0 && Math.abs(counts[i] / draws - stated[i]) < 4.5 * Math.sqrt(stated[i] / draws));
    }
}
