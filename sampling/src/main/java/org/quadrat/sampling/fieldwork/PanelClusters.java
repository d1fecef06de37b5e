package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterList;
import org.quadrat.sampling.selection.ClusterSelection;

/** Carries the clusters of a panel that selects its own into the next round: new ones enter, and old ones may leave. */
final class PanelClusters {
    private PanelClusters() {}

    /** The label of the stratum of the clusters that first appear in a round. */
    static String newIn(int round) {
        return "new in round " + round;
    }

    /**
     * The next round's clusters.
     *
     * @param replaced the share of the clusters to replace
     */
    static RotatingPanel next(
            RotatingPanel last, ClusterFrame frame, ClusterSelection selection, double replaced, List<Notice> notices) {
        List<ClusterList> lists = new ArrayList<>(last.lists());
        int unrecorded = lists.stream()
                .filter(list -> list.kind() == ClusterList.Kind.FIXED)
                .mapToInt(list -> list.clusters().size())
                .sum();
        if (unrecorded > 0 && replaced > 0) {
            throw new InputException(
                    "Clusters cannot be replaced, because the panel has no record of the list that they were drawn from,"
                            + " and the frame has changed. " + EarlyPanels.REMEDY + " Or begin a new panel.",
                    "replace-clusters");
        }
        if (unrecorded > last.frameClusters()) {
            notices.add(Notice.warning("The frame has had " + unrecorded + " clusters, where the panel was drawn from "
                    + last.frameClusters() + ", and it has no record of which are new. Households in those new clusters"
                    + " have no chance of selection. " + EarlyPanels.REMEDY));
        }
        int round = last.panel().round() + 1;
        if (replaced > 0) {
            lists.replaceAll(list -> list.replacing(replaced));
            Set<ClusterFrame.Key> leaving =
                    new HashSet<>(last.panel().clusters().keySet());
            lists.forEach(list -> leaving.removeAll(list.selected().keySet()));
            notices.add(Notice.approximation("Replaced " + leaving.size() + " of the "
                    + Text.count(last.panel().clusters().size(), "cluster")
                    + ". All the households of those clusters leave the panel, which lowers the overlap."));
        }
        births(last, frame, selection, round).ifPresent(born -> {
            lists.add(born);
            notices.add(
                    Notice.warning("The frame has " + Text.count(born.clusters().size(), "new cluster") + ", of which "
                            + born.count() + " joined the panel as the stratum " + Text.quote(born.stratum()) + "."));
        });
        return last.in(round, lists, replaced > 0);
    }

    /**
     * The clusters that no earlier frame had form one stratum. Each is drawn at about the rate of its own stratum's old
     * clusters, or of all old clusters if that stratum is new. At least two are drawn, so that they show a variance.
     */
    private static Optional<ClusterList> births(
            RotatingPanel last, ClusterFrame frame, ClusterSelection selection, int round) {
        Set<ClusterFrame.Key> known = new HashSet<>();
        last.lists().forEach(list -> known.addAll(list.clusters()));
        List<ClusterFrame.Key> born = IntStream.range(0, frame.clusterCount())
                .mapToObj(frame::key)
                .filter(key -> !known.contains(key))
                .toList();
        if (born.isEmpty()) {
            return Optional.empty();
        }
        ToDoubleFunction<ClusterFrame.Key> size =
                key -> selection == ClusterSelection.SIZE ? frame.membersOf(key).length : 1;
        Map<String, Double> rates = new HashMap<>();
        double drawn = 0;
        double total = 0;
        for (ClusterList list : last.lists()) {
            double own = list.clusters().stream().mapToDouble(size).sum();
            if (own > 0 && list.count() > 0) {
                rates.put(list.stratum(), list.count() / own);
            }
            drawn += list.count();
            total += own;
        }
        double overall = drawn / Math.max(1, total);
        double[] expected = born.stream()
                .mapToDouble(key -> size.applyAsDouble(key) * rates.getOrDefault(key.stratum(), overall))
                .toArray();
        long count = Math.round(Vectors.sum(expected.length, c -> Math.min(1, expected[c])));
        return Optional.of(ClusterList.draw(
                newIn(round),
                ClusterList.Kind.SHUFFLED,
                born,
                expected,
                (int) Math.min(born.size(), Math.max(2, count)),
                RandomStreams.of(last.panel().key()).stream("new clusters").stream(round)
                        .generator()));
    }
}
