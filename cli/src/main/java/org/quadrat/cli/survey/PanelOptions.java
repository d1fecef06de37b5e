package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.sampling.fieldwork.AbsentClusters;
import org.quadrat.sampling.fieldwork.ListingDrawer;
import org.quadrat.sampling.fieldwork.NextRound;
import org.quadrat.sampling.fieldwork.TakeRule;
import picocli.CommandLine.Option;

/** The options of a draw from a listing, and of a panel's later rounds. */
@Purpose("From a listing, or the next round")
final class PanelOptions {
    private static final List<String> LISTING = List.of("--households", "--take-rule");
    private static final List<String> LATER = List.of("--outcomes", "--status", "--replace-clusters", "--new-clusters");

    @Option(
            names = "--households",
            paramLabel = "B",
            description =
                    "With --first-stage: households to select in a cluster (default: as the first stage planned, or --groups times --take).")
    @Nullable
    Integer households;

    @Option(
            names = "--take-rule",
            paramLabel = "R",
            description =
                    "Where the listing's count differs from the frame's, keep the take (fixed), the sampling rate (rate) or the sample's size (shared). Default: as the design planned, else fixed.")
    @Nullable
    TakeRule rule;

    @Option(
            names = "--segment-share",
            paramLabel = "COL",
            description =
                    "The listing's column with the probability of the segment that was listed: 1 or blank for a whole area.")
    @Nullable
    String segmentShare;

    @Option(
            names = "--period",
            paramLabel = "P",
            split = ",",
            description =
                    "Draw from the listings of these periods alone, as 1,2,3. With one seed, the year's draw has the same households.")
    List<Integer> periods = new ArrayList<>();

    @Option(
            names = "--empty-clusters",
            paramLabel = "LABEL",
            split = ",",
            description =
                    "Chosen clusters that have no household. They count as zeros. 'rest' stands for all without a row.")
    List<String> empty = new ArrayList<>();

    @Option(
            names = "--unlisted-clusters",
            paramLabel = "LABEL",
            split = ",",
            description = "Chosen clusters that the field could not list. The others of their stratum stand for them.")
    List<String> unlisted = new ArrayList<>();

    @Option(
            names = "--outcomes",
            paramLabel = "FILE",
            description =
                    "With --previous: the last round's identifiers and statuses (respondent, nonrespondent, ineligible, unknown). Substitutes that responded stay in the panel.")
    @Nullable
    Path outcomes;

    @Option(
            names = "--status",
            paramLabel = "COL",
            description = "The outcomes' column of statuses (default: ${DEFAULT-VALUE}).")
    String status = NextRound.DEFAULT_STATUS;

    @Option(
            names = "--replace-clusters",
            paramLabel = "SHARE",
            description = "With --previous, for heis: replace about this share of the clusters, such as 0.2.")
    @Nullable
    Double replaced;

    @Option(
            names = "--new-clusters",
            paramLabel = "FILE",
            description =
                    "With --previous, for a listing: the design.json of a sample from a frame of only the new clusters.")
    @Nullable
    Path newClusters;

    /** Refuses the options that this kind of draw would ignore. */
    void check(Arguments arguments, boolean fromListing, boolean later, boolean within) {
        arguments.refuseIf(
                !fromListing && !later, "without --first-stage or --previous", "--segment-share", "--period");
        arguments.refuseIf(later, "on a next round, which follows the last one's design", LISTING);
        arguments.refuseIf(!fromListing, "without --first-stage", LISTING);
        arguments.refuseIf(!later, "without --previous", LATER);
        arguments.refuseIf(
                !fromListing && !later && !within,
                "without --first-stage or --previous",
                "--empty-clusters",
                "--unlisted-clusters");
        arguments.refuseIf(outcomes == null, "without --outcomes", "--status");
    }

    void refuseOnAreas(Arguments arguments) {
        String reason = "on a next round of areas";
        arguments.refuseIf(true, reason, LATER);
        arguments.refuseIf(true, reason, "--segment-share", "--period", "--empty-clusters", "--unlisted-clusters");
    }

    AbsentClusters absent() {
        return new AbsentClusters(empty, unlisted);
    }

    ListingDrawer applyTo(ListingDrawer drawer) {
        ListingDrawer taking = households == null ? drawer : drawer.withTake(households);
        taking = segmentShare == null ? taking : taking.withSegmentShares(segmentShare);
        return (rule == null ? taking : taking.with(rule)).with(absent()).inPeriods(periods);
    }

    NextRound applyTo(NextRound round, Run run) throws IOException {
        NextRound next = round.with(absent());
        next = segmentShare == null ? next : next.withSegmentShares(segmentShare);
        next = periods.isEmpty() ? next : next.inPeriods(periods);
        next = outcomes == null ? next : next.withOutcomes(run.inputs().table(outcomes), status);
        next = replaced == null ? next : next.replacingClusters(replaced);
        return newClusters == null
                ? next
                : next.withNewClusters(DesignFile.read(run.inputs().recorded(newClusters)));
    }
}
