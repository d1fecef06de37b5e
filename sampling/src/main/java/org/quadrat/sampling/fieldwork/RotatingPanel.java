package org.quadrat.sampling.fieldwork;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.internal.panel.ChosenClusters;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterList;
import org.quadrat.sampling.selection.HouseholdRing;
import org.quadrat.sampling.selection.Panel;
import org.quadrat.sampling.selection.Rotation;

/**
 * All that the next round of a rotating panel is drawn from. Its clusters come either from lists of a whole frame's
 * clusters, or from a separate first stage. Release 0.1.0 stored neither those lists nor the rings.
 *
 * @param strataColumn the frame's column of strata, or empty if it was not stratified
 * @param clusterColumn the frame's column of clusters
 * @param frameClusters how many clusters the first round's frame had
 * @param rings the households of each chosen cluster that has been listed
 * @param lists every cluster that the frames have had, if the panel selects its own
 * @param listing the first stage, if that was drawn apart
 * @param replacedClusters whether any round has moved along the lists
 */
@Internal
public record RotatingPanel(
        Panel panel,
        String strataColumn,
        String clusterColumn,
        int frameClusters,
        Map<ClusterFrame.Key, HouseholdRing> rings,
        List<ClusterList> lists,
        Optional<ListingPlan> listing,
        boolean replacedClusters) {

    public RotatingPanel {
        rings = Collections.unmodifiableMap(new LinkedHashMap<>(rings));
        lists = List.copyOf(lists);
    }

    /** Whether the round's number and the chosen clusters are enough to go on with an unchanged frame. */
    public boolean isUnchanged() {
        return listing.isEmpty()
                && !replacedClusters
                && lists.stream().noneMatch(list -> list.kind() == ClusterList.Kind.SORTED)
                && (lists.isEmpty()
                        || lists.stream()
                                        .mapToInt(list -> list.clusters().size())
                                        .sum()
                                == frameClusters)
                && rings.values().stream().allMatch(ring -> ring.isAsIn(panel));
    }

    /** The same panel with other rings. */
    RotatingPanel with(Map<ClusterFrame.Key, HouseholdRing> others) {
        return new RotatingPanel(
                panel, strataColumn, clusterColumn, frameClusters, others, lists, listing, replacedClusters);
    }

    /** The same panel in another round, whose clusters these lists select. Those that stay keep their order. */
    RotatingPanel in(int round, List<ClusterList> others, boolean replaced) {
        Map<ClusterFrame.Key, Double> chosen = new LinkedHashMap<>(panel.clusters());
        Map<ClusterFrame.Key, Double> selected = new LinkedHashMap<>();
        others.forEach(list -> selected.putAll(list.selected()));
        chosen.keySet().retainAll(selected.keySet());
        chosen.putAll(selected);
        return new RotatingPanel(
                new Panel(panel.rotation(), chosen, panel.key(), round, List.of()),
                strataColumn,
                clusterColumn,
                frameClusters,
                rings,
                others,
                listing,
                replacedClusters || replaced);
    }

    /** The same panel in another round, whose clusters are those of this plan. */
    RotatingPanel in(int round, ListingPlan plan) {
        return ofListing(panel.rotation(), panel.key(), round, clusterColumn, plan)
                .with(rings);
    }

    static RotatingPanel ofListing(Rotation rotation, long key, int round, String clusterColumn, ListingPlan plan) {
        ChosenClusters first = plan.clusters();
        double[] probabilities = first.probabilities();
        Map<ClusterFrame.Key, Double> chosen = new LinkedHashMap<>();
        first.clusters().forEach(cluster -> chosen.put(cluster, probabilities[chosen.size()]));
        return new RotatingPanel(
                new Panel(rotation, chosen, key, round, List.of()),
                "",
                clusterColumn,
                chosen.size(),
                Map.of(),
                List.of(),
                Optional.of(plan),
                false);
    }

    /** The first round of a panel that selects its own clusters, perhaps in the order of a value for each. */
    static RotatingPanel ofFrame(
            ClusterFrame frame,
            String strataColumn,
            ClusterLayout layout,
            Map<String, Integer> counts,
            Optional<double[]> order,
            RandomStreams random) {
        // Sorting changes which clusters are drawn, but neither the households' key nor what there is to warn of.
        Panel panel =
                layout.rotation().panels(frame, layout.selection(), counts).apply(random);
        List<ClusterList> lists = ClusterList.draw(frame, layout.selection(), counts, order, random);
        Map<ClusterFrame.Key, Double> selected = new HashMap<>();
        lists.forEach(list -> selected.putAll(list.selected()));
        Map<ClusterFrame.Key, Double> chosen = new LinkedHashMap<>();
        IntStream.range(0, frame.clusterCount())
                .mapToObj(frame::key)
                .filter(selected::containsKey)
                .forEach(cluster -> chosen.put(cluster, selected.get(cluster)));
        return new RotatingPanel(
                new Panel(panel.rotation(), chosen, panel.key(), 1, panel.notices()),
                strataColumn,
                layout.column(),
                frame.clusterCount(),
                Map.of(),
                lists,
                Optional.empty(),
                false);
    }

    ChosenClusters firstStage() {
        return listing.map(ListingPlan::clusters)
                .orElseGet(() -> ChosenClusters.of(List.copyOf(panel.clusters().keySet()), lists));
    }

    /** A later round's clusters, read by the first round's columns. */
    ClusterFrame clustersIn(Table table) {
        if (!Columns.hasKey(table, clusterColumn)) {
            throw new InputException(table.source() + " has no column " + Text.quote(clusterColumn)
                    + ", which holds the panel's clusters."
                    + (listing.isPresent()
                            ? " Give the listing that column, as in the first round."
                            : " If Quadrat made them, use the frame.csv of the first round."));
        }
        return listing.isPresent()
                ? Listings.clustersIn(table, clusterColumn)
                : ClusterFrame.of(
                        strataColumn.isEmpty()
                                ? Groups.single(table.rowCount())
                                : Columns.key(table, strataColumn).groups(),
                        Columns.key(table, clusterColumn).groups());
    }
}
