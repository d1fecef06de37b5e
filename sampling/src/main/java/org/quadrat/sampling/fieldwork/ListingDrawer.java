package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Tabular;
import org.quadrat.core.work.RandomStreams;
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
    private Optional<String> segmentColumn = Optional.empty();
    private List<String> sort = List.of();
    private List<Integer> periods = List.of();
    private Optional<UnaryOperator<StageDrawer>> unequal = Optional.empty();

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

    /** Names the column that gives, in each row, the probability of the segment that was listed. It is 1 or blank where the whole cluster was. */
    public ListingDrawer withSegmentShares(String column) {
        return changed(copy -> copy.segmentColumn = Optional.of(column));
    }

    /** Spreads each cluster's households over these columns, the first column first. */
    public ListingDrawer sortedBy(List<String> columns) {
        return changed(copy -> copy.sort = List.copyOf(columns));
    }

    /** Makes the chances within a cluster proportional to this column. Such households have no substitutes, and do not rotate. */
    public ListingDrawer proportionalTo(String column) {
        return unequally(stage -> stage.proportionalTo(column));
    }

    /** Stratifies each cluster, as {@link StageDrawer#withStrata(String)} does. Such households have no substitutes, and do not rotate. */
    public ListingDrawer withStrata(String column) {
        return unequally(stage -> stage.withStrata(column));
    }

    /** The same, with the households to select from each stratum of a cluster: the columns {@code stratum} and {@code n}. */
    public ListingDrawer withStrata(String column, Tabular allocation) {
        return unequally(stage -> stage.withStrata(column, allocation));
    }

    private ListingDrawer unequally(UnaryOperator<StageDrawer> how) {
        return changed(copy -> copy.unequal = Optional.of(
                stage -> how.apply(unequal.orElse(UnaryOperator.identity()).apply(stage))));
    }

    /** Draws in these periods' clusters alone, as their listings come in. With the same seed, the whole year's draw selects the same households. */
    public ListingDrawer inPeriods(List<Integer> numbers) {
        return changed(copy -> copy.periods = List.copyOf(numbers));
    }

    /**
     * Draws the households. Rows in clusters that were not chosen are ignored, and counted in a notice.
     *
     * @param seed fixes every random choice, in this round and later ones
     * @throws InputException if the listing lacks a chosen cluster that is not known to be empty or unlisted
     */
    public DrawnSample draw(SamplingFrame listing, long seed) {
        List<Notice> notices = new ArrayList<>();
        String column = Listings.columnFor(firstStage, Optional.ofNullable(clusterColumn), listing, notices);
        Listings listed = new Listings(listing.table(), column, segmentColumn);
        OptionalInt planned = ListingPlan.usualTake(firstStage);
        int usual = take.orElse(planned.orElse(rotation.householdsACluster()));
        if (planned.isPresent() && planned.getAsInt() != usual) {
            notices.add(Notice.warning(
                    "The first stage was planned for " + planned.getAsInt() + " households a cluster, and " + usual
                            + " are taken, so its expected precision no longer holds."));
        }

        ListingPlan plan = ListingPlan.of(
                        firstStage,
                        usual,
                        Objects.requireNonNullElseGet(rule, this::plannedRule),
                        segmentColumn,
                        sort,
                        listed)
                .inPeriods(periods, !firstStage.plannedClusters().isEmpty());
        listed.check(plan, notices);
        if (unequal.isPresent()) {
            notices.add(
                    Notice.approximation("Households with unequal chances have no substitutes and no rotation groups"
                            + (firstStage.listingModel().isPresent()
                                    ? ", and the listing's planned questions are not used."
                                    : ".")));
            return unequal.get()
                    .apply(StageDrawer.within(plan.firstStage()).sortedBy(sort).with(absent))
                    .draw(listing, listed, plan.takesFrom(listed), seed, notices);
        }
        long key = RandomStreams.of(seed).stream("households").generator().nextLong();
        return new PanelRound(
                        RotatingPanel.ofListing(rotation, key, 1, column, plan),
                        listing,
                        Listings.clustersIn(listing.table(), column),
                        plan.firstStage().schedule())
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
}
