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
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.Task;
import org.quadrat.core.internal.Columns;
import org.quadrat.design.stratification.OspatsSecondStage;
import org.quadrat.io.FileContents;
import org.quadrat.results.Results;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.results.survey.SampleResults;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.SelectionMethod;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "draw",
        description = "Draws a sample from a frame: of units, or of clusters and households as in Iran's HEIS.",
        footer = {
            "%nWrites sample.csv (the chosen rows plus inclusion_probability and weight) and design.json, which",
            "'quadrat estimate' and the next round read. Keep both. The heis method adds substitutes.csv.%n%nExamples, the first after the one in 'quadrat allocate --help':",
            "  quadrat draw results/stratify/frame.csv --allocation results/allocate/allocation.csv",
            "  quadrat draw examples/lucas/frame.csv --method heis --cluster block --n 480 --out results/year1",
            "  quadrat draw examples/lucas/frame.csv --previous results/year1/design.json --out results/year2"
        })
public final class DrawCommand extends Task {

    @Parameters(paramLabel = "FRAME", description = "One row a unit.")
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
            description = "Or the next round of the heis panel whose last design.json this is.")
    @Nullable
    Path previous;

    @Option(
            names = "--strata",
            paramLabel = "COL",
            description = "The frame's column of strata (default: ${DEFAULT-VALUE}).")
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
            description = "For balanced: the columns whose totals the sample should reproduce, as A,B.")
    List<String> balance = new ArrayList<>();

    @Mixin
    ClusterOptions clusters;

    @Mixin
    MapOptions map;

    @Mixin
    PlaceOptions places;

    @Mixin
    IdOption id;

    @Override
    protected Results execute(Run run) throws IOException {
        Arguments arguments = run.arguments();
        arguments.requireExactlyOne("--allocation", "--n", "--previous");
        arguments.refuseIf(method != SelectionMethod.HEIS_OSPATS, "unless the method is heis-ospats", MapOptions.NAMES);
        FileContents contents = run.inputs().read(frame);
        boolean needsPlaces = method == SelectionMethod.PIVOTAL
                || method == SelectionMethod.HEIS_OSPATS
                || arguments.given("--cluster-size");
        SamplingFrame units = (previous == null
                        ? id.frame(contents.table())
                        : SamplingFrame.withoutIdentifiers(contents.table()))
                .withLocations(places.locations(contents, needsPlaces, run))
                .withFingerprint(run.inputs().hashOf(frame));
        if (previous == null) {
            return SampleResults.of(drawer(units, run).draw(units, run.work().seed()));
        }
        String reason = "on a next round, which follows the last one's design";
        arguments.refuseIf(true, reason, ClusterOptions.NAMES);
        arguments.refuseIf(true, reason, "--strata", "--size", "--id", "--balance");
        arguments.refuseIf(method != SelectionMethod.HEIS, reason, "--method");
        arguments.resolve("method", "heis");
        return SampleResults.of(
                SampleDrawer.nextRound(DesignFile.read(run.inputs().recorded(previous)), units));
    }

    private SampleDrawer drawer(SamplingFrame units, Run run) throws IOException {
        Arguments arguments = run.arguments();
        arguments.refuseIf(method != SelectionMethod.BALANCED, "unless the method is balanced", "--balance");
        arguments.refuseIf(allocation == null, "without --allocation", "--strata");
        arguments.refuseIf(!method.isClustered(), "unless the method is heis or heis-ospats", ClusterOptions.NAMES);
        arguments.refuseIf(method.isClustered(), "on clusters, whose size is their number of rows", "--size");
        arguments.refuseIf(
                method == SelectionMethod.HEIS_OSPATS, "on heis-ospats, which has no rotation groups", "--group-size");
        SampleDrawer drawer = (allocation == null
                        ? SampleDrawer.ofSize(Objects.requireNonNull(n))
                        : SampleDrawer.forAllocation(run.inputs().table(allocation)))
                .withStrata(strataColumn)
                .with(method)
                .balancedOn(Columns.named(units.table(), balance));
        drawer = size == null ? drawer : drawer.proportionalTo(size);
        drawer = method.isClustered() ? drawer.with(clusters.layout(arguments)) : drawer;
        return method == SelectionMethod.HEIS_OSPATS
                ? drawer.with(OspatsSecondStage.on(
                        map.columns(arguments).read(units.table(), units.requireLocations(), run.inputs()::note)))
                : drawer;
    }
}
