package org.quadrat.sampling.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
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
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;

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
     * @deprecated use {@code SampleDrawer} and {@code NextRound}, which give the same rounds and also follow a frame that changes
     */
    @Deprecated(since = "0.3.0")
    public Round draw(ClusterFrame frame, IntFunction<String> identifierOfUnit) {
        List<ClusterFrame.Key> keys = List.copyOf(clusters.keySet());
        Subsample sample = new Subsample();
        Map<Integer, Integer> groupOfUnit = new TreeMap<>();
        List<Substitute> substitutes = new ArrayList<>();
        for (int c = 0; c < keys.size(); c++) {
            Map<String, Integer> units = new LinkedHashMap<>();
            Arrays.stream(membersOf(frame, keys.get(c))).forEach(unit -> units.put(identifierOfUnit.apply(unit), unit));
            HouseholdRing ring = HouseholdRing.unchanged(this, keys.get(c), units.keySet());
            for (HouseholdRing.Visit visit : ring.visits(units, this, true)) {
                if (visit.order() == 0) {
                    sample.add(visit.unit(), Subsample.Selected.atRandom(c, ring.probability()));
                    groupOfUnit.put(visit.unit(), visit.group());
                } else {
                    substitutes.add(new Substitute(visit.unit(), visit.group(), visit.order()));
                }
            }
        }
        double[] probabilities = Vectors.of(clusters.values());
        SurveyDesign first = SurveyDesign.of(
                Vectors.of(keys.size(), c -> 1 / probabilities[c]),
                List.of(Stage.ofUnits(keys.size())
                        .within(Groups.of(keys.size(), c -> keys.get(c).stratum()))
                        .withProbabilities(probabilities)));
        return new Round(
                sample.finish(
                        first,
                        keys.stream().map(ClusterFrame.Key::label).toList(),
                        withSmallClusters(keys.stream()
                                .mapToInt(each -> frame.membersOf(each).length)
                                .toArray())),
                List.copyOf(groupOfUnit.values()),
                substitutes);
    }

    private static int[] membersOf(ClusterFrame frame, ClusterFrame.Key cluster) {
        int index = frame.indexOf(cluster);
        if (index < 0) {
            throw new InputException("The panel's cluster " + Text.quote(cluster.label()) + " of stratum "
                    + Text.quote(cluster.stratum())
                    + " is not in this frame. Use the frame of the first round, or an update with the same labels."
                    + Spelling.lookalike(cluster.label(), frame.clusterLabels().labels()));
        }
        return frame.members(index);
    }

    /** Sorts households by the random numbers that their identifiers have in this panel. */
    List<String> inRandomOrder(Collection<String> households) {
        List<String> identifiers = List.copyOf(households);
        RandomStreams order = RandomStreams.of(key);
        return Arrays.stream(Vectors.order(Vectors.of(
                        identifiers.size(),
                        k -> order.stream(identifiers.get(k)).generator().nextDouble())))
                .mapToObj(identifiers::get)
                .toList();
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
        all.addAll(Rotation.onSmallClusters(whole, rotation.householdsACluster() + " households", tight));
        return all;
    }
}
