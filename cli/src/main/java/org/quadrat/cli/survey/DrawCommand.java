package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.ClusterOptions;
import org.quadrat.cli.options.IdOption;
import org.quadrat.cli.options.MapOptions;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.options.ScheduleOptions;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.design.stratification.OspatsSecondStage;
import org.quadrat.io.FileContents;
import org.quadrat.results.Results;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.results.survey.SampleResults;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.ListingDrawer;
import org.quadrat.sampling.fieldwork.NextAreas;
import org.quadrat.sampling.fieldwork.NextRound;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.fieldwork.StageDrawer;
import org.quadrat.sampling.selection.SelectionMethod;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "draw",
        description =
                "Draws a sample from a frame: of units, or of clusters and households as in Iran's HEIS. Or draws households from the listing of chosen clusters.",
        footer = {
            "%nWrites sample.csv (the chosen rows plus inclusion_probability and weight) and design.json, which",
            "'quadrat estimate' and the next round read. Keep both. A panel (heis, or a listing) adds",
            "substitutes.csv, clusters.csv and field_list.csv, which has each cluster's households and substitutes in order.%n%nExamples, the first after the one in 'quadrat allocate --help':",
            "  quadrat draw results/stratify/frame.csv --allocation results/allocate/allocation.csv",
            "  quadrat draw examples/lucas/frame.csv --method heis --cluster block --n 480 --out results/year1",
            "  quadrat draw examples/lucas/frame.csv --previous results/year1/design.json --out results/year2",
            "  quadrat draw examples/lucas/areas.csv --id ea --size households --sort mean_area --n 40 --panels 4 \\",
            "      --out results/areas",
            "  quadrat draw examples/lucas/listing.csv --first-stage results/areas/design.json --out results/households",
            "  quadrat draw examples/lucas/areas.csv --previous results/areas/design.json --out results/areas2"
        })
@Purpose(value = "What to draw", options = "--allocation --n --previous --first-stage --within --each --strata")
@Purpose(value = "How to select", options = "--method --size --balance --sort")
@Purpose(value = "Clusters and households", options = "--households --take-rule")
@Purpose("From a listing, or the next round")
public final class DrawCommand extends TableTask {

    @Parameters(
            paramLabel = "FRAME",
            description = "One row a unit. With --first-stage, the listing: one row a household.")
    Path frame;

    @Option(
            names = "--allocation",
            paramLabel = "FILE",
            description = "Sample sizes by stratum: columns stratum and n (or clusters).")
    @Nullable
    Path allocation;

    @Option(names = "--n", paramLabel = "N", description = "Or one sample size for the whole frame.")
    @Nullable
    Integer n;

    @Option(
            names = "--previous",
            paramLabel = "FILE",
            description =
                    "Or the next round of the panel, of households or of areas, whose last design.json this is. The frame may have been updated.")
    @Nullable
    Path previous;

    @Option(
            names = "--first-stage",
            paramLabel = "FILE",
            description =
                    "Or households from the clusters whose design.json this is. With --previous, these clusters replace the panel's.")
    @Nullable
    Path firstStage;

    @Option(
            names = "--within",
            paramLabel = "FILE",
            description =
                    "Or a further stage within the units whose design.json this is. --cluster names each row's parent.")
    @Nullable
    Path within;

    @Option(names = "--each", paramLabel = "B", description = "With --within: the units to select within each.")
    @Nullable
    Integer each;

    @Option(
            names = "--strata",
            paramLabel = "COL",
            description = "The frame's column of strata, or several as A,B (default: ${DEFAULT-VALUE}).")
    String strataColumn = SampleDrawer.DEFAULT_STRATA;

    @Option(
            names = "--method",
            paramLabel = "M",
            description =
                    "srs (default), systematic (in the frame's order), pivotal (spread over the map), balanced (the cube method, spread too if there are coordinates), heis, or heis-ospats (which needs predictions).")
    SelectionMethod method = SampleDrawer.DEFAULT_METHOD;

    @Option(names = "--size", paramLabel = "COL", description = "Make probabilities proportional to this column.")
    @Nullable
    String size;

    @Option(
            names = "--balance",
            paramLabel = "COL",
            description =
                    "For balanced: the columns whose totals the sample should reproduce, as A,B. Write codes as factor(A).")
    List<String> balance = new ArrayList<>();

    @Option(
            names = "--sort",
            paramLabel = "COL",
            description =
                    "Select systematically from a list sorted by these columns, as A,B. For heis, the clusters are sorted.")
    List<String> sort = new ArrayList<>();

    @Mixin
    ClusterOptions clusters;

    @Mixin
    PanelOptions panel;

    @Mixin
    ScheduleOptions schedule;

    @Mixin
    MapOptions map;

    @Mixin
    PlaceOptions places;

    @Mixin
    IdOption id;

    @Override
    protected Results execute(Run run) throws IOException {
        Arguments arguments = run.arguments();
        boolean inner = firstStage != null || within != null;
        if (!inner) {
            arguments.requireExactlyOne("--allocation", "--n", "--previous", "--first-stage", "--within");
        }
        arguments.refuseIf(inner, "once the first stage is drawn", "--n", "--method", "--balance");
        arguments.refuseIf(inner, "once the first stage is drawn", ScheduleOptions.NAMES);
        arguments.refuseIf(inner && !arguments.given("--strata"), "within clusters, without --strata", "--allocation");
        arguments.refuseIf(allocation != null, "with --allocation", "--each", "--households");
        arguments.refuseIf(within == null, "without --within", "--each");
        arguments.refuseIf(within != null, "with --within", "--first-stage", "--previous");
        panel.check(arguments, firstStage != null, previous != null, within != null);
        arguments.refuseIf(method != SelectionMethod.HEIS_OSPATS, "unless the method is heis-ospats", MapOptions.NAMES);
        FileContents contents = run.inputs().read(frame);
        boolean needsPlaces = method == SelectionMethod.PIVOTAL
                || method == SelectionMethod.HEIS_OSPATS
                || arguments.given("--cluster-size");
        boolean hasFieldLists = previous != null || firstStage != null || method == SelectionMethod.HEIS;
        SamplingFrame unplaced = (previous == null
                        ? id.frame(contents.table())
                        : SamplingFrame.withoutIdentifiers(contents.table()))
                .withFingerprint(run.inputs().hashOf(frame));
        SamplingFrame units = hasFieldLists && !needsPlaces
                ? withKnownPlaces(unplaced, contents, run)
                : unplaced.withLocations(places.locations(contents, needsPlaces, run));
        if (previous != null) {
            return SampleResults.of(nextRound(previous, units, run));
        }
        if (within != null) {
            return SampleResults.of(furtherStage(within, units.table(), run)
                    .draw(units, run.work().seed()));
        }
        if (firstStage != null) {
            return SampleResults.of(fromListing(firstStage, units.table(), run)
                    .draw(units, run.work().seed()));
        }
        return SampleResults.of(drawer(units, run).draw(units, run.work().seed()));
    }

    /** Field lists are mapped even if some households have no place. Unusable coordinates are treated as in any draw. */
    private SamplingFrame withKnownPlaces(SamplingFrame units, FileContents contents, Run run) {
        try {
            return units.withPlaces(places.known(contents, run));
        } catch (InputException unusable) {
            return units.withLocations(places.locations(contents, false, run));
        }
    }

    private ListingDrawer fromListing(Path first, Table listing, Run run) throws IOException {
        Arguments arguments = run.arguments();
        arguments.resolve("method", "listing");
        ListingDrawer drawer = panel.applyTo(clusters.applyTo(
                        ListingDrawer.after(DesignFile.read(run.inputs().recorded(first))), arguments))
                .sortedBy(Columns.named(listing, sort));
        drawer = size == null ? drawer : drawer.proportionalTo(size);
        return allocation != null
                ? drawer.withStrata(strataColumn, run.inputs().table(allocation))
                : arguments.given("--strata") ? drawer.withStrata(strataColumn) : drawer;
    }

    private StageDrawer furtherStage(Path outer, Table units, Run run) throws IOException {
        Arguments arguments = run.arguments();
        arguments.resolve("method", "within");
        StageDrawer drawer = clusters.applyTo(
                        StageDrawer.within(DesignFile.read(run.inputs().recorded(outer))), arguments)
                .with(panel.absent())
                .sortedBy(Columns.named(units, sort));
        drawer = size == null ? drawer : drawer.proportionalTo(size);
        if (allocation != null) {
            return drawer.withStrata(strataColumn, run.inputs().table(allocation));
        }
        return (arguments.given("--strata") ? drawer.withStrata(strataColumn) : drawer)
                .withTake(
                        Arguments.required(each, "--within needs --each, the number of units to select within each."));
    }

    private DrawnSample nextRound(Path last, SamplingFrame units, Run run) throws IOException {
        Arguments arguments = run.arguments();
        String reason = "on a next round, which follows the last one's design";
        arguments.refuseIf(true, reason, ClusterOptions.NAMES);
        arguments.refuseIf(true, reason, "--allocation", "--strata", "--size", "--id", "--balance", "--sort");
        arguments.refuseIf(method != SelectionMethod.HEIS, reason, "--method");
        DrawnDesign design = DesignFile.read(run.inputs().recorded(last));
        arguments.resolve("method", design.description().getOrDefault("method", "heis"));
        if (design.design().stages().size() == 1 && firstStage == null) {
            panel.refuseOnAreas(arguments);
            NextAreas areas = NextAreas.after(design).with(schedule.schedule(run));
            return ScheduleOptions.frameBeside(last, design, run)
                    .map(areas::lastDrawnFrom)
                    .orElse(areas)
                    .draw(units, run.work().seed());
        }
        arguments.refuseIf(true, "on a next round of households", ScheduleOptions.NAMES);
        NextRound round = panel.applyTo(NextRound.after(design), run);
        return (firstStage == null
                        ? round
                        : round.withFirstStage(DesignFile.read(run.inputs().recorded(firstStage))))
                .draw(units);
    }

    private SampleDrawer drawer(SamplingFrame units, Run run) throws IOException {
        Arguments arguments = run.arguments();
        arguments.refuseIf(method != SelectionMethod.BALANCED, "unless the method is balanced", "--balance");
        if (!sort.isEmpty() && method == SelectionMethod.SRS) {
            arguments.refuseIf(true, "with --sort, which selects systematically", "--method");
            arguments.resolve("method", "systematic");
        }
        arguments.refuseIf(allocation == null, "without --allocation", "--strata");
        arguments.refuseIf(!method.isClustered(), "unless the method is heis or heis-ospats", ClusterOptions.NAMES);
        arguments.refuseIf(method.isClustered(), "on clusters, whose size is their number of rows", "--size");
        arguments.refuseIf(
                method == SelectionMethod.HEIS_OSPATS, "on heis-ospats, which has no rotation groups", "--group-size");
        SampleDrawer drawer = (allocation == null
                        ? SampleDrawer.ofSize(Objects.requireNonNull(n))
                        : SampleDrawer.forAllocation(run.inputs().table(allocation)))
                .withStrata(strataColumn)
                .with(schedule.schedule(run))
                .with(method)
                .sortedBy(Columns.named(units.table(), sort))
                .balancedOn(Columns.named(units.table(), balance));
        drawer = size == null ? drawer : drawer.proportionalTo(size);
        drawer = method.isClustered() ? drawer.with(clusters.layout(arguments)) : drawer;
        return method == SelectionMethod.HEIS_OSPATS
                ? drawer.with(OspatsSecondStage.on(map.columns(arguments)
                        .read(units.table(), units.requireLocations().withPlatformSines(), run.inputs()::note)))
                : drawer;
    }
}
