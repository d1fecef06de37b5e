package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.OspatsWithinClusters;
import org.quadrat.io.FileContents;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.Panel;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Selection;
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
final class DrawCommand extends Task {
    enum Method {
        SRS,
        SYSTEMATIC,
        PIVOTAL,
        HEIS,
        HEIS_OSPATS
    }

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
    String strataColumn = "stratum";

    @Option(
            names = "--method",
            paramLabel = "M",
            description =
                    "srs (default), systematic (in the frame's order), pivotal (spread over the map), heis, or heis-ospats (which needs predictions).")
    Method method = Method.SRS;

    @Option(names = "--size", paramLabel = "COL", description = "Make probabilities proportional to this column.")
    @Nullable
    String size;

    @Mixin
    ClusterOptions clusters;

    @Mixin
    MapOptions map;

    @Mixin
    PlaceOptions places;

    @Mixin
    IdOption id;

    @Override
    void execute(Run run) throws IOException {
        requireExactlyOne("--allocation", "--n", "--previous");
        FileContents dataset = run.read(frame);
        run.placeFrame(places.locationsIfAny(dataset, run));
        if (method != Method.HEIS_OSPATS) {
            refuseIfGiven("unless the method is heis-ospats", MapOptions.NAMES);
        }
        if (previous != null) {
            drawNextRound(dataset, DesignFile.FORMAT.read(run.input(previous)), run);
            return;
        }
        Table table = dataset.table();
        Groups strata = strata(table, run);
        SampleSizeFile sizes = allocation == null
                ? new SampleSizeFile(
                        Map.of(strata.label(0), Require.atLeast(1, Objects.requireNonNull(n), "--n")), Optional.empty())
                : SampleSizeFile.of(run.read(allocation).table(), strataColumn, strata, run);
        boolean clustered = method == Method.HEIS || method == Method.HEIS_OSPATS;
        Sample sample = clustered ? drawClusters(dataset, strata, sizes, run) : drawUnits(dataset, strata, sizes, run);
        finish(dataset, sample, strata, Text.label(method), run);
    }

    private void finish(FileContents dataset, Sample sample, Groups strata, String how, Run run) {
        run.summarise("n", sample.size(), "frame_size", strata.rowCount(), "method", how, "strata", strata.count());
        SampleReport.page(
                run.report(),
                sample,
                strata,
                places.locationsIfAny(dataset, run),
                how + (size == null ? "" : ", in proportion to " + size));
    }

    private Groups strata(Table table, Run run) {
        if (allocation != null) {
            return table.column(strataColumn).groups();
        }
        refuseIfGiven("without --allocation", "--strata");
        if (table.has(strataColumn)) {
            run.warn(
                    "With --n the frame is sampled as a whole, and its column 'stratum' is not used. For a stratified sample, give --allocation.");
        }
        return Groups.single(table.rowCount());
    }

    private Sample drawUnits(FileContents dataset, Groups strata, SampleSizeFile sizes, Run run) throws IOException {
        refuseIfGiven("unless the method is heis or heis-ospats", ClusterOptions.NAMES);
        if (sizes.clusters().isPresent()) {
            run.warn(
                    "The allocation counts clusters, but this method draws single units. For clusters, use --method heis.");
        }
        Table table = dataset.table();
        Optional<Column> key = id.checked(table);
        Selection selection = method == Method.PIVOTAL
                ? Selection.pivotal(Spread.over(places.locations(dataset, run)))
                : method == Method.SYSTEMATIC ? Selection.systematic() : Selection.simpleRandom();
        if (size != null) {
            selection = selection.proportionalTo(table.column(size)
                    .numbers(value -> value > 0, "a size above 0, so the unit could never be chosen"));
        }
        Sample sample = selection.scheme(strata, sizes.units()).draw(run.random());
        SampleFiles.write(
                table,
                key,
                sample,
                Json.object("method", Text.label(method), "proportional_to_size", size != null),
                run);
        return sample;
    }

    private Sample drawClusters(FileContents dataset, Groups strata, SampleSizeFile sizes, Run run) throws IOException {
        refuseIfGiven("on clusters, whose size is their number of rows", "--size");
        Table table = dataset.table();
        Optional<Column> key = id.checked(table);
        ClusterFrame units = clusters.frame(this, table, strata, () -> places.locations(dataset, run));
        String frameHash = InputFiles.sha256(frame);
        if (clusters.column == null) {
            table = run.extend(
                    table,
                    Run.columnsFor(table)
                            .with(ClusterOptions.MADE, units.clusterLabels().rowLabels()));
            frameHash = InputFiles.sha256(run.write("frame.csv", table));
        }
        Map<String, Object> about = Json.object(
                "method",
                Text.label(method),
                "cluster_selection",
                Text.label(clusters.selection),
                "frame_sha256",
                frameHash);
        if (method == Method.HEIS) {
            Map<String, Integer> counts = sizes.clustersOf(clusters.rotation().householdsACluster(), run);
            Panel panel = clusters.rotation()
                    .panels(units, clusters.selection, counts)
                    .apply(run.random());
            PanelFile file = new PanelFile(
                    panel,
                    allocation == null ? "" : strataColumn,
                    Objects.requireNonNullElse(clusters.column, ClusterOptions.MADE),
                    units.clusterCount());
            return PanelFiles.drawAndWrite(file, units, table, key, about, run);
        }
        refuseIfGiven("on heis-ospats, which has no rotation groups", "--group-size");
        OspatsWithinClusters within = OspatsWithinClusters.of(clusters.groups, clusters.take);
        GeneralisedDistance distance = map.distance(this, table, places.locations(dataset, run), true, run);
        Sample sample = within.scheme(
                        distance,
                        units,
                        clusters.selection,
                        sizes.clustersOf(clusters.groups * clusters.take, run),
                        run.random())
                .draw(run.random());
        Table parts = Table.ofRows("sample", sample.size())
                .with(
                        "cluster_stratum",
                        sample.design().stages().get(1).strata().orElseThrow().rowLabels());
        SampleFiles.write(table, key, sample, parts, about, run);
        return sample;
    }

    private void drawNextRound(FileContents dataset, StoredObject last, Run run) throws IOException {
        refuseIfGiven(
                "on a next round, which follows the last one's design",
                Stream.concat(ClusterOptions.NAMES.stream(), Stream.of("--strata", "--size", "--id"))
                        .toList());
        if (!last.has("panel") || (given("--method") && method != Method.HEIS)) {
            throw new InputException("Only the heis method has a next round, and " + previous
                    + " must come from it. It was drawn by " + last.text("method") + ".");
        }
        Table table = dataset.table();
        DesignFile before = DesignFile.of(last);
        boolean byRow = before.key().equals(IdOption.ROW);
        if (byRow && !last.text("frame_sha256").equals(InputFiles.sha256(frame))) {
            throw new InputException(
                    "The panel knows its households by their rows, since the frame had no identifiers, and this is not the same file. Use the first round's frame.");
        }
        Optional<Column> key = byRow ? Optional.empty() : Optional.of(table.column(before.key()));
        key.ifPresent(Column::identifiers);
        PanelFile file = PanelFile.of(last.object("panel")).next();
        ClusterFrame units = file.frame(table, run);
        Map<String, Object> about = Json.object(
                "method",
                "heis",
                "seed",
                last.integer("seed"),
                "cluster_selection",
                last.text("cluster_selection"),
                "frame_sha256",
                InputFiles.sha256(frame));
        Sample sample = PanelFiles.drawAndWrite(file, units, table, key, about, run);
        Set<String> earlier = Set.copyOf(before.ids());
        double overlap = SampleFiles.ids(key, sample.units()).stream()
                        .filter(earlier::contains)
                        .count()
                / (double) sample.size();
        run.resolve("method", "heis");
        run.summarise(
                "overlap", overlap, "planned_overlap", file.panel().rotation().overlap(1));
        finish(dataset, sample, units.strata(), "heis", run);
        run.report()
                .finding("This is round " + file.panel().round() + ". Of its households, " + Text.percent(overlap)
                        + " were in the last round; the scheme plans "
                        + Text.percent(file.panel().rotation().overlap(1)) + ".");
    }
}
