package org.quadrat.sampling.selection;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.work.RandomStreams;

/**
 * The rotating panel of Iran's Household Income and Expenditure Survey. A chosen cluster's households are put at random
 * into rotation groups. Several groups are surveyed in a round, a few households from each, and the rest of a group are
 * its substitutes. Each round replaces one group.
 *
 * @param groups how many groups of a cluster are surveyed in a round
 * @param groupSize the households in a group, substitutes included
 * @param take how many of them are surveyed
 */
public record Rotation(int groups, int groupSize, int take) {
    /** Three groups of six, and two households from each. */
    public static final Rotation HEIS = new Rotation(3, 6, 2);

    public Rotation {
        Require.that(groups >= 1 && groups <= 1000, groups, "The number of rotation groups", "from 1 to 1000");
        Require.that(take >= 1 && take <= 1000, take, "The households taken from a group", "from 1 to 1000");
        Require.that(
                groupSize >= take && groupSize <= 10_000,
                groupSize,
                "The size of a rotation group",
                "from the " + take + " taken from it to 10000");
    }

    /** Returns the number of households surveyed in each cluster in one round. */
    public int householdsACluster() {
        return groups * take;
    }

    /**
     * Returns the share of a round's households that are still in the sample so many rounds later. It is higher in
     * clusters so small that households return.
     */
    public double overlap(int roundsLater) {
        return Math.max(0, groups - roundsLater) / (double) groups;
    }

    /**
     * Prepares to draw panels.
     *
     * @param clustersByStratum the number of clusters to select, for each stratum's label
     * @return a function that draws the first round of a panel from the given random streams
     */
    public Function<RandomStreams, Panel> panels(
            ClusterFrame frame, ClusterSelection selection, Map<String, Integer> clustersByStratum) {
        Scheme firstStage = selection.scheme(frame, clustersByStratum);
        return random -> {
            Sample chosen = firstStage.draw(random);
            int[] clusters = chosen.units();
            double[] inclusionProbabilities = chosen.inclusionProbabilities();
            Map<ClusterFrame.Key, Double> probabilities = new LinkedHashMap<>();
            IntStream.range(0, clusters.length)
                    .forEach(k -> probabilities.put(frame.key(clusters[k]), inclusionProbabilities[k]));
            return new Panel(
                    this, probabilities, random.stream("households").generator().nextLong(), 1, chosen.notices());
        };
    }

    /** Returns a scheme that draws only the first round of such a panel, as when designs are compared by simulation. */
    @SuppressWarnings("deprecation")
    public Scheme scheme(ClusterFrame frame, ClusterSelection selection, Map<String, Integer> clustersByStratum) {
        Function<RandomStreams, Panel> panels = panels(frame, selection, clustersByStratum);
        return random -> panels.apply(random).draw(frame, Integer::toString).sample();
    }

    /**
     * Warnings of clusters that are too small for the scheme.
     *
     * @param whole how many have fewer households than are to be taken, which {@code take} puts in words
     * @param tight how many others lack room for all their substitutes
     */
    @Internal
    public static List<Notice> onSmallClusters(long whole, String take, long tight) {
        List<Notice> notices = new ArrayList<>();
        if (whole > 0) {
            notices.add(
                    Notice.approximation("Taken whole, with fewer than " + take + ": " + Text.count(whole, "cluster")
                            + ". The sample is that much smaller, and those households cannot rotate."));
        }
        if (tight > 0) {
            notices.add(Notice.approximation("Too small for full rotation groups: " + Text.count(tight, "cluster")
                    + ". They have fewer substitutes, and their households return sooner."));
        }
        return notices;
    }
}
