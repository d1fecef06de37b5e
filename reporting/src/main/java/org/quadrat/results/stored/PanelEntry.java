package org.quadrat.results.stored;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.sampling.fieldwork.ListingPlan;
import org.quadrat.sampling.fieldwork.RotatingPanel;
import org.quadrat.sampling.fieldwork.TakeRule;
import org.quadrat.sampling.internal.panel.ListingModel;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterList;
import org.quadrat.sampling.selection.HouseholdRing;
import org.quadrat.sampling.selection.Panel;
import org.quadrat.sampling.selection.Rotation;

/**
 * The entry {@code panel} of {@code design.json}. Its entries {@code cluster_lists}, {@code listing} and each cluster's
 * {@code ring} are optional, and release 0.1.0 passes over them.
 */
final class PanelEntry {
    private PanelEntry() {}

    static Map<String, Object> toJson(RotatingPanel state) {
        Panel panel = state.panel();
        Rotation rotation = panel.rotation();
        Map<String, Object> entry = Json.object(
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
                        .map(each -> cluster(
                                each.getKey(), each.getValue(), state.rings().get(each.getKey())))
                        .toList());
        if (!state.lists().isEmpty()) {
            entry.put("replaced_clusters", state.replacedClusters());
            entry.put(
                    "cluster_lists",
                    state.lists().stream().map(PanelEntry::list).toList());
        }
        state.listing().ifPresent(plan -> {
            Map<String, Object> listing = Json.object("take", plan.take(), "take_rule", Text.label(plan.rule()));
            plan.segmentColumn().ifPresent(column -> listing.put("segment_share", column));
            if (!plan.sort().isEmpty()) {
                listing.put("sorted_by", plan.sort());
            }
            listing.put("first_stage", DesignFile.toJson(plan.firstStage()));
            entry.put("listing", listing);
        });
        return entry;
    }

    private static Map<String, Object> cluster(ClusterFrame.Key key, double probability, @Nullable HouseholdRing ring) {
        Map<String, Object> entry =
                Json.object("stratum", key.stratum(), "cluster", key.label(), "probability", probability);
        if (ring != null) {
            Map<String, Object> own = Json.object(
                    "length",
                    ring.length(),
                    "shift",
                    ring.shift(),
                    "bounds",
                    ring.bounds(),
                    "listed",
                    ring.listed(),
                    "households",
                    List.copyOf(ring.places().keySet()));
            if (!ring.hasFirstPlaces()) {
                own.put("places", List.copyOf(ring.places().values()));
            }
            if (!ring.passedOver().isEmpty()) {
                own.put("passed_over", List.copyOf(ring.passedOver()));
            }
            entry.put("ring", own);
        }
        return entry;
    }

    private static Map<String, Object> list(ClusterList list) {
        Map<String, Object> entry = Json.object(
                "stratum",
                list.stratum(),
                "kind",
                Text.label(list.kind()),
                "count",
                list.count(),
                "start",
                list.start(),
                "clusters",
                list.clusters().stream().map(ClusterFrame.Key::label).toList(),
                "sizes",
                list.sizes());
        List<String> strata =
                list.clusters().stream().map(ClusterFrame.Key::stratum).toList();
        if (!strata.stream().allMatch(list.stratum()::equals)) {
            entry.put("strata", strata);
        }
        return entry;
    }

    static RotatingPanel read(StoredObject stored) {
        Map<ClusterFrame.Key, Double> clusters = new LinkedHashMap<>();
        Map<ClusterFrame.Key, HouseholdRing> rings = new LinkedHashMap<>();
        for (StoredObject each : stored.objects("clusters")) {
            ClusterFrame.Key key = new ClusterFrame.Key(each.text("stratum"), each.text("cluster"));
            clusters.put(key, each.number("probability"));
            if (each.has("ring")) {
                rings.put(key, readRing(each.object("ring")));
            }
        }
        Rotation rotation = new Rotation(
                (int) stored.integer("groups"), (int) stored.integer("group_size"), (int) stored.integer("take"));
        return new RotatingPanel(
                new Panel(rotation, clusters, stored.integer("key"), (int) stored.integer("round"), List.of()),
                stored.text("strata_column"),
                stored.text("cluster_column"),
                (int) stored.integer("frame_clusters"),
                rings,
                stored.has("cluster_lists")
                        ? stored.objects("cluster_lists").stream()
                                .map(PanelEntry::readList)
                                .toList()
                        : List.of(),
                stored.has("listing") ? Optional.of(readListing(stored.object("listing"))) : Optional.empty(),
                stored.has("replaced_clusters")
                        && stored.plain("replaced_clusters").equals(true));
    }

    private static HouseholdRing readRing(StoredObject stored) {
        List<String> households = stored.texts("households");
        double[] numbers = stored.has("places") ? stored.numbers("places") : Vectors.of(households.size(), k -> k);
        Require.sameSize(households.size(), numbers.length, "places in a cluster of the design");
        Map<String, Double> places = new LinkedHashMap<>();
        IntStream.range(0, numbers.length).forEach(k -> places.put(households.get(k), numbers[k]));
        return new HouseholdRing(
                (int) stored.integer("length"),
                stored.number("shift"),
                places,
                Arrays.stream(stored.numbers("bounds")).boxed().toList(),
                (int) stored.integer("listed"),
                stored.has("passed_over") ? Set.copyOf(stored.texts("passed_over")) : Set.of());
    }

    private static ClusterList readList(StoredObject stored) {
        List<String> labels = stored.texts("clusters");
        List<String> strata = stored.has("strata")
                ? stored.texts("strata")
                : Collections.nCopies(labels.size(), stored.text("stratum"));
        Require.sameSize(labels.size(), strata.size(), "strata in a list of the design's clusters");
        return new ClusterList(
                stored.text("stratum"),
                Text.constant(ClusterList.Kind.class, stored.text("kind"), "kind of list"),
                IntStream.range(0, labels.size())
                        .mapToObj(c -> new ClusterFrame.Key(strata.get(c), labels.get(c)))
                        .toList(),
                Arrays.stream(stored.numbers("sizes")).boxed().toList(),
                (int) stored.integer("count"),
                stored.number("start"));
    }

    private static ListingPlan readListing(StoredObject stored) {
        return new ListingPlan(
                DesignFile.read(stored.object("first_stage"), "The design's first stage"),
                (int) stored.integer("take"),
                Text.constant(TakeRule.class, stored.text("take_rule"), "rule for the take"),
                Optional.of("segment_share").filter(stored::has).map(stored::text),
                stored.has("sorted_by") ? stored.texts("sorted_by") : List.of());
    }

    static Map<String, Object> toJson(ListingModel model) {
        return Json.object(
                "terms",
                model.terms(),
                "columns",
                model.columns(),
                "variables",
                model.variables().stream()
                        .map(each -> Json.object(
                                "name",
                                each.name(),
                                "link",
                                Text.label(each.link()),
                                "coefficients",
                                each.coefficients()))
                        .toList());
    }

    static ListingModel readModel(StoredObject stored) {
        return new ListingModel(
                stored.text("terms"),
                stored.texts("columns"),
                stored.objects("variables").stream()
                        .map(each -> new ListingModel.Variable(
                                each.text("name"),
                                Text.constant(ListingModel.Link.class, each.text("link"), "link"),
                                Arrays.stream(each.numbers("coefficients"))
                                        .boxed()
                                        .toList()))
                        .toList());
    }
}
