package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Notices;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.selection.ClusterFrame;

/** The clusters of a field's listing, and how they compare with what the first stage expected. */
final class Listings {
    /** A count that is off by more than this factor, either way, suggests a mistaken boundary. */
    private static final double SURPRISE = 2;

    /** An area that was to be segmented probably was, if the listing has less than this share of its count. */
    private static final double SEGMENTED = 0.75;

    private final Table table;
    private final String column;
    private final Groups labels;

    /** The probability of each cluster's listed segment. */
    private final double[] shares;

    /** A blank share means that the cluster was listed whole. */
    Listings(Table table, String column, Optional<String> segmentColumn) {
        this.table = table;
        this.column = column;
        labels = Columns.labels(table, column);
        shares = Vectors.filled(labels.count(), 1);
        segmentColumn.map(table::column).ifPresent(segments -> {
            double[] given = Arrays.stream(segments.numbersOrNaN())
                    .map(share -> Double.isNaN(share) ? 1 : share)
                    .toArray();
            segments.refuseAny(
                    row -> given[row] <= 0 || given[row] > 1,
                    "is not a segment's probability, which is above 0 and at most 1. For one of four equal segments write 0.25, and for an area that was listed whole, 1");
            Arrays.setAll(shares, c -> given[labels.members(c)[0]]);
            segments.refuseAny(
                    row -> given[row] != shares[labels.groupOf(row)],
                    "differs from the first share of its cluster. Give all of a cluster's rows the probability of its listed part");
        });
    }

    static ClusterFrame clustersIn(Table listing, String column) {
        return ClusterFrame.of(Groups.of(listing.rowCount(), row -> ""), Columns.labels(listing, column));
    }

    /** The column that holds the labels of a design's units: the given one, or else the design's own key. */
    static String columnFor(DrawnDesign outer, Optional<String> given, SamplingFrame listing, List<Notice> notices) {
        Table table = listing.table();
        String column = given.orElse(outer.key());
        if (given.isEmpty() && !Columns.hasKey(table, column)) {
            throw new InputException(
                    "The first stage knows its clusters by " + Text.quote(column) + ", and " + table.source()
                            + " has no such column. Name the column that holds those values: " + Text.list(outer.ids())
                            + ".",
                    "cluster");
        }
        if (!listing.key().equals(SamplingFrame.ROW)
                && Columns.key(table, column).name().strip().equals(listing.key())) {
            throw new InputException(
                    "The column " + Text.quote(column) + " identifies each row of " + table.source()
                            + ", so it cannot hold the clusters. Give a listing with a row for each household, and name its column of clusters.",
                    "cluster");
        }
        if (outer.key().equals(SamplingFrame.ROW)) {
            notices.add(Notice.warning(
                    "The first stage knows its clusters by their rows in its frame, so " + Text.quote(column)
                            + " is read as those row numbers. If it holds other codes, draw the first stage again with the same seed, and with those as its identifiers"
                            + Settings.see("id") + "."));
        }
        return column;
    }

    List<String> labels() {
        return labels.labels();
    }

    int[] rowsOf(String label) {
        return labels.indexOf(label) < 0 ? new int[0] : labels.members(labels.indexOf(label));
    }

    int listed(String label) {
        return labels.indexOf(label) < 0 ? 0 : labels.size(labels.indexOf(label));
    }

    double share(String label) {
        return labels.indexOf(label) < 0 ? 1 : shares[labels.indexOf(label)];
    }

    /** The households of the whole cluster, as its listed segment estimates them. */
    double households(String label) {
        return listed(label) / share(label);
    }

    /** Refuses a file that has none of the chosen clusters, and counts its rows in others. */
    void requireAnyOf(List<String> chosen, String key, List<Notice> notices) {
        int rows = chosen.stream().mapToInt(this::listed).sum();
        if (rows == 0) {
            throw new InputException("The column " + Text.quote(column) + " of " + table.source()
                    + " has none of the chosen clusters, which are known by their " + Text.quote(key) + ": "
                    + Text.list(chosen) + "." + Spelling.lookalike(chosen.get(0), labels())
                    + " Use the same labels in the listing, or draw the first stage with the clusters' column as its identifiers"
                    + Settings.see("id") + ".");
        }
        if (rows < table.rowCount()) {
            Set<String> known = Set.copyOf(chosen);
            // A listing of the whole frame has many other clusters, and a mistyped label makes only a few.
            notices.add(Notices.warningIf(
                    labels.count() < 2 * chosen.size(),
                    "Ignored, as they lie in clusters that were not chosen: "
                            + Text.count(table.rowCount() - (long) rows, "row") + " of " + table.source() + ", in "
                            + Text.list(labels().stream()
                                    .filter(label -> !known.contains(label))
                                    .toList()) + ". If one of those was meant to be a chosen one, correct its label."));
        }
    }

    /** Refuses a file that is plainly no listing of these clusters, and tells of what is odd in one that is. */
    void check(ListingPlan plan, List<Notice> notices) {
        List<String> chosen = plan.firstStage().ids();
        requireAnyOf(chosen, plan.firstStage().key(), notices);
        if (chosen.size() > 1 && chosen.stream().allMatch(label -> listed(label) <= 1)) {
            throw new InputException(
                    table.source() + " has at most one row for each chosen cluster in " + Text.quote(column)
                            + ". Give the listing, which has a row for each household, and not the frame of clusters.");
        }
        double segmentAbove = plan.firstStage().description().get(ScheduledDraw.SEGMENT_ABOVE) instanceof Number above
                ? above.doubleValue()
                : Double.POSITIVE_INFINITY;
        List<String> surprising = new ArrayList<>();
        List<String> raised = new ArrayList<>();
        for (int c = 0; c < chosen.size(); c++) {
            String label = chosen.get(c);
            double found = households(label);
            double expected = plan.expected(c);
            if (found > 0
                    && expected > 0
                    && (Math.max(found / expected, expected / found) > SURPRISE
                            || (expected > segmentAbove && share(label) == 1 && found < SEGMENTED * expected))) {
                surprising.add(label + " (" + Text.rounded(found) + " for " + Text.rounded(expected) + ")");
            }
            if (plan.raisesTake(c, found)) {
                raised.add(label);
            }
        }
        if (!surprising.isEmpty()) {
            notices.add(Notice.warning("The listing has far more or fewer households than expected in "
                    + Text.list(surprising) + ". Check that the right area was listed, and all of it."
                    + " If only a segment was, give its probability" + Settings.see("segment-share")
                    + ", or totals will be too low. The "
                    + (plan.rule() == TakeRule.FIXED ? "weights" : "takes") + " follow the listing."));
        }
        if (plan.segmentColumn().isEmpty()) {
            table.columnNames().stream()
                    .filter(name -> name.toLowerCase(Locale.ROOT).contains("segment"))
                    .findFirst()
                    .filter(any -> surprising.isEmpty())
                    .ifPresent(name -> notices.add(Notice.warning("The listing has a column " + Text.quote(name)
                            + ", but every area counts as listed whole. If some were not, give their segments' probabilities"
                            + Settings.see("segment-share") + ".")));
        }
        if (!raised.isEmpty()) {
            notices.add(Notice.warning("The planned rate would select under two households in " + Text.list(raised)
                    + ", too few to show a variance. The rate was raised there, and the weights lowered to match."));
        }
    }
}
