package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.selection.ClusterFrame;

/** Reads the clusters of a field's listing, and compares them with what the first stage expected. */
final class Listings {
    /** A count that is off by more than this factor, either way, suggests a mistaken boundary. */
    private static final double SURPRISE = 2;

    private Listings() {}

    static ClusterFrame clustersIn(Table listing, String column) {
        return ClusterFrame.of(Groups.of(listing.rowCount(), row -> ""), Columns.labels(listing, column));
    }

    /** The number of rows under each label. */
    static ToIntFunction<String> counts(ClusterFrame listing) {
        Groups labels = listing.clusterLabels();
        return label -> labels.indexOf(label) < 0 ? 0 : labels.size(labels.indexOf(label));
    }

    /** Refuses a file that is plainly no listing of these clusters, and tells of what is odd in one that is. */
    static void check(ListingPlan plan, ClusterFrame listing, String source, String column, List<Notice> notices) {
        List<String> chosen = plan.firstStage().ids();
        int[] listed = chosen.stream().mapToInt(counts(listing)).toArray();
        int most = Arrays.stream(listed).max().orElse(0);
        if (most == 0) {
            throw new InputException("The column " + Text.quote(column) + " of " + source
                    + " has none of the chosen clusters, which are known by their "
                    + Text.quote(plan.firstStage().key()) + ": " + Text.list(chosen) + "."
                    + Spelling.lookalike(chosen.get(0), listing.clusterLabels().labels())
                    + " Use the same labels in the listing, or draw the first stage with the clusters' column as its identifiers"
                    + Settings.see("id") + ".");
        }
        if (most == 1 && listed.length > 1) {
            throw new InputException(source + " has at most one row for each chosen cluster in " + Text.quote(column)
                    + ". Give the listing, which has a row for each household, and not the frame of clusters.");
        }
        int ignored = listing.clusterLabels().rowCount() - Arrays.stream(listed).sum();
        if (ignored > 0) {
            notices.add(Notice.warning("Ignored, as they lie in clusters that were not chosen: "
                    + Text.count(ignored, "row") + " of " + source + "."));
        }
        List<String> surprising = new ArrayList<>();
        List<String> raised = new ArrayList<>();
        for (int c = 0; c < listed.length; c++) {
            double expected = plan.firstStage().plannedClusters().get(c).households();
            if (listed[c] > 0 && expected > 0 && Math.max(listed[c] / expected, expected / listed[c]) > SURPRISE) {
                surprising.add(chosen.get(c) + " (" + listed[c] + " for " + Text.rounded(expected) + ")");
            }
            if (plan.raisesTake(c, listed[c])) {
                raised.add(chosen.get(c));
            }
        }
        if (!surprising.isEmpty()) {
            notices.add(Notice.warning("The listing has over twice or under half the households expected in "
                    + Text.list(surprising) + ". Check that the right area was listed, and all of it. The "
                    + (plan.rule() == TakeRule.FIXED ? "weights" : "takes") + " follow the listing."));
        }
        if (!raised.isEmpty()) {
            notices.add(Notice.warning("The planned rate would select under two households in " + Text.list(raised)
                    + ", too few to show a variance. The rate was raised there, and the weights lowered to match."));
        }
        if (plan.firstStage().plannedClusters().stream().anyMatch(each -> each.take() == 1)) {
            notices.add(Notice.warning(
                    "One household from a cluster cannot show the variance within it, so estimates will need a policy for lonely strata"
                            + Settings.see("lonely") + "."));
        }
    }
}
