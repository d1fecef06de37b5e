package org.quadrat.results.stored;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.table.Groups;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.internal.calibration.KnownTotals;
import org.quadrat.sampling.internal.panel.AreaFrame;
import org.quadrat.sampling.internal.panel.AreaRotation;
import org.quadrat.sampling.internal.panel.PlannedCluster;
import org.quadrat.sampling.internal.panel.Schedule;
import org.quadrat.sampling.internal.panel.Turns;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.FrameDesign;
import org.quadrat.sampling.selection.SelectionMethod;

/** The entries {@code schedule} and {@code rotation} of {@code design.json}. The second is stored by column, with a value for every area of the frame. */
final class RotationEntry {
    private RotationEntry() {}

    static Map<String, Object> toJson(Schedule schedule) {
        return Json.object(
                "panels",
                schedule.panels(),
                "periods",
                schedule.periods(),
                "clusters",
                schedule.slots().entrySet().stream()
                        .map(each -> Json.object(
                                "stratum",
                                each.getKey().stratum(),
                                "cluster",
                                each.getKey().label(),
                                "panel",
                                each.getValue().panel(),
                                "period",
                                each.getValue().period()))
                        .toList());
    }

    static Schedule readSchedule(StoredObject stored) {
        int panels = (int) stored.integer("panels");
        int periods = (int) stored.integer("periods");
        Map<ClusterFrame.Key, Schedule.Slot> slots = new LinkedHashMap<>();
        stored.objects("clusters")
                .forEach(each -> slots.put(
                        new ClusterFrame.Key(each.text("stratum"), each.text("cluster")),
                        new Schedule.Slot(upTo(panels, each, "panel"), upTo(periods, each, "period"))));
        return new Schedule(panels, periods, slots);
    }

    private static int upTo(int most, StoredObject stored, String name) {
        long value = stored.integer(name);
        return (int) Require.that(
                value >= Math.min(1, most) && value <= most,
                (double) value,
                "A cluster's " + name + " in the design",
                "one of its " + most);
    }

    static Map<String, Object> toJson(AreaRotation state) {
        AreaFrame frame = state.frame();
        FrameDesign design = frame.design();
        Map<String, Object> entry = Json.object(
                "round",
                state.round(),
                "frame_has_changed",
                state.frameHasChanged(),
                "selection",
                Text.label(design.method()),
                "size_column",
                frame.sizeColumn(),
                "strata_columns",
                frame.strataColumns(),
                "ids",
                frame.ids(),
                "strata",
                design.strata().rowLabels(),
                "sizes",
                frame.sizes(),
                "probabilities",
                design.probabilities(),
                "panels",
                state.panels(),
                "turn_from",
                state.turns().from(),
                "turn_to",
                state.turns().to());
        design.order().ifPresent(order -> entry.put("order", order));
        design.spread()
                .map(Spread::points)
                .ifPresent(points ->
                        entry.put("positions", Json.object("x", points.x(), "y", points.y(), "z", points.z())));
        design.totals()
                .ifPresent(known -> entry.putAll(Json.object(
                        "auxiliaries",
                        known.names(),
                        "balanced",
                        design.balanced(),
                        "variables",
                        known.variables().stream()
                                .map(variable -> Arrays.stream(variable.target())
                                                        .distinct()
                                                        .count()
                                                == 1
                                        ? Json.object("total", variable.target()[0], "amounts", variable.amount())
                                        : Json.object(
                                                "counts_towards", variable.target(), "amounts", variable.amount()))
                                .toList())));
        List<PlannedCluster> planned = frame.planned();
        if (!planned.isEmpty()) {
            entry.putAll(Json.object(
                    "households",
                    planned.stream().map(PlannedCluster::households).toList(),
                    "takes",
                    planned.stream().map(PlannedCluster::take).toList(),
                    "prediction_counts",
                    planned.stream().map(each -> each.predictions().size()).toList(),
                    "predictions",
                    planned.stream()
                            .flatMap(each -> each.predictions().stream())
                            .toList()));
        }
        return entry;
    }

    static AreaRotation read(StoredObject stored, int panels) {
        List<String> ids = stored.texts("ids");
        int size = ids.size();
        BiFunction<StoredObject, String, double[]> column = (object, name) -> {
            double[] values = object.numbers(name);
            Require.sameSize(size, values.length, "values of " + Text.quote(name) + " in the design");
            return values;
        };
        Optional<KnownTotals> totals = Optional.of("auxiliaries")
                .filter(stored::has)
                .map(stored::texts)
                .map(names -> KnownTotals.checked(
                                size,
                                names,
                                new double[names.size()],
                                stored.objects("variables").stream()
                                        .map(each -> new KnownTotals.Variable(
                                                whole(
                                                        each.has("total")
                                                                ? Vectors.filled(size, each.number("total"))
                                                                : each.numbers("counts_towards")),
                                                each.numbers("amounts")))
                                        .toList())
                        .totalledBy(Vectors.filled(size, 1)));
        Optional<Spread> spread = Optional.of("positions")
                .filter(stored::has)
                .map(stored::object)
                .map(axes -> {
                    Points points =
                            new Points(column.apply(axes, "x"), column.apply(axes, "y"), column.apply(axes, "z"));
                    return Spread.of(IntStream.range(0, size)
                            .mapToObj(area -> Vectors.of(3, axis -> points.axis(axis)[area]))
                            .toList());
                });
        List<PlannedCluster> planned = new ArrayList<>();
        if (stored.has("takes")) {
            double[] households = column.apply(stored, "households");
            int[] takes = whole(column.apply(stored, "takes"));
            int[] counts = whole(column.apply(stored, "prediction_counts"));
            List<Double> predictions =
                    Arrays.stream(stored.numbers("predictions")).boxed().toList();
            Require.sameSize(Arrays.stream(counts).sum(), predictions.size(), "predictions in the design");
            for (int area = 0, at = 0; area < size; at += counts[area++]) {
                planned.add(
                        new PlannedCluster(households[area], takes[area], predictions.subList(at, at + counts[area])));
            }
        }
        int[] ofAreas = whole(Require.all(
                stored.numbers("panels"),
                panel -> panel >= 1 && panel <= panels,
                "An area's panel in the design",
                "one of its " + panels));
        return new AreaRotation(
                (int) stored.integer("round"),
                new AreaFrame(
                        ids,
                        new FrameDesign(
                                Groups.of(stored.texts("strata")),
                                stored.numbers("probabilities"),
                                Text.constant(SelectionMethod.class, stored.text("selection"), "selection"),
                                spread,
                                Optional.of("order").filter(stored::has).map(name -> column.apply(stored, name)),
                                totals,
                                totals.isEmpty()
                                        ? List.of()
                                        : Arrays.stream(whole(stored.numbers("balanced")))
                                                .boxed()
                                                .toList()),
                        stored.text("size_column"),
                        stored.numbers("sizes"),
                        stored.texts("strata_columns"),
                        planned),
                new Turns(stored.numbers("turn_from"), stored.numbers("turn_to")),
                ofAreas,
                stored.plain("frame_has_changed").equals(true));
    }

    private static int[] whole(double[] values) {
        return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
    }
}
