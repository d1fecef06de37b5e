package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.Rotation;

/**
 * Draws households, their rotation groups and their substitutes from the field's listing of some chosen clusters.
 *
 * <p>The households of a cluster are a simple random sample of those listed. A household's weight is its cluster's
 * weight in the first stage, calibrated or not, over its probability within the cluster. The first stage keeps its form of variance. If it planned questions for the listing, the households are instead spread over their predictions, and calibrated to the listing's answers. The result is the first round of a panel, which {@link NextRound} continues.
 */
public final class ListingDrawer extends CopyOnChange<ListingDrawer> {
    /** The name under which a design records this method. */
    static final String METHOD = "listing";

    private final DrawnDesign firstStage;
    private @Nullable String clusterColumn;
    private OptionalInt take = OptionalInt.empty();
    private @Nullable TakeRule rule;
    private Rotation rotation = Rotation.HEIS;
    private AbsentClusters absent = AbsentClusters.NONE;

    private ListingDrawer(DrawnDesign firstStage) {
        this.firstStage = firstStage;
    }

    /**
     * Follows a sample of clusters, whose identifiers are the labels that the listing gives them.
     *
     * @throws InputException if the design has more than one stage
     */
    public static ListingDrawer after(DrawnDesign firstStage) {
        return new ListingDrawer(ListingPlan.checked(firstStage));
    }

    /** Names the listing's column of clusters. By default it has the name of the first stage's key. */
    public ListingDrawer withClusters(String column) {
        return changed(copy -> copy.clusterColumn = column);
    }

    /**
     * Sets the households to select from a cluster. Any number will do: the rotation groups then differ in size by at
     * most one. By default it is what the first stage planned, or else what the rotation takes.
     */
    public ListingDrawer withTake(int households) {
        return changed(copy ->
                copy.take = OptionalInt.of(Require.atLeast(1, households, "The number of households a cluster")));
    }

    /** By default the rule that the first stage planned; or else the rate is kept if it was self-weighting, and otherwise the take. */
    public ListingDrawer with(TakeRule how) {
        return changed(copy -> copy.rule = how);
    }

    /** Sets the number of rotation groups, and the ratio of substitutes to households. By default {@link Rotation#HEIS}. */
    public ListingDrawer with(Rotation groups) {
        return changed(copy -> copy.rotation = groups);
    }

    /** Explains the chosen clusters that the listing lacks. */
    public ListingDrawer with(AbsentClusters clusters) {
        return changed(copy -> copy.absent = clusters);
    }

    /**
     * Draws the households. Rows in clusters that were not chosen are ignored, and counted in a notice.
     *
     * @param seed fixes every random choice, in this round and later ones
     * @throws InputException if the listing lacks a chosen cluster that is not known to be empty or unlisted
     */
    public DrawnSample draw(SamplingFrame listing, long seed) {
        List<Notice> notices = new ArrayList<>();
        String column = columnIn(listing, notices);
        ClusterFrame clusters = Listings.clustersIn(listing.table(), column);
        OptionalInt planned = ListingPlan.usualTake(firstStage);
        int usual = take.orElse(planned.orElse(rotation.householdsACluster()));
        if (planned.isPresent() && planned.getAsInt() != usual) {
            notices.add(Notice.warning(
                    "The first stage was planned for " + planned.getAsInt() + " households a cluster, and " + usual
                            + " are taken, so its expected precision no longer holds."));
        }

        ListingPlan plan = ListingPlan.of(
                firstStage, usual, Objects.requireNonNullElseGet(rule, this::plannedRule), Listings.counts(clusters));
        Listings.check(plan, clusters, listing.table().source(), column, notices);
        long key = RandomStreams.of(seed).stream("households").generator().nextLong();
        return new PanelRound(RotatingPanel.ofListing(rotation, key, 1, column, plan), listing, clusters)
                .draw(absent, seed)
                .described(DrawnDesign.FINGERPRINT, listing.fingerprint())
                .toldFirst(notices);
    }

    private TakeRule plannedRule() {
        if (firstStage.description().get("take_rule") instanceof String planned) {
            return Text.constant(TakeRule.class, planned, "rule for the take");
        }
        return Objects.equals(firstStage.description().get("self_weighting"), true) ? TakeRule.RATE : TakeRule.FIXED;
    }

    private String columnIn(SamplingFrame listing, List<Notice> notices) {
        Table table = listing.table();
        String column = Objects.requireNonNullElse(clusterColumn, firstStage.key());
        if (clusterColumn == null && !table.has(column)) {
            throw new InputException(
                    "The first stage knows its clusters by " + Text.quote(column) + ", and " + table.source()
                            + " has no such column. Name the column that holds those values: "
                            + Text.list(firstStage.ids()) + ".",
                    "cluster");
        }
        if (!listing.key().equals(SamplingFrame.ROW)
                && table.column(column).name().strip().equals(listing.key())) {
            throw new InputException(
                    "The column " + Text.quote(column) + " identifies each row of " + table.source()
                            + ", so it cannot hold the clusters. Give a listing with a row for each household, and name its column of clusters.",
                    "cluster");
        }
        if (firstStage.key().equals(SamplingFrame.ROW)) {
            notices.add(Notice.warning("The first stage knows its clusters by their rows in its frame, so "
                    + Text.quote(column) + " is read as those row numbers. If it holds other codes, draw the first"
                    + " stage again with the same seed, and with those as its identifiers" + Settings.see("id") + "."));
        }
        return column;
    }
}
