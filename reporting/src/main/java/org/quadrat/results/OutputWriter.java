package org.quadrat.results;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.io.Crs;
import org.quadrat.io.Shapes;
import org.quadrat.io.Tables;
import org.quadrat.io.internal.ResultFolder;

/** Writes result tables as CSV, and in any other formats that were asked for. */
final class OutputWriter {

    private final ResultFolder folder;
    private final Set<OutputFormat> wanted;
    private final Set<OutputFormat> written = EnumSet.noneOf(OutputFormat.class);
    private final Execution execution;
    private final Consumer<String> warn;

    OutputWriter(ResultFolder folder, Collection<OutputFormat> wanted, Execution execution, Consumer<String> warn) {
        this.folder = folder;
        this.wanted = Set.copyOf(wanted);
        this.execution = execution;
        this.warn = warn;
    }

    private Optional<Path> file(String csvName, OutputFormat format) {
        if (!wanted.contains(format)) {
            return Optional.empty();
        }
        written.add(format);
        return Optional.of(folder.file(csvName.replace(".csv", "." + Text.label(format))));
    }

    void table(String name, Table table) throws IOException {
        Tables.write(table, folder.file(name), execution);
        for (Path file : file(name, OutputFormat.XLSX).stream().toList()) {
            Tables.writeExcel(table, file);
        }
        for (Path file : file(name, OutputFormat.PARQUET).stream().toList()) {
            Tables.writeParquet(table, file);
        }
        for (Path file : file(name, OutputFormat.DTA).stream().toList()) {
            Tables.writeStata(table, file).forEach(notice -> warn.accept(notice.text()));
        }
        List<String> rewritten = table.safeBesidePoints().columns().stream()
                .filter(column -> !table.columns().contains(column))
                .map(Column::name)
                .toList();
        if (!rewritten.isEmpty()) {
            warn.accept(
                    Text.list(rewritten)
                            + " came from a file with decimal commas. It is written as plain numbers, which cannot be misread.");
        }
        List<String> risky = table.columns().stream()
                .filter(Column::hasFormulaLikeText)
                .map(Column::name)
                .toList();
        if (!risky.isEmpty()) {
            warn.accept("In " + Text.list(risky)
                    + " some text begins like a formula. CSV keeps it as typed, so a spreadsheet may run it; the format xlsx"
                    + Settings.see("format") + " writes it as text.");
        }
    }

    /** The rows and their shapes are asked for only if a spatial format is wanted. */
    void features(String name, Supplier<Table> table, Supplier<Shapes> shapes) throws IOException {
        for (Path file : file(name, OutputFormat.GEOJSON).stream().toList()) {
            Shapes places = shapes.get();
            Tables.writeGeoJson(table.get(), places, file);
            places.noticesInDegrees().forEach(notice -> warn.accept(notice.text()));
        }
        for (Path file : file(name, OutputFormat.GPKG).stream().toList()) {
            Tables.writeGeoPackage(table.get(), shapes.get(), file).forEach(notice -> warn.accept(notice.text()));
        }
    }

    void raster(String name, Supplier<Table> bands, Locations cells, Optional<Crs> crs) throws IOException {
        for (Path file : file(name, OutputFormat.TIF).stream().toList()) {
            Tables.writeGeoTiff(bands.get(), cells, crs, file).forEach(notice -> warn.accept(notice.text()));
        }
    }

    void warnOfUnused() {
        List<String> unused = wanted.stream()
                .filter(format -> !written.contains(format))
                .map(Text::label)
                .sorted()
                .toList();
        if (!unused.isEmpty()) {
            warn.accept("This run has no result that can be written as " + Text.list(unused)
                    + ". Spatial formats need coordinates or boundaries" + Settings.see("boundaries") + ".");
        }
    }

    /** Where a file is for now. */
    Path path(String name) {
        return folder.file(name);
    }
}
