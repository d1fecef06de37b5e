package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.HouseholdRing;
import org.quadrat.sampling.selection.SelectionMethod;

/**
 * Draws the next round of a rotating panel, from the same frame or listing or from an update of it.
 *
 * <p>Every household has a permanent random number, so no birth, death or re-sorting moves anybody else. A new household
 * has the same chance as the old ones of its cluster, and may join any of its groups. A demolished one is not replaced.
 * The number selected in a changed cluster therefore varies a little, and the inclusion probabilities stay exact. The
 * first round's seed fixes every later choice.
 *
 * <p>A panel from {@link SelectionMethod#HEIS} sees the whole frame, so new clusters get their chance unasked. One from
 * {@link ListingDrawer} sees only its own clusters, and needs {@link #withNewClusters} or {@link #withFirstStage}.
 */
public final class NextRound extends CopyOnChange<NextRound> {
    /** The outcomes' column of statuses, unless another is named. */
    public static final String DEFAULT_STATUS = "status";

    /** If a larger share of a panel's households has left the frame, their identifiers have probably changed. */
    private static final double MOST_GONE = 0.5;

    private final DrawnDesign last;
    private final RotatingPanel state;
    private AbsentClusters absent = AbsentClusters.NONE;
    private @Nullable FieldOutcomes outcomes;
    private double replaced;
    private @Nullable DrawnDesign firstStage;
    private @Nullable DrawnDesign newClusters;
    private Optional<String> segmentColumn = Optional.empty();
    private List<Integer> periods = List.of();

    private NextRound(DrawnDesign last, RotatingPanel state) {
        this.last = last;
        this.state = state;
    }

    /**
     * Follows a round of a panel.
     *
     * @throws InputException if that design is no panel
     */
    public static NextRound after(DrawnDesign last) {
        if (last.description().containsKey(DrawnDesign.PERIOD)) {
            throw new InputException(
                    "That design holds only period " + last.description().get(DrawnDesign.PERIOD)
                            + ". Draw the whole of its year with the same seed, and go on from that.",
                    "previous");
        }
        return new NextRound(
                last,
                last.panel()
                        .orElseThrow(() -> new InputException(
                                "Only the heis method and a draw with equal chances from a listing have a next round of households, and the last design must come from one. It was drawn by "
                                        + last.description().get("method")
                                        + ". If it is a sample of clusters, give it as the first stage"
                                        + Settings.see("first-stage") + ".",
                                "previous")));
    }

    /** Explains the chosen clusters that the frame lacks. One that was empty in the last round need not be named again. */
    public NextRound with(AbsentClusters clusters) {
        return changed(copy -> copy.absent = clusters);
    }

    /**
     * Keeps each substitute that responded, in place of the household that it replaced.
     *
     * @param table the last round's households and substitutes, under the design's key
     * @param statusColumn holds {@code respondent}, {@code nonrespondent}, {@code ineligible}, {@code unknown} or nothing
     */
    public NextRound withOutcomes(Table table, String statusColumn) {
        return changed(copy -> copy.outcomes = new FieldOutcomes(table, statusColumn, last));
    }

    /**
     * Replaces about this share of a heis panel's clusters in this round. Each stratum keeps its number of clusters, and
     * each cluster its inclusion probability. Large clusters stay longest, and certain ones never leave.
     */
    public NextRound replacingClusters(double share) {
        Require.that(share > 0 && share <= 1, share, "The share of clusters to replace", "above 0 and at most 1");
        if (state.listing().isPresent()) {
            throw new InputException(
                    "This panel has seen only its own clusters, so it has none to replace them with. Draw a new first"
                            + " stage from the frame of clusters, and give it" + Settings.see("first-stage")
                            + " together with the previous round.",
                    "replace-clusters");
        }
        return changed(copy -> copy.replaced = share);
    }

    /**
     * Gives a listing's panel a new first stage, drawn from the whole frame of clusters. Its weights and variance replace
     * the old one's. In a cluster that both have, the households go on rotating.
     */
    public NextRound withFirstStage(DrawnDesign clusters) {
        return changed(copy -> copy.firstStage = forListing(clusters, "first-stage"));
    }

    /** Adds to a listing's panel a sample from a frame of only those clusters that no earlier frame had. */
    public NextRound withNewClusters(DrawnDesign clusters) {
        return changed(copy -> copy.newClusters = forListing(clusters, "new-clusters"));
    }

    /** Names the listing's column of segment probabilities. By default it is the last round's. */
    public NextRound withSegmentShares(String column) {
        requireListing("segment-share");
        return changed(copy -> copy.segmentColumn = Optional.of(column));
    }

    /** Draws in these periods' clusters alone, as their listings come in. The whole year's draw selects the same households. */
    public NextRound inPeriods(List<Integer> numbers) {
        requireListing("period");
        return changed(copy -> copy.periods = List.copyOf(numbers));
    }

    private void requireListing(String setting) {
        if (state.listing().isEmpty()) {
            throw new InputException(
                    "A heis panel is drawn from a whole frame, for the whole year at once. Leave this out.", setting);
        }
    }

    private DrawnDesign forListing(DrawnDesign clusters, String option) {
        if (state.listing().isEmpty()) {
            throw new InputException(
                    "A heis panel draws its own clusters, and new ones in the frame get their chance unasked. Leave the"
                            + " sample of clusters out, or give a share of the old ones to replace.",
                    option);
        }
        return ListingPlan.checked(clusters);
    }

    /**
     * Draws the round.
     *
     * @param frame the last round's frame or listing, or an update of it with the same identifiers
     * @throws InputException if the frame cannot be matched to the panel
     */
    public DrawnSample draw(SamplingFrame frame) {
        boolean byRow = last.key().equals(SamplingFrame.ROW);
        if (byRow && !frame.fingerprint().equals(last.description().get(DrawnDesign.FINGERPRINT))) {
            throw new InputException(
                    "The panel knows its households by their rows, since the frame had no identifiers, and this is not the same file. Use the first round's frame.");
        }
        SamplingFrame keyed = frame.keyedLike(last);
        ClusterFrame clusters = state.clustersIn(keyed.table());
        ClusterSelection selection = Text.constant(
                ClusterSelection.class,
                String.valueOf(last.description()
                        .getOrDefault("cluster_selection", Text.label(ClusterLayout.DEFAULT_SELECTION))),
                "selection of clusters");
        List<Notice> notices = new ArrayList<>();
        RotatingPanel before = EarlyPanels.completed(last, keyed, clusters, selection, notices);
        before = outcomes == null ? before : before.with(outcomes.appliedTo(before.rings(), notices));
        RotatingPanel now = state.listing().isPresent()
                ? before.in(state.panel().round() + 1, plan(keyed, notices))
                : PanelClusters.next(before, clusters, selection, replaced, notices);
        DrawnSample drawn = new PanelRound(
                        now,
                        keyed,
                        clusters,
                        now.listing().map(plan -> plan.firstStage().schedule()).orElse(last.schedule()))
                .draw(absent, last.seed());
        notices.addAll(changes(now, keyed, clusters));
        if (state.listing().isEmpty()) {
            drawn = drawn.within(clusters.strata()).described("cluster_selection", Text.label(selection));
        }
        drawn = firstStage == null ? drawn : drawn.described("new_first_stage", true);
        Set<String> earlier = new HashSet<>(last.ids());
        earlier.addAll(outcomes == null ? List.of() : outcomes.respondents());
        return drawn.described(DrawnDesign.FINGERPRINT, frame.fingerprint())
                .withOverlap(
                        drawn.design().ids().stream().filter(earlier::contains).count()
                                / (double) drawn.sample().size())
                .toldFirst(notices);
    }

    private ListingPlan plan(SamplingFrame listing, List<Notice> notices) {
        ListingPlan old = state.listing().orElseThrow();
        Optional<String> segments = segmentColumn.or(old::segmentColumn);
        Listings listed = new Listings(listing.table(), state.clusterColumn(), segments);
        Function<DrawnDesign, ListingPlan> planned = first -> ListingPlan.of(
                first, ListingPlan.usualTake(first).orElse(old.take()), old.rule(), segments, old.sort(), listed);
        ListingPlan plan = firstStage == null
                ? new ListingPlan(old.firstStage().with(last.schedule()), old.take(), old.rule(), segments, old.sort())
                : planned.apply(firstStage);
        if (firstStage != null) {
            notices.add(new Notice(
                    firstStage.schedule().panels() > 0 ? Notice.Kind.APPROXIMATION : Notice.Kind.WARNING,
                    "The new first stage keeps "
                            + firstStage.ids().stream()
                                    .filter(Set.copyOf(old.firstStage().ids())::contains)
                                    .count()
                            + " of the panel's "
                            + Text.count(old.firstStage().ids().size(), "cluster")
                            + ". The households of the others leave the panel."));
        }
        if (newClusters != null) {
            plan = plan.plus(
                    planned.apply(newClusters),
                    PanelClusters.newIn(state.panel().round() + 1));
            notices.add(Notice.warning("Added " + Text.count(newClusters.ids().size(), "new cluster")
                    + ". Their frame must hold no area that an earlier frame covered, or that area is counted twice."));
        }
        plan = plan.inPeriods(
                periods, firstStage == null || !firstStage.plannedClusters().isEmpty());
        listed.check(plan, notices);
        return plan;
    }

    /** Counts the births and deaths in the clusters that go on, and refuses a frame whose identifiers have changed. */
    private List<Notice> changes(RotatingPanel now, SamplingFrame frame, ClusterFrame clusters) {
        Set<String> selected = Set.copyOf(last.ids());
        long born = 0;
        long followed = 0;
        long gone = 0;
        for (ClusterFrame.Key cluster : now.panel().clusters().keySet()) {
            HouseholdRing ring = now.rings().get(cluster);
            Set<String> present = PanelRound.unitsOf(cluster, frame, clusters).keySet();
            if (ring != null && !present.isEmpty()) {
                born += present.stream()
                        .filter(id -> !ring.places().containsKey(id))
                        .count();
                List<String> own = ring.places().keySet().stream()
                        .filter(selected::contains)
                        .toList();
                followed += own.size();
                gone += own.stream().filter(id -> !present.contains(id)).count();
            }
        }
        if (gone > MOST_GONE * followed && followed >= 10) {
            throw new InputException(frame.table().source() + " lacks " + gone + " of the last round's "
                    + Text.count(followed, "household") + " in the clusters that it lists. A household must keep its "
                    + Text.quote(last.key()) + " from round to round. Restore the identifiers, or begin a new panel.");
        }
        return born + gone == 0
                ? List.of()
                : List.of(Notice.warning("The chosen clusters have changed"
                        + (born > 0 ? ", with " + Text.count(born, "new household") : "")
                        + (gone > 0 ? ", and no longer have " + gone + " of the last round's sample" : "")
                        + ". Nobody else was moved, so the number selected in a cluster may differ from its take."
                        + " The weights allow for that."));
    }
}
