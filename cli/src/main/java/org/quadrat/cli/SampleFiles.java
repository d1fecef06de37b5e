package org.quadrat.cli;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.Json;
import org.quadrat.sampling.selection.Sample;

/** Writes a drawn sample: {@code sample.csv} and {@code design.json}. */
final class SampleFiles {
    private SampleFiles() {}

    /** A frame row's identifier. */
    static String id(Optional<Column> id, int row) {
        return id.isPresent() ? id.get().label(row) : Integer.toString(row + 1);
    }

    static List<String> ids(Optional<Column> id, int[] rows) {
        return Arrays.stream(rows).mapToObj(row -> id(id, row)).toList();
    }

    /** Some frame rows with more columns, and with their row numbers if the frame has no identifier. */
    static Table rows(Table frame, Optional<Column> id, int[] rows, Table more, Run run) {
        return run.extend(frame.select(rows), id.isPresent() ? more : more.with(IdOption.ROW, ids(id, rows)));
    }

    static void write(Table frame, Optional<Column> id, Sample sample, Map<String, Object> about, Run run)
            throws IOException {
        write(frame, id, sample, Table.ofRows("sample", sample.size()), about, run);
    }

    /** {@code more} has columns to add for the chosen units. */
    static void write(Table frame, Optional<Column> id, Sample sample, Table more, Map<String, Object> about, Run run)
            throws IOException {
        Table added = more.with("inclusion_probability", sample.inclusionProbabilities())
                .with("weight", sample.design().weights());
        run.write("sample.csv", rows(frame, id, sample.units(), added, run), run.placesOf(sample.units()));
        List<String> ids = ids(id, sample.units());
        Map<String, Object> description =
                Json.object("frame_size", frame.rowCount(), "n", sample.size(), "seed", run.seed());
        description.putAll(about);

        run.write(
                "design.json",
                new DesignFile(
                                id.map(column -> column.name().strip()).orElse(IdOption.ROW),
                                ids,
                                sample.design(),
                                Map.of())
                        .toJson(description));
        run.drew(ids);
        run.note(sample.notices());
        sample.design()
                .stages()
                .get(0)
                .clusters()
                .ifPresent(clusters -> run.summarise(
                        "clusters",
                        IntStream.range(0, sample.size())
                                .mapToObj(
                                        row -> List.of(sample.design().strata().labelOf(row), clusters.labelOf(row)))
                                .distinct()
                                .count()));
    }
}
