package org.quadrat.results.stored;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.sampling.fieldwork.RotatingPanel;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.Panel;
import org.quadrat.sampling.selection.Rotation;

/** The entry {@code panel} of {@code design.json}. */
final class PanelEntry {
    private PanelEntry() {}

    static Map<String, Object> toJson(RotatingPanel state) {
        Panel panel = state.panel();
        Rotation rotation = panel.rotation();
        return Json.object(
                "round",
                panel.round(),
                "groups",
                rotation.groups(),
                "group_size",
                rotation.groupSize(),
                "take",
                rotation.take(),
                // As text, since many JSON readers round large whole numbers.
                "key",
                Long.toString(panel.key()),
                "strata_column",
                state.strataColumn(),
                "cluster_column",
                state.clusterColumn(),
                "frame_clusters",
                state.frameClusters(),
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

    static RotatingPanel read(StoredObject stored) {
        Map<ClusterFrame.Key, Double> clusters = new LinkedHashMap<>();
        stored.objects("clusters")
                .forEach(each -> clusters.put(
                        new ClusterFrame.Key(each.text("stratum"), each.text("cluster")), each.number("probability")));
        Rotation rotation = new Rotation(
                (int) stored.integer("groups"), (int) stored.integer("group_size"), (int) stored.integer("take"));
        return new RotatingPanel(
                new Panel(rotation, clusters, stored.integer("key"), (int) stored.integer("round"), List.of()),
                stored.text("strata_column"),
                stored.text("cluster_column"),
                (int) stored.integer("frame_clusters"));
    }
}
