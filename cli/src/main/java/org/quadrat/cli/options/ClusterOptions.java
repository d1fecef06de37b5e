package org.quadrat.cli.options;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.core.InputException;
import org.quadrat.sampling.fieldwork.ClusterLayout;
import org.quadrat.sampling.fieldwork.ListingDrawer;
import org.quadrat.sampling.fieldwork.StageDrawer;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Rotation;
import picocli.CommandLine.Option;

/** The clusters of a household survey, and what is taken from each. */
@Purpose("Clusters and households")
public final class ClusterOptions {
    public static final List<String> NAMES =
            List.of("--cluster", "--cluster-size", "--cluster-selection", "--groups", "--group-size", "--take");

    @Option(
            names = "--cluster",
            paramLabel = "COL",
            description = "The frame's column of clusters (blocks or villages).")
    @Nullable
    String column;

    @Option(
            names = "--cluster-size",
            paramLabel = "K",
            description = "Or make compact clusters of about this many households.")
    @Nullable
    Integer size;

    @Option(
            names = "--cluster-selection",
            paramLabel = "M",
            description = "Draw clusters by size (default) or with equal probability: size or equal.")
    ClusterSelection selection = ClusterLayout.DEFAULT_SELECTION;

    @Option(
            names = "--groups",
            paramLabel = "G",
            description = "Rotation groups (or OSPATS strata) surveyed in a cluster (default: ${DEFAULT-VALUE}).")
    int groups = Rotation.HEIS.groups();

    @Option(
            names = "--group-size",
            paramLabel = "S",
            description = "Households in a rotation group, substitutes included (default: ${DEFAULT-VALUE}).")
    int groupSize = Rotation.HEIS.groupSize();

    @Option(
            names = "--take",
            paramLabel = "T",
            description = "Households surveyed in each (default: ${DEFAULT-VALUE}).")
    int take = Rotation.HEIS.take();

    public ClusterLayout layout(Arguments arguments) {
        arguments.requireExactlyOne("--cluster", "--cluster-size");
        return (column != null ? ClusterLayout.inColumn(column) : ClusterLayout.compact(Objects.requireNonNull(size)))
                .with(selection)
                .with(new Rotation(groups, groupSize, take));
    }

    /** Applies the options that still have a meaning once the clusters have been drawn. */
    public ListingDrawer applyTo(ListingDrawer drawer, Arguments arguments) {
        arguments.refuseIf(true, "once the first stage is drawn", "--cluster-size", "--cluster-selection");
        if (arguments.given("--take") && arguments.given("--households")) {
            throw new InputException(
                    "--take counts the households of a rotation group, and --households those of a cluster. Give one of them.");
        }
        if (take >= groupSize && !arguments.given("--group-size")) {
            throw new InputException("--take counts the households of one rotation group, and " + take
                    + " would leave it no substitutes. For " + take + " households a cluster, give --households " + take
                    + ". Otherwise give --group-size too.");
        }
        Rotation rotation = new Rotation(groups, groupSize, take);
        ListingDrawer named = (column == null ? drawer : drawer.withClusters(column)).with(rotation);
        return arguments.given("--take") ? named.withTake(rotation.householdsACluster()) : named;
    }

    public StageDrawer applyTo(StageDrawer drawer, Arguments arguments) {
        arguments.refuseIf(true, "with --within, which takes --each", NAMES.subList(1, NAMES.size()));
        return column == null ? drawer : drawer.withClusters(column);
    }
}
