package org.quadrat.results.survey;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.results.Results;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.ListingPlan;
import org.quadrat.sampling.fieldwork.RotatingPanel;
import org.quadrat.sampling.internal.panel.AreaRotation;
import org.quadrat.sampling.internal.panel.Schedule;
import org.quadrat.sampling.selection.Panel;

/** The results of drawing a sample. */
public final class SampleResults {
    private SampleResults() {}

    /** {@code sample.csv}, {@code design.json} and a report; for a panel, {@code substitutes.csv}, {@code field_list.csv} and {@code clusters.csv} too. */
    public static Results of(DrawnSample drawn) {
        Results results = new Results().note(drawn.notices());
        if (drawn.madeClusters()) {
            results.add("frame.csv", drawn.frame().table());
        }
        addFiles(results, drawn);
        drawn.design()
                .panel()
                .flatMap(RotatingPanel::listing)
                .ifPresentOrElse(plan -> describeListing(results, drawn, plan), () -> describeFrame(results, drawn));
        drawn.overlap().ifPresent(overlap -> {
            Optional<Panel> households = drawn.design().panel().map(RotatingPanel::panel);
            int panels = households.isEmpty() || drawn.design().description().containsKey("new_first_stage")
                    ? drawn.design().schedule().panels()
                    : 0;
            double planned =
                    households.map(panel -> panel.rotation().overlap(1)).orElse(1.0)
                            * (panels > 0 ? 1 - 1.0 / panels : 1);
            int round = households
                    .map(Panel::round)
                    .or(() -> drawn.design().rotation().map(AreaRotation::round))
                    .orElseThrow();
            results.summarise("round", round, "overlap", overlap, "planned_overlap", planned);
            results.report()
                    .finding("This is round " + round + ". Of its "
                            + (households.isPresent() ? "households, " : "areas, ") + Text.percent(overlap)
                            + " were in the last round; the scheme plans " + Text.percent(planned) + ".");
        });
        describeSchedule(results, drawn.design());
        return results;
    }

    /** Says how the clusters are shared among panels and periods, which to segment, and how many another survey has too. */
    @Internal
    public static void describeSchedule(Results results, DrawnDesign design) {
        Schedule schedule = design.schedule();
        if (design.description().get("shared_clusters") instanceof Number shared) {
            results.summarise("shared_clusters", shared)
                    .report()
                    .finding(
                            shared.intValue() == 0
                                    ? "No cluster is in a survey that was to be avoided."
                                    : "In a survey that was to be avoided too: "
                                            + Text.count(shared.intValue(), "cluster") + ".");
        }
        if (design.description().get("segment_above") instanceof Number above) {
            long large = design.counts().stream()
                    .filter(count -> count > above.doubleValue())
                    .count();
            results.summarise("segmented_clusters", large)
                    .report()
                    .finding("To be cut into segments, of which one is listed: " + Text.count(large, "cluster")
                            + ". The sample's column 'segments' says into how many.");
        }
        if (!schedule.isEmpty()) {
            List<Integer> periods = schedule.slots().values().stream()
                    .map(Schedule.Slot::period)
                    .distinct()
                    .sorted()
                    .toList();
            Table table = Table.ofRows("schedule", periods.size())
                    .with(
                            "Period",
                            periods.stream()
                                    .map(period -> period == 0 ? "all" : period.toString())
                                    .toList());
            for (int panel = Math.min(1, schedule.panels()); panel <= schedule.panels(); panel++) {
                int own = panel;
                table = table.with(
                        panel == 0 ? "Clusters" : "Panel " + panel,
                        periods.stream()
                                .mapToInt(period -> Collections.frequency(
                                        schedule.slots().values(), new Schedule.Slot(own, period)))
                                .toArray());
            }
            results.summarise("panels", schedule.panels(), "periods", schedule.periods())
                    .report()
                    .section("Panels and periods")
                    .text("The clusters in each. Every panel and every period is a fair sample by itself."
                            + (schedule.panels() > 0
                                    ? " Each round replaces one panel, beginning with the first."
                                    : ""))
                    .table(table);
        }
    }

    private static void describeFrame(Results results, DrawnSample drawn) {
        Groups strata =
                drawn.frameStrata().orElseGet(() -> Groups.single(drawn.frame().size()));
        Map<String, Object> description = drawn.design().description();
        String method = String.valueOf(description.get("method"));
        results.summarise(
                "n",
                drawn.sample().size(),
                "frame_size",
                strata.rowCount(),
                "method",
                method,
                "strata",
                strata.count());
        SampleReport.page(
                results.report(),
                drawn.sample(),
                strata,
                drawn.frame().locations(),
                drawn.frame()::idOf,
                (method.equals("within") ? "within the units of an earlier sample" : method)
                        + drawn.sizeColumn()
                                .map(size -> ", in proportion to " + size)
                                .orElse("")
                        + (description.containsKey("sorted_by") ? ", sorted by " + description.get("sorted_by") : ""));
    }

    private static void describeListing(Results results, DrawnSample drawn, ListingPlan plan) {
        Table clusters = drawn.fieldLists().orElseThrow().clusters();
        long listed = Math.round(Vectors.sum(clusters.where("status", "listed").numbers("listed")));
        Function<String, Long> count = status -> clusters.groups("status").rowLabels().stream()
                .filter(status::equals)
                .count();
        results.summarise(
                "n", drawn.sample().size(),
                "frame_size", drawn.frame().size(),
                "method", String.valueOf(drawn.design().description().get("method")),
                "strata", drawn.sample().design().strata().count(),
                "take", plan.take(),
                "take_rule", Text.label(plan.rule()),
                "listed", listed,
                "ignored_rows", drawn.frame().size() - listed,
                "empty_clusters", count.apply("empty"),
                "unlisted_clusters", count.apply("unlisted"));
        ListingReport.page(results.report(), drawn, plan, clusters, listed);
    }

    /** Adds the files that go to the field, without a report. */
    @Internal
    public static void addFiles(Results results, DrawnSample drawn) {
        DrawnDesign design = drawn.design();
        results.add(
                        "sample.csv",
                        drawn.toTable(),
                        drawn.frame().places().select(drawn.sample().units()))
                .drew(design.ids());
        if (drawn.madeClusters()) {
            // The next round must be given the frame.csv that names the clusters, so that is the file to recognise.
            results.store(
                    "design.json",
                    "frame.csv",
                    hash -> DesignFile.toJson(design.described(DrawnDesign.FINGERPRINT, hash)));
        } else {
            results.store("design.json", DesignFile.toJson(design));
        }
        drawn.substitutes()
                .ifPresent(spare -> results.add("substitutes.csv", spare).summarise("substitutes", spare.rowCount()));
        drawn.fieldLists()
                .ifPresent(lists -> results.add("field_list.csv", lists.households(), lists.places())
                        .add("clusters.csv", lists.clusters()));
        design.panel()
                .ifPresent(state -> results.summarise("round", state.panel().round()));
        SurveyDesign stages = design.design();
        stages.stages()
                .get(0)
                .clusters()
                .ifPresent(clusters -> results.summarise(
                        "clusters",
                        IntStream.range(0, stages.size())
                                .mapToObj(row -> List.of(stages.strata().labelOf(row), clusters.labelOf(row)))
                                .distinct()
                                .count()));
    }
}
