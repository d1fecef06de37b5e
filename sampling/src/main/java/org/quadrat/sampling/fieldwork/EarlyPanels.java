package org.quadrat.sampling.fieldwork;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterList;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.HouseholdRing;
import org.quadrat.sampling.selection.Panel;

/** Completes a panel from release 0.1.0, which recorded its sample but neither the other households nor the other clusters. */
final class EarlyPanels {
    static final String REMEDY = "If all earlier rounds were drawn from one frame, draw them again from it with this"
            + " release and the same seed, which gives the same samples and a full record.";

    private EarlyPanels() {}

    /** The last round's state with rings and lists, as far as the next round's frame can supply them. */
    static RotatingPanel completed(
            DrawnDesign last,
            SamplingFrame frame,
            ClusterFrame clusters,
            ClusterSelection selection,
            List<Notice> notices) {
        RotatingPanel state = last.panel().orElseThrow();
        if (state.listing().isPresent() || !state.lists().isEmpty()) {
            return state;
        }
        Panel panel = state.panel();
        List<Stage> stages = last.design().stages();
        Groups strata = last.design().strata();
        Groups labels = stages.get(0).clusters().orElseThrow(EarlyPanels::damaged);
        double[] within = stages.get(stages.size() - 1).probabilities().orElseThrow(EarlyPanels::damaged);
        Map<ClusterFrame.Key, List<Integer>> rows = IntStream.range(
                        0, last.ids().size())
                .boxed()
                .collect(Collectors.groupingBy(row -> new ClusterFrame.Key(strata.labelOf(row), labels.labelOf(row))));
        Map<ClusterFrame.Key, HouseholdRing> rings = new LinkedHashMap<>();
        for (ClusterFrame.Key cluster : panel.clusters().keySet()) {
            List<Integer> own = Optional.ofNullable(rows.get(cluster)).orElseThrow(EarlyPanels::damaged);
            rings.put(
                    cluster,
                    HouseholdRing.recovered(
                            panel,
                            cluster,
                            own.stream().map(last.ids()::get).collect(Collectors.toSet()),
                            (int) Math.round(own.size() / within[own.get(0)]),
                            PanelRound.unitsOf(cluster, frame, clusters).keySet()));
        }
        Optional<List<ClusterList>> lists = redrawn(panel, clusters, selection, last.seed());
        if (lists.isEmpty() || !rings.values().stream().allMatch(HouseholdRing::hasFirstPlaces)) {
            notices.add(
                    Notice.approximation("The frame has changed, and the panel has no record of the one it was drawn"
                            + " from. Its households keep their groups. New ones in its clusters get their chance, to within"
                            + " about one part in a cluster's size, but clusters that are new in this frame get none. "
                            + REMEDY));
        }
        return state.with(rings).in(panel.round(), lists.orElseGet(() -> fixed(panel, clusters)), false);
    }

    private static InputException damaged() {
        return new InputException(
                "The design is damaged: its panel does not fit its units. Use the file as Quadrat wrote it.");
    }

    /** The first round's lists, if its seed gives the panel's clusters and probabilities on this frame. */
    private static Optional<List<ClusterList>> redrawn(
            Panel panel, ClusterFrame frame, ClusterSelection selection, long seed) {
        Map<String, Integer> counts = new HashMap<>();
        panel.clusters().keySet().forEach(cluster -> counts.merge(cluster.stratum(), 1, Integer::sum));
        if (!counts.keySet().equals(Set.copyOf(frame.strata().labels()))
                || panel.clusters().keySet().stream().anyMatch(cluster -> frame.membersOf(cluster).length == 0)) {
            return Optional.empty();
        }
        List<ClusterList> lists = ClusterList.draw(frame, selection, counts, Optional.empty(), RandomStreams.of(seed));
        Map<ClusterFrame.Key, Double> selected = new HashMap<>();
        lists.forEach(list -> selected.putAll(list.selected()));
        return selected.equals(panel.clusters()) ? Optional.of(lists) : Optional.empty();
    }

    /** Lists that hold the panel's clusters fixed, and count all the frame's others as known. */
    private static List<ClusterList> fixed(Panel panel, ClusterFrame frame) {
        return Stream.concat(
                        panel.clusters().keySet().stream(),
                        IntStream.range(0, frame.clusterCount()).mapToObj(frame::key))
                .distinct()
                .collect(Collectors.groupingBy(ClusterFrame.Key::stratum, LinkedHashMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(stratum -> new ClusterList(
                        stratum.getKey(),
                        ClusterList.Kind.FIXED,
                        stratum.getValue(),
                        stratum.getValue().stream()
                                .map(cluster -> panel.clusters().getOrDefault(cluster, 0.0))
                                .toList(),
                        (int) stratum.getValue().stream()
                                .filter(panel.clusters()::containsKey)
                                .count(),
                        0))
                .toList();
    }
}
