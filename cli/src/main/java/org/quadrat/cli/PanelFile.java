package org.quadrat.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.Panel;
import org.quadrat.sampling.selection.Rotation;

/**
 * The entry {@code panel} of {@code design.json}: what the next round of a rotating panel is drawn from.
 *
 * @param strataColumn empty if the frame was not stratified
 * @param frameClusters how many clusters the first round's frame had
 */
record PanelFile(Panel panel, String strataColumn, String clusterColumn, int frameClusters) {
    Map<String, Object> toJson() {
        Rotation rotation = panel.rotation();
        return Json.object(
                "round", panel.round(),
                "groups", rotation.groups(),
                "group_size", rotation.groupSize(),
                "take", rotation.take(),
                // As text, since many JSON readers round large whole numbers.
                "key", Long.toString(panel.key()),
                "strata_column", strataColumn,
                "cluster_column", clusterColumn,
                "frame_clusters", frameClusters,
                "clusters",
                        panel.clusters().entrySet().stream()
                                .map(each -> Json.object(
                                        "stratum",
                                        each.getKey().stratum(),
                                        "cluster",
                                        each.getKey().label(),
                                        "probability",
                                        each.getValue()))
                                .toList());
    }

    static PanelFile of(StoredObject stored) {
        Map<ClusterFrame.Key, Double> clusters = new LinkedHashMap<>();
        stored.objects("clusters")
                .forEach(each -> clusters.put(
                        new ClusterFrame.Key(each.text("stratum"), each.text("cluster")), each.number("probability")));
        Rotation rotation = new Rotation(
                (int) stored.integer("groups"), (int) stored.integer("group_size"), (int) stored.integer("take"));
        return new PanelFile(
                new Panel(rotation, clusters, stored.integer("key"), (int) stored.integer("round"), List.of()),
                stored.text("strata_column"),
                stored.text("cluster_column"),
                (int) stored.integer("frame_clusters"));
    }

    PanelFile next() {
        return new PanelFile(panel.next(), strataColumn, clusterColumn, frameClusters);
    }

    /** A later round's frame, read by the first round's columns. */
    ClusterFrame frame(Table table, Run run) {
        if (!table.has(clusterColumn)) {
            throw new InputException(
                    table.source() + " has no column " + Text.quote(clusterColumn)
                            + ", which holds the panel's clusters. If Quadrat made them, use the frame.csv of the first round.");
        }
        ClusterFrame frame = ClusterFrame.of(
                strataColumn.isEmpty()
                        ? Groups.single(table.rowCount())
                        : table.column(strataColumn).groups(),
                table.column(clusterColumn).groups());
        if (frame.clusterCount() != frameClusters) {
            run.warn("The frame has " + frame.clusterCount() + " clusters, where the panel was drawn from "
                    + frameClusters + ". Households in new clusters have no chance of selection.");
        }
        return frame;
    }
}
