package org.quadrat.cli;

import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.core.work.Scheduler;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.Shapes;
import org.quadrat.io.Tables;
import org.quadrat.io.internal.Checkpoint;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.ResultFolder;
import org.quadrat.io.report.Report;
import org.quadrat.smallarea.unitlevel.Census;

/** One run of a command: it hands out the inputs and takes in the results, and keeps a record of both. */
final class Run implements Engine.Journal {
    private final CommonOptions options;
    private final Path out;
    private final ResultFolder folder;
    private final Execution execution;
    private final Engine engine;
    private final Optional<Replay> replay;
    private final Optional<Crs> declaredCrs;
    private final Geography geography;
    private final Outputs outputs;
    private final List<Path> spent = new ArrayList<>();
    private long seed;
    private boolean seedUsed;
    private boolean engineUsed;
    private Optional<String> sampleSha256 = Optional.empty();
    private Optional<Locations> framePlaces = Optional.empty();
    private final Map<String, String> inputs = new LinkedHashMap<>();
    private final Map<String, Object> resolved = new LinkedHashMap<>();
    private final Set<Notice> notices = new LinkedHashSet<>();
    private final Map<String, Object> summary = new LinkedHashMap<>();
    private final Report report = new Report();

    Run(
            CommonOptions options,
            Path out,
            ResultFolder folder,
            Execution execution,
            Engine engine,
            Optional<Replay> replay) {
        this.options = options;
        this.out = out;
        this.folder = folder;
        this.execution = execution;
        this.engine = engine;
        this.replay = replay;
        this.declaredCrs = Optional.ofNullable(options.crs).map(Crs::parse);
        this.geography = new Geography(declaredCrs, notices::addAll);
        this.outputs = new Outputs(folder, options.formats, execution, text -> notices.add(Notice.warning(text)));
        this.seed = options.seed != null ? options.seed : new Random().nextInt(1_000_000_000);
        resolve("out", out.toString());
    }

    FileContents read(Path file) throws IOException {
        FileContents dataset = Tables.read(input(file), options.reading());
        note(dataset.notices());
        return dataset;
    }

    /** Records a file as an input of this run. */
    Path input(Path file) throws IOException {
        InputFiles.requireReadable(file);
        input(file.toString(), InputFiles.sha256(file));
        for (Path companion : InputFiles.companions(file)) {
            input(companion);
        }
        return file;
    }

    @Override
    public void input(String file, String sha256) throws IOException {
        if (new File(file).exists() && ResultFolderRules.wouldReplace(out, Path.of(file))) {
            throw new InputException(
                    file
                            + " is an input, and lies in the results folder, which would be replaced. Choose another folder.",
                    "out");
        }
        replay.ifPresent(recorded -> recorded.inputs.requireSame(file, sha256));
        inputs.put(file, sha256);
    }

    /** Records the chosen units, so that a replay can tell them apart from the last digits of their other columns. */
    void drew(List<String> identifiers) throws IOException {
        sampleSha256 = Optional.of(InputFiles.sha256(
                new ByteArrayInputStream(String.join("\n", identifiers).getBytes(StandardCharsets.UTF_8))));
    }

    Optional<String> sampleSha256() {
        return sampleSha256;
    }

    Census census(String location, String area) throws IOException {
        engineUsed = true;
        return engine.census(location, area, options.reading(), this);
    }

    Engine engine() {
        return engine;
    }

    void warnOfUnused() {
        outputs.warnOfUnused();
        if (!engineUsed && engine != LocalEngine.EMBEDDED) {
            warn("This command ran on the driver alone. Only smallarea poverty, evaluate and study use the cluster.");
        }
    }

    /** Each input's SHA-256. */
    Map<String, String> inputs() {
        return inputs;
    }

    Geography geography() {
        return geography;
    }

    Optional<Crs> declaredCrs() {
        return declaredCrs;
    }

    Outputs outputs() {
        return outputs;
    }

    Execution execution() {
        return execution;
    }

    /** Who does the pieces of work that could go to a cluster. */
    Scheduler scheduler() {
        engineUsed = true;
        return engine.scheduler(execution);
    }

    /** A scheduler that can resume, in which case the unfinished run's seed is this one's. Call it before {@link #random}. */
    Checkpoint checkpoint(String fingerprint) throws IOException {
        Path folder = out.toAbsolutePath().normalize();
        Path file = folder.resolveSibling(folder.getFileName() + ".checkpoint");
        seed = options.seed != null ? options.seed : Checkpoint.seedIn(file).orElse(seed);
        spent.add(file);
        engineUsed = true;
        return new Checkpoint(
                file,
                Version.number() + fingerprint,
                seed,
                engine.scheduler(execution.silent()),
                () -> 10 * engine.slots(execution),
                execution.progress());
    }

    /** Removes what is no longer needed once the results are in place. */
    void tidy() throws IOException {
        for (Path file : spent) {
            Files.deleteIfExists(file);
        }
    }

    RandomStreams random() {
        seedUsed = true;
        summary.put("seed", seed);
        return RandomStreams.of(seed);
    }

    long seed() {
        return seed;
    }

    /** The seed, if anything was random. */
    Optional<Long> usedSeed() {
        return seedUsed ? Optional.of(seed) : Optional.empty();
    }

    /** Records the value that an option took from the data. */
    void resolve(String option, Object value) {
        resolved.put(option, value);
    }

    Map<String, Object> resolved() {
        return resolved;
    }

    @Override
    public void note(List<Notice> more) {
        notices.addAll(more);
    }

    void warn(String text) {
        notices.add(Notice.warning(text));
    }

    List<Notice> notices() {
        return List.copyOf(notices);
    }

    Map<String, Object> summary() {
        return summary;
    }

    /** Adds names and values, in turn, to the summary. */
    void summarise(Object... namesAndValues) {
        summary.putAll(Json.object(namesAndValues));
    }

    Report report() {
        return report;
    }

    /** A table with no columns yet, for the columns that {@link #extend} will add to an input. */
    static Table columnsFor(Table input) {
        return Table.ofRows(input.source(), input.rowCount());
    }

    /** The input with result columns added. An input column that has a result's name is kept under another. */
    Table extend(Table input, Table results) {
        Table kept = input;
        for (String name : results.columnNames()) {
            if (kept.has(name)) {
                String free = name + "_input";
                for (int k = 2; kept.has(free); k++) {
                    free = name + "_input" + k;
                }
                kept = kept.rename(name, free);
                warn(input.source() + " already has a column " + Text.quote(name) + ". In the results it is named "
                        + Text.quote(free) + ".");
            }
        }
        return kept.withColumnsOf(results);
    }

    /** Returns where the file is for now. */
    Path write(String name, Table table) throws IOException {
        return outputs.table(name, table);
    }

    /** A table with a place for each row, if places are known. */
    void write(String name, Table table, Optional<Locations> places) throws IOException {
        write(name, table);
        if (places.isPresent()) {
            outputs.features(name, table, () -> Shapes.of(places.get(), geography.system()));
        }
    }

    /** A table with an area for each row, if boundaries are known. */
    void write(String name, Table table, List<String> areas, Optional<BoundaryOptions.Boundaries> boundaries)
            throws IOException {
        write(name, table);
        if (boundaries.isPresent()) {
            outputs.features(
                    name,
                    table,
                    () -> Shapes.of(
                            boundaries.get().select(areas), boundaries.get().crs()));
        }
    }

    /** Says where the frame's units are, so that samples from it can be written with their places. */
    void placeFrame(Optional<Locations> locations) {
        framePlaces = locations;
    }

    Optional<Locations> placesOf(int[] units) {
        return framePlaces.map(all -> all.select(units));
    }

    void raster(String name, Supplier<Table> bands, Locations cells) throws IOException {
        outputs.raster(name, bands, cells, geography.system());
    }

    void write(String name, Map<String, ?> json) throws IOException {
        Json.write(json, folder.file(name));
    }
}
