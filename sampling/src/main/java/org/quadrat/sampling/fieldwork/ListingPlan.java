package org.quadrat.sampling.fieldwork;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.internal.panel.ChosenClusters;
import org.quadrat.sampling.internal.panel.PlannedCluster;
import org.quadrat.sampling.selection.ClusterFrame;

/**
 * What a panel that is drawn from listings takes from each cluster.
 *
 * @param firstStage the chosen clusters, each with its take and the households expected in it, or 0 if that is unknown
 * @param take the usual number of households from a cluster
 * @param segmentColumn the listing's column with the probability of the segment that was listed
 * @param sort the listing's columns over which each cluster's households are spread
 */
@Internal
public record ListingPlan(
        DrawnDesign firstStage, int take, TakeRule rule, Optional<String> segmentColumn, List<String> sort) {
    /** One household could not show the variance within its cluster. */
    private static final int LEAST_TAKE = 2;

    /** A shared take is at most this many times the planned one. */
    private static final int MOST_GROWTH = 4;

    public ListingPlan {
        Require.sameSize(firstStage.ids().size(), firstStage.plannedClusters().size(), "planned clusters");
    }

    /** Refuses a design whose rows are not clusters as they were drawn. */
    static DrawnDesign checked(DrawnDesign first) {
        List<Stage> stages = first.design().stages();
        if ((stages.size() > 1 && !StageDrawer.METHOD.equals(first.description().get("method")))
                || stages.get(stages.size() - 1).clusters().isPresent()) {
            throw new InputException("A first stage must be a sample of clusters from a frame with one row a cluster,"
                    + " and this design has selected households already."
                    + (first.panel().isPresent()
                            ? " For its next round, give it as the previous one" + Settings.see("previous") + "."
                            : ""));
        }
        if (stages.get(0).probabilities().isEmpty()
                || first.isWeighted()
                || !Arrays.equals(
                        first.design().weights(),
                        Arrays.copyOf(
                                first.design().designWeights(), first.design().size()))) {
            throw new InputException("A first stage needs its inclusion probabilities, and its weights as drawn.");
        }
        // A panel of households has no use for the record of the whole frame.
        return first.withRotation(Optional.empty());
    }

    /** The take that a first stage planned for a cluster of ordinary size, if it planned any. */
    static OptionalInt usualTake(DrawnDesign first) {
        return first.description().get("take") instanceof Number usual && usual.intValue() >= 1
                ? OptionalInt.of(usual.intValue())
                : first.plannedClusters().stream()
                        .mapToInt(PlannedCluster::take)
                        .min();
    }

    /**
     * Plans a take for each cluster. A planned first stage has its own, which are scaled to the usual one.
     *
     * <p>Any other has no counts of households. To keep a rate, a cluster with probability π is then expected to have
     * π·Σ(M/π)/m of them, over the listed sizes M of its stratum's m clusters. That makes the stratum's weights equal.
     */
    static ListingPlan of(
            DrawnDesign first,
            int take,
            TakeRule rule,
            Optional<String> segmentColumn,
            List<String> sort,
            Listings listing) {
        if (!first.plannedClusters().isEmpty()) {
            double factor = (double) take / usualTake(first).orElseThrow();
            return new ListingPlan(
                    first.withPlannedClusters(first.plannedClusters().stream()
                            .map(each -> new PlannedCluster(
                                    each.households(),
                                    (int) Math.max(1, Math.round(factor * each.take())),
                                    each.predictions()))
                            .toList()),
                    take,
                    rule,
                    segmentColumn,
                    sort);
        }
        Groups strata = first.design().strata();
        double[] weights = first.design().weights();
        double[] means = Vectors.of(
                strata.count(),
                h -> Arrays.stream(strata.members(h))
                        .filter(c -> c < weights.length)
                        .mapToDouble(
                                c -> weights[c] * listing.households(first.ids().get(c)))
                        .filter(represented -> represented > 0)
                        .average()
                        .orElse(0));
        return new ListingPlan(
                first.withPlannedClusters(IntStream.range(0, weights.length)
                        .mapToObj(c -> new PlannedCluster(
                                rule != TakeRule.FIXED ? means[strata.groupOf(c)] / weights[c] : 0, take))
                        .toList()),
                take,
                rule,
                segmentColumn,
                sort);
    }

    /** A listing knows a cluster by its label alone. */
    static ClusterFrame.Key keyOf(String label) {
        return new ClusterFrame.Key("", label);
    }

    ChosenClusters clusters() {
        return new ChosenClusters(
                firstStage.ids().stream().map(ListingPlan::keyOf).toList(), firstStage.design());
    }

    /** The frame's count of a cluster's households, or 0 if that is unknown. */
    double expected(int cluster) {
        return firstStage.counts().isEmpty()
                ? firstStage.plannedClusters().get(cluster).households()
                : firstStage.counts().get(cluster);
    }

    /** The number of households to select, on average, from each cluster. A segment counts for its whole cluster. */
    double[] takesFrom(Listings listing) {
        int[] listed = firstStage.ids().stream().mapToInt(listing::listed).toArray();
        List<PlannedCluster> planned = firstStage.plannedClusters();
        double[] takes = Vectors.of(
                listed.length,
                c -> rule != TakeRule.FIXED && planned.get(c).households() > 0
                        ? planned.get(c).take()
                                * (listing.households(firstStage.ids().get(c))
                                        / planned.get(c).households())
                        : planned.get(c).take());
        return rule == TakeRule.SHARED
                ? shared(takes, listed)
                : Vectors.of(
                        listed.length,
                        c -> Math.max(Math.min(LEAST_TAKE, planned.get(c).take()), takes[c]));
    }

    /** Whole takes that add up to the planned ones. Each further household goes where Σ claim²/take falls most. */
    private double[] shared(double[] claims, int[] listed) {
        List<PlannedCluster> planned = firstStage.plannedClusters();
        double[] takes = Vectors.of(
                listed.length,
                c -> listed[c] == 0
                        ? planned.get(c).take()
                        : Math.min(LEAST_TAKE, planned.get(c).take()));
        IntPredicate hasRoom =
                c -> takes[c] < Math.min(listed[c], MOST_GROWTH * planned.get(c).take());
        PriorityQueue<Integer> open = new PriorityQueue<>(
                Comparator.<Integer>comparingDouble(c -> -Vectors.square(claims[c]) / takes[c] / (takes[c] + 1))
                        .thenComparing(Comparator.naturalOrder()));
        IntStream.range(0, listed.length).filter(hasRoom).forEach(open::add);
        for (double left = Vectors.sum(
                        listed.length, c -> listed[c] == 0 ? 0 : planned.get(c).take() - Math.min(listed[c], takes[c]));
                left > 0 && !open.isEmpty();
                left--) {
            int next = open.remove();
            takes[next]++;
            if (hasRoom.test(next)) {
                open.add(next);
            }
        }
        return takes;
    }

    /** Whether the cluster gives more than its rate, so as to give two households. */
    boolean raisesTake(int cluster, double listed) {
        PlannedCluster planned = firstStage.plannedClusters().get(cluster);
        return rule == TakeRule.RATE
                && listed > 0
                && planned.take() * listed < Math.min(LEAST_TAKE, planned.take()) * planned.households();
    }

    /** Adds the clusters that were drawn from a frame of new ones. */
    ListingPlan plus(ListingPlan added, String name) {
        List<String> shared = added.firstStage.ids().stream()
                .filter(Set.copyOf(firstStage.ids())::contains)
                .toList();
        if (!shared.isEmpty()) {
            throw new InputException(
                    "The panel already has the clusters " + Text.list(shared)
                            + ". Draw new clusters from a frame of only those that no earlier frame had, under labels of their own.",
                    "new-clusters");
        }
        ChosenClusters all = clusters().plus(added.clusters(), name);
        return new ListingPlan(
                DrawnDesign.of(
                                firstStage.key(),
                                all.clusters().stream()
                                        .map(ClusterFrame.Key::label)
                                        .toList(),
                                all.design())
                        .withPlannedClusters(Stream.concat(
                                        firstStage.plannedClusters().stream(),
                                        added.firstStage.plannedClusters().stream())
                                .toList())
                        .withCounts(
                                firstStage.counts().isEmpty()
                                                || added.firstStage.counts().isEmpty()
                                        ? List.of()
                                        : Stream.concat(
                                                        firstStage.counts().stream(),
                                                        added.firstStage.counts().stream())
                                                .toList())
                        .with(firstStage.schedule())
                        .withListingModel(firstStage.listingModel()),
                take,
                rule,
                segmentColumn,
                sort);
    }

    /** The plan of some periods alone. Their households are those that the whole year's draw will select. */
    ListingPlan inPeriods(List<Integer> periods, boolean hasOwnTakes) {
        if (periods.isEmpty()) {
            return this;
        }
        if (rule == TakeRule.SHARED || (rule == TakeRule.RATE && !hasOwnTakes)) {
            throw new InputException(
                    "Under this rule the takes depend on all the year's listings, so a period cannot be drawn alone. Use fixed takes"
                            + Settings.see("take-rule") + ".",
                    "period");
        }
        return new ListingPlan(firstStage.inPeriods(periods), take, rule, segmentColumn, sort);
    }
}
