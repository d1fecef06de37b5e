package org.quadrat.cli.options;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.core.table.Table;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.FieldSchedule;
import picocli.CommandLine.Option;

/** How a sample of clusters is laid out over the years, over the months, and beside other surveys. */
@Purpose("Panels, periods and other surveys")
public final class ScheduleOptions {
    public static final List<String> NAMES = List.of("--panels", "--periods", "--segment-above", "--avoid");

    @Option(
            names = "--panels",
            paramLabel = "K",
            description = "Share the areas among K panels, of which 'draw AREAS --previous' replaces one each round.")
    @Nullable
    Integer panels;

    @Option(
            names = "--periods",
            paramLabel = "P",
            description = "Share the clusters evenly among P months or quarters.")
    @Nullable
    Integer periods;

    @Option(
            names = "--segment-above",
            paramLabel = "N",
            description = "Tell the field to cut areas of over N households into segments, and to list one.")
    @Nullable
    Integer segmentAbove;

    @Option(
            names = "--avoid",
            paramLabel = "FILE",
            description =
                    "Keep out of the clusters of the survey whose design.json this is, as far as the probabilities allow. Repeat it for several.")
    List<Path> avoid = new ArrayList<>();

    public FieldSchedule schedule(Run run) throws IOException {
        FieldSchedule schedule = FieldSchedule.standard();
        schedule = panels == null ? schedule : schedule.withPanels(panels);
        schedule = periods == null ? schedule : schedule.withPeriods(periods);
        schedule = segmentAbove == null ? schedule : schedule.segmentedAbove(segmentAbove);
        for (Path file : avoid) {
            DrawnDesign other = DesignFile.read(run.inputs().recorded(file));
            Optional<Table> frame = frameBeside(file, other, run);
            schedule = frame.isPresent() ? schedule.avoiding(other, frame.get()) : schedule.avoiding(other);
        }
        return schedule;
    }

    /** The frame.csv that came with a design, if that has no record of its own frame. */
    public static Optional<Table> frameBeside(Path file, DrawnDesign design, Run run) throws IOException {
        Path frame = file.resolveSibling("frame.csv");
        return design.rotation().isEmpty() && design.panel().isEmpty() && Files.isRegularFile(frame)
                ? Optional.of(run.inputs().table(frame))
                : Optional.empty();
    }
}
