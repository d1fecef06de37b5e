package org.quadrat.sampling.fieldwork;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.internal.calibration.KnownTotals;
import org.quadrat.sampling.internal.panel.ListingModel;
import org.quadrat.sampling.internal.panel.PlannedCluster;
import org.quadrat.sampling.selection.ClusterFrame;

/** What the questions of a listing say of its households in the chosen clusters. */
final class ListedAnswers {
    private final List<String> names;

    /** For each of those names and each row of the listing, the deviation from its cluster's mean. */
    private final double[][] deviations;

    private ListedAnswers(List<String> names, double[][] deviations) {
        this.names = names;
        this.deviations = deviations;
    }

    /** The answers, if the first stage planned questions and the listing has them. */
    static Optional<ListedAnswers> of(ListingPlan plan, Table listing, ClusterFrame clusters, List<Notice> notices) {
        DrawnDesign first = plan.firstStage();
        if (first.listingModel().isEmpty()) {
            return Optional.empty();
        }
        ListingModel model = first.listingModel().orElseThrow();
        List<String> lacking =
                model.questions().stream().filter(name -> !listing.has(name)).toList();
        if (!lacking.isEmpty()) {
            notices.add(
                    Notice.warning(
                            "The design planned on the listing's " + Text.list(lacking) + ", which " + listing.source()
                                    + " lacks. No answer of the listing is used, so estimates will be less precise than promised."));
            return Optional.empty();
        }
        int[] rows = first.ids().stream()
                .flatMapToInt(label -> Arrays.stream(clusters.membersOf(ListingPlan.keyOf(label))))
                .toArray();
        Groups groups = clusters.clusterLabels().select(rows);
        List<List<Double>> known = first.plannedClusters().stream()
                .map(PlannedCluster::predictions)
                .filter(means -> means.size() == model.variables().size())
                .toList();
        // A cluster that joined later has no predictions of its own.
        List<Double> typical = IntStream.range(0, model.variables().size())
                .mapToObj(k -> known.stream()
                        .mapToDouble(means -> means.get(k))
                        .average()
                        .orElse(0))
                .toList();
        Map<String, List<Double>> means = new HashMap<>();
        for (int c = 0; c < first.ids().size(); c++) {
            List<Double> own = first.plannedClusters().get(c).predictions();
            means.put(first.ids().get(c), own.size() == typical.size() ? own : typical);
        }
        double[][] found = model.deviations(
                listing.only(model.questions().toArray(String[]::new)).select(rows),
                groups,
                g -> means.getOrDefault(groups.label(g), typical),
                notices::add);
        double[][] deviations = new double[found.length][listing.rowCount()];
        for (int k = 0; k < found.length; k++) {
            for (int at = 0; at < rows.length; at++) {
                deviations[k][rows[at]] = found[k][at];
            }
        }
        return Optional.of(new ListedAnswers(model.names(), deviations));
    }

    /** The value by which a cluster's households are sorted: the first variable's prediction. */
    double order(int row) {
        return deviations[0][row];
    }

    /** The totals of 0 that a sample is calibrated to. A row of −1 is a vacancy. */
    KnownTotals totalsFor(int[] rows) {
        KnownTotals known = KnownTotals.none(rows.length);
        for (int k = 0; k < names.size(); k++) {
            double[] values = deviations[k];
            known = known.with(names.get(k), 0, Vectors.of(rows.length, at -> rows[at] < 0 ? 0 : values[rows[at]]));
        }
        return known;
    }
}
