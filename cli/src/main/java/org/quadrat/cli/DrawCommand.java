package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.Dataset;
import org.quadrat.io.Json;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Selection;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "draw",
        description = "Draws a sample from a frame.",
        footer = {
            "%nWrites sample.csv (the chosen rows plus inclusion_probability and weight) and design.json, which",
            "'quadrat estimate' reads. Keep both.%n%nExample, after the one in 'quadrat allocate --help':",
            "  quadrat draw results/stratify/frame.csv --allocation results/allocate/allocation.csv"
        })
final class DrawCommand extends Task {
    enum Method {
        SRS,
        SYSTEMATIC,
        PIVOTAL
    }

    @Parameters(paramLabel = "FRAME", description = "One row a unit.")
    Path frame;

    @Option(
            names = "--allocation",
            paramLabel = "FILE",
            description = "Sample sizes by stratum: columns stratum and n.")
    @Nullable
    Path allocation;

    @Option(names = "--n", paramLabel = "N", description = "Or one sample size for the whole frame.")
    @Nullable
    Integer n;

    @Option(
            names = "--strata",
            paramLabel = "COL",
            description = "The frame's column of strata (default: ${DEFAULT-VALUE}).")
    String strataColumn = "stratum";

    @Option(
            names = "--method",
            paramLabel = "M",
            description = "srs (default), systematic (in the frame's order) or pivotal (spread over the map).")
    Method method = Method.SRS;

    @Option(names = "--size", paramLabel = "COL", description = "Make probabilities proportional to this column.")
    @Nullable
    String size;

    @Mixin
    PlaceOptions places;

    @Mixin
    IdOption id;

    @Override
    void execute(Run run) throws IOException {
        requireExactlyOne("--allocation", "--n");
        Dataset dataset = run.read(frame);
        Table table = dataset.table();
        Optional<Column> key = id.checked(table);
        Optional<Locations> locations = method == Method.PIVOTAL
                ? Optional.of(places.locations(dataset, run))
                : places.locationsIfAny(dataset, run);
        Selection selection = switch (method) {
            case SRS -> Selection.simpleRandom();
            case SYSTEMATIC -> Selection.systematic();
            case PIVOTAL -> Selection.pivotal(Spread.over(locations.orElseThrow()));
        };
        if (size != null) {
            selection = selection.proportionalTo(table.column(size)
                    .numbers(value -> value > 0, "a size above 0, so the unit could never be chosen"));
        }
        Groups strata = strata(table, run);
        Sample sample = selection.scheme(strata, sampleSizes(strata, run)).draw(run.random());
        SampleFiles.write(
                table,
                key,
                sample,
                Json.object("method", Text.label(method), "proportional_to_size", size != null),
                run);
        run.summarise(
                "n",
                sample.size(),
                "frame_size",
                table.rowCount(),
                "method",
                Text.label(method),
                "strata",
                strata.count());
        SampleReport.page(
                run.report(),
                sample,
                strata,
                locations,
                Text.label(method) + (size == null ? "" : ", in proportion to " + size));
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

    private Map<String, Integer> sampleSizes(Groups strata, Run run) throws IOException {
        if (allocation == null) {
            return Map.of(strata.label(0), Objects.requireNonNull(n));
        }
        Table table = run.read(allocation).table();
        List<String> labels =
                table.column(table.has("stratum") ? "stratum" : strataColumn).identifiers();
        int[] sizes = table.column("n").counts(1);
        if (table.has("size")) {
            double[] planned = table.column("size").numbersOrNaN();
            List<String> changed = IntStream.range(0, sizes.length)
                    .filter(h -> strata.indexOf(labels.get(h)) >= 0
                            && Math.abs(planned[h] - strata.size(strata.indexOf(labels.get(h)))) > 0)
                    .mapToObj(labels::get)
                    .toList();
            if (!changed.isEmpty()) {
                run.warn("The allocation was made for other stratum sizes than the frame has, in " + Text.list(changed)
                        + ". The weights follow the frame.");
            }
        }
        return IntStream.range(0, sizes.length).boxed().collect(Collectors.toMap(labels::get, h -> sizes[h]));
    }
}
