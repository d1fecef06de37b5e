package org.quadrat.results;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.design.mapping.StoredMap;
import org.quadrat.io.Crs;
import org.quadrat.io.Shapes;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.ResultFolder;
import org.quadrat.io.internal.excel.Publication;
import org.quadrat.io.report.Report;
import org.quadrat.results.internal.Version;
import org.quadrat.results.stored.MapsFile;

/**
 * All that a result leaves behind: named tables, stored files, a summary and a report. {@link #writeTo} gives the same
 * folder as the command does, but for {@code run.json}, which records a command line.
 */
public final class Results {
    /** Something to be written, once the folder and the formats are known. */
    private interface Output {
        void write(OutputWriter writer, Optional<Crs> crs) throws IOException;
    }

    private final Map<String, Table> tables = new LinkedHashMap<>();
    private final List<Output> outputs = new ArrayList<>();
    private final Map<String, Object> summary = new LinkedHashMap<>();
    private final List<Notice> notices = new ArrayList<>();
    private final Report report = new Report();
    private UnaryOperator<String> wording = UnaryOperator.identity();
    private Optional<String> sampleSha256 = Optional.empty();

    @Internal
    public Results() {}

    /** The file names of the tables, such as {@code estimates.csv}. */
    public List<String> tableNames() {
        return List.copyOf(tables.keySet());
    }

    /** The table that would be written under this file name. */
    public Table table(String name) {
        Table table = tables.get(name);
        if (table == null) {
            throw new InputException("These results have no table " + Text.quote(name) + ". They have "
                    + Text.list(tables.keySet()) + ".");
        }
        return table;
    }

    /** The entries of {@code summary.json}. */
    public Map<String, Object> summary() {
        Map<String, Object> all = new LinkedHashMap<>(summary);
        all.put("warnings", texts(Notice.Kind.WARNING));
        all.put("approximations", texts(Notice.Kind.APPROXIMATION));
        return Collections.unmodifiableMap(all);
    }

    private List<String> texts(Notice.Kind kind) {
        return notices().stream()
                .filter(notice -> notice.kind() == kind)
                .map(Notice::text)
                .toList();
    }

    public List<Notice> notices() {
        return notices.stream()
                .distinct()
                .map(notice -> new Notice(notice.kind(), wording.apply(notice.text())))
                .toList();
    }

    /** The report, to which you may add sections of your own. */
    public Report report() {
        return report;
    }

    /** The report as one page, which needs no other file. */
    public String html() {
        return html("", Execution.standard());
    }

    private String html(String origin, Execution execution) {
        return wording.apply(report.html(notices(), "Made by Quadrat " + Version.number() + origin, execution));
    }

    /** Writes the tables as CSV, the stored files, {@code summary.json} and {@code report.html}, into a new or empty folder. */
    public void writeTo(Path folder) throws IOException {
        writeTo(folder, Set.of(), Optional.empty());
    }

    /**
     * Writes the same, and the tables in further formats where they suit. The folder appears whole or not at all.
     *
     * @param crs the coordinate system of the units' places, for the spatial formats
     * @throws InputException if the folder already holds files
     */
    public void writeTo(Path folder, Set<OutputFormat> formats, Optional<Crs> crs) throws IOException {
        if (Files.exists(folder)
                && !(Files.isDirectory(folder) && ResultFolder.namesIn(folder).isEmpty())) {
            throw new InputException(folder + " is a file, or already holds files. Choose a new folder.");
        }
        try (ResultFolder staged = new ResultFolder(folder)) {
            writeFiles(staged, formats, crs, Execution.standard());
            writeOverview(staged, "", Execution.standard());
            staged.publish(false);
        }
    }

    /** Writes the tables and the stored files. What writing comes across joins the notices. */
    @Internal
    public void writeFiles(
            ResultFolder folder, Collection<OutputFormat> formats, Optional<Crs> crs, Execution execution)
            throws IOException {
        crs.ifPresent(report::in);
        OutputWriter writer = new OutputWriter(folder, formats, execution, this::warn);
        for (Output output : outputs) {
            output.write(writer, crs);
        }
        writer.warnOfUnused();
    }

    /** Writes the summary and the report, whose footer ends with the given text. */
    @Internal
    public void writeOverview(ResultFolder folder, String origin, Execution execution) throws IOException {
        Json.write(summary(), folder.file("summary.json"));
        Files.writeString(folder.file("report.html"), html(origin, execution));
    }

    /** The summary without its messages, as JSON: what a replay must reproduce. */
    @Internal
    public String figures() {
        Map<String, Object> figures = new LinkedHashMap<>(summary);
        figures.remove("replay");
        return Json.format(figures);
    }

    /** The SHA-256 of the chosen units' identifiers, if a sample was drawn. */
    @Internal
    public Optional<String> sampleSha256() {
        return sampleSha256;
    }

    /** Records the chosen units, so that a replay can tell a change in them from one in the last digits of a weight. */
    @Internal
    public Results drew(List<String> identifiers) {
        try {
            sampleSha256 = Optional.of(InputFiles.sha256(
                    new ByteArrayInputStream(String.join("\n", identifiers).getBytes(StandardCharsets.UTF_8))));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return this;
    }

    /**
     * A file name for a table that is named after a user's column: only letters and digits are kept, and a number is
     * added if another table has that name, in whatever case.
     */
    @Internal
    public String freeName(String prefix, String column) {
        String stem = prefix + column.replaceAll("[^\\p{L}\\p{N}]", "_");
        String name = stem + ".csv";
        for (int k = 2; tables.keySet().stream().anyMatch(name::equalsIgnoreCase); k++) {
            name = stem + "_" + k + ".csv";
        }
        if (!name.equals(stem + ".csv")) {
            warn("The table for " + Text.quote(column) + " is in " + name + ", because another has the name " + stem
                    + ".csv.");
        }
        return name;
    }

    @Internal
    public Results add(String name, Table table) {
        if (tables.putIfAbsent(name, table) != null) {
            throw new IllegalStateException("Two tables are named " + name);
        }
        outputs.add((writer, crs) -> writer.table(name, table));
        return this;
    }

    /** A table with a place for each row, if places are known. */
    @Internal
    public Results add(String name, Table table, Optional<Locations> places) {
        return add(name, table, places.map(KnownPlaces::all).orElseGet(() -> KnownPlaces.none(table.rowCount())));
    }

    /** The same, where the spatial formats must leave out the rows that have no place. */
    @Internal
    public Results add(String name, Table table, KnownPlaces places) {
        add(name, table);
        if (!places.isEmpty()) {
            outputs.add((writer, crs) -> writer.features(
                    name,
                    () -> {
                        if (places.complete().isPresent()) {
                            return table;
                        }
                        warn("The spatial copies of " + name + " lack its "
                                + Text.count(places.size() - places.locations().size(), "row")
                                + " without coordinates. Use the CSV for fieldwork.");
                        return table.select(places.rows());
                    },
                    () -> Shapes.of(places.locations(), crs)));
        }
        return this;
    }

    /** A table with an area for each row, if boundaries are known. */
    @Internal
    public Results add(String name, Table table, List<String> areas, Optional<Boundaries> boundaries) {
        add(name, table);
        boundaries.ifPresent(polygons ->
                outputs.add((writer, crs) -> writer.features(name, () -> table, () -> polygons.shapesOf(areas))));
        return this;
    }

    /** A table with a polygon for each row, in the coordinate system of the run. */
    @Internal
    public Results add(String name, Table table, Areas polygons) {
        add(name, table);
        outputs.add((writer, crs) -> writer.features(name, () -> table, () -> Shapes.of(polygons, crs)));
        return this;
    }

    /** Bands for a GeoTIFF that is named like the given table. They are asked for only if one is wanted. */
    @Internal
    public Results addRaster(String name, Supplier<Table> bands, Optional<Locations> cells) {
        cells.ifPresent(at -> outputs.add((writer, crs) -> writer.raster(name, bands, at, crs)));
        return this;
    }

    @Internal
    public Results store(String name, Map<String, ?> json) {
        outputs.add((writer, crs) -> Json.write(json, writer.path(name)));
        return this;
    }

    /** Stores the maps that a later design can take, if there are any. */
    @Internal
    public Results storeMaps(List<Supplier<StoredMap>> maps) {
        if (!maps.isEmpty()) {
            outputs.add((writer, crs) -> MapsFile.write(maps, writer.path(MapsFile.NAME)));
        }
        return this;
    }

    /** A workbook of tables that are laid out for readers. Its last sheet holds the notices. */
    @Internal
    public Results addWorkbook(String name, List<Publication.Page> pages, boolean withContents) {
        outputs.add((writer, crs) -> Publication.write(
                pages, withContents, notices().stream().map(Notice::toString).toList(), writer.path(name)));
        return this;
    }

    /** Stores a file that must hold the SHA-256 of a table which was added before it. */
    @Internal
    public Results store(String name, String table, Function<String, Map<String, ?>> fromHash) {
        outputs.add(
                (writer, crs) -> Json.write(fromHash.apply(InputFiles.sha256(writer.path(table))), writer.path(name)));
        return this;
    }

    /** The input with result columns added. A column that has to be renamed for that draws a warning. */
    @Internal
    public Table extend(Table input, Table columns) {
        return Columns.extend(input, columns, notices::add);
    }

    /** Adds names and values, in turn, to the summary. */
    @Internal
    public Results summarise(Object... namesAndValues) {
        return summariseAll(Json.object(namesAndValues));
    }

    @Internal
    public Results summariseAll(Map<String, ?> entries) {
        summary.putAll(entries);
        return this;
    }

    @Internal
    public Results note(List<Notice> more) {
        notices.addAll(more);
        return this;
    }

    /** Puts notices from before the method ran, such as those on reading its files, ahead of the others. */
    @Internal
    public Results noteFirst(List<Notice> earlier) {
        notices.addAll(0, earlier);
        return this;
    }

    /** Spells the settings that messages point to as options with this prefix. */
    @Internal
    public Results withOptionPrefix(String prefix) {
        wording = text -> Settings.spelt(text, prefix);
        return this;
    }

    @Internal
    public void warn(String text) {
        notices.add(Notice.warning(text));
    }
}
