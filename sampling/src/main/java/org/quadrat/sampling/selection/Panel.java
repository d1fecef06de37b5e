package org.quadrat.sampling.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.RandomStreams;

/**
 * One round of a rotating panel: all that must be kept to draw the next.
 *
 * <p>A cluster's M households are put in a random order, fixed by their identifiers and the panel's key, and the order
 * is closed into a ring. Rotation group g is surveyed through the g-th run of {@link Rotation#take} households on the
 * ring. A round surveys a window of consecutive runs, and the next round moves the window on by one run.
 *
 * <p>In any round the window is a simple random sample, so within its cluster every household has the inclusion
 * probability min(1, window/M). In a small cluster the window comes round the ring sooner, and households return.
 *
 * <p>A panel does not remember who was in the frame. If households have come or gone, the weights are still right, but
 * the window slips, so that others change group or stay too long. For a frame that changes, use
 * {@code org.quadrat.sampling.fieldwork.NextRound}, which gives the same rounds while the frame is unchanged.
 *
 * @param clusters the chosen clusters, with their inclusion probabilities
 * @param key the seed that fixes the order of households
 * @param round the round's number, from 1
 */
public record Panel(
        Rotation rotation, Map<ClusterFrame.Key, Double> clusters, long key, int round, List<Notice> notices) {
    public Panel {
        clusters = Collections.unmodifiableMap(new LinkedHashMap<>(clusters));
        Require.that(round >= 1 && round <= 100_000, round, "The round", "from 1 to 100000");
        notices = List.copyOf(notices);
    }

    /** A household that stands in, in the given order from 1, when one of its rotation group cannot be surveyed. */
    public record Substitute(int unit, int group, int order) {}

    /**
     * A round's households.
     *
     * @param groups the rotation group of each sampled unit; group g is surveyed for the last time in round g
     */
    public record Round(Sample sample, List<Integer> groups, List<Substitute> substitutes) {
        public Round {
            groups = List.copyOf(groups);
            substitutes = List.copyOf(substitutes);
        }
    }

    /** Returns the next round: the same clusters, with the oldest rotation group replaced by a new one. */
    public Panel next() {
        return new Panel(rotation, clusters, key, round + 1, List.of());
    }

    /**
     * Lists this round's households and their substitutes. Nothing is drawn anew, so the same frame gives the same
     * list.
     *
     * @param frame the first round's frame, or one that has been re-sorted since
     * @param identifierOfUnit gives the identifier of a row of the frame; a household must keep it from round to round
     * @throws InputException if one of the panel's clusters is not in the frame
     */
    public Round draw(ClusterFrame frame, IntFunction<String> identifierOfUnit) {
        TwoStageSample sample = new TwoStageSample(frame);
        Map<Integer, Integer> groupOfUnit = new TreeMap<>();
        List<Substitute> substitutes = new ArrayList<>();
        int[] sizes = new int[clusters.size()];
        int count = 0;
        for (Map.Entry<ClusterFrame.Key, Double> cluster : clusters.entrySet()) {
            int[] ring = ring(frame, cluster.getKey(), identifierOfUnit);
            int taken = Math.min(ring.length, rotation.householdsACluster());

            for (int k = 0; k < taken; k++) {
                int unit = ring[(windowStart() + k) % ring.length];
                sample.add(unit, cluster.getValue(), "all", (double) taken / ring.length);
                groupOfUnit.put(unit, round + k / rotation.take());
            }
            substitutes.addAll(substitutes(ring, taken));
            sizes[count++] = ring.length;
        }
        return new Round(sample.finish(withSmallClusters(sizes)), List.copyOf(groupOfUnit.values()), substitutes);
    }

    private int windowStart() {
        return (round - 1) * rotation.take();
    }

    private int[] ring(ClusterFrame frame, ClusterFrame.Key cluster, IntFunction<String> identifierOfUnit) {
        int index = frame.indexOf(cluster);
        if (index < 0) {
            throw new InputException("The panel's cluster " + Text.quote(cluster.label()) + " of stratum "
                    + Text.quote(cluster.stratum())
                    + " is not in this frame. Use the frame of the first round, or an update with the same labels."
                    + Spelling.lookalike(cluster.label(), frame.clusterLabels().labels()));
        }
        int[] members = frame.members(index);
        return Vectors.select(
                members,
                randomOrder(Arrays.stream(members).mapToObj(identifierOfUnit).toList()));
    }

    private int[] randomOrder(List<String> identifiers) {
        RandomStreams order = RandomStreams.of(key);
        return Vectors.order(Vectors.of(
                identifiers.size(),
                k -> order.stream(identifiers.get(k)).generator().nextDouble()));
    }

    /** Sorts households by the random numbers that their identifiers have in this panel. */
    List<String> inRandomOrder(Collection<String> households) {
        List<String> identifiers = List.copyOf(households);
        return Arrays.stream(randomOrder(identifiers))
                .mapToObj(identifiers::get)
                .toList();
    }

    /**
     * Lists one cluster's substitutes. They are counted back from the far end of the ring, so that a group keeps the
     * same ones in every round and none of them is soon due to be surveyed. If the ring is too short for that, the
     * households outside the window are dealt to the groups in turn.
     */
    private List<Substitute> substitutes(int[] ring, int taken) {
        int spare = rotation.groupSize() - rotation.take();
        boolean roomy = (long) (round - 1 + rotation.groups()) * rotation.groupSize() <= ring.length;
        List<Substitute> found = new ArrayList<>();
        for (int k = 0; k < Math.min(spare * rotation.groups(), ring.length - taken); k++) {
            int group = round + k % rotation.groups();
            int order = k / rotation.groups();
            int position = roomy
                    ? ring.length - 1 - (group - 1) * spare - order
                    : Math.floorMod(windowStart() - 1 - k, ring.length);
            found.add(new Substitute(ring[position], group, order + 1));
        }
        found.sort(Comparator.comparingInt(Substitute::group).thenComparingInt(Substitute::order));
        return found;
    }

    private List<Notice> withSmallClusters(int[] sizes) {
        List<Notice> all = new ArrayList<>(notices);
        long whole = Arrays.stream(sizes)
                .filter(size -> size < rotation.householdsACluster())
                .count();
        long tight = Arrays.stream(sizes)
                        .filter(size -> size < rotation.groups() * rotation.groupSize())
                        .count()
                - whole;
        if (whole > 0) {
            all.add(Notice.warning("Taken whole, with fewer than " + rotation.householdsACluster() + " households: "
                    + Text.count(whole, "cluster")
                    + ". The sample is that much smaller, and those households cannot rotate."));
        }
        if (tight > 0) {
            all.add(Notice.warning("Too small for full rotation groups: " + Text.count(tight, "cluster")
                    + ". They have fewer substitutes, and their households return sooner."));
        }
        return all;
    }
}
