package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Areas;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.report.AreaMap;
import org.quadrat.io.report.Figure;
import picocli.CommandLine.Option;

/** The polygons of the areas that estimates are for. */
final class BoundaryOptions {
    @Option(
            names = "--boundaries",
            paramLabel = "FILE",
            order = 790,
            description = "The areas' polygons, for a map in the report and for spatial output.")
    @Nullable
    Path file;

    @Option(
            names = "--boundary-key",
            paramLabel = "COL",
            order = 791,
            description = "Their column of area labels (default: the one named like the data's).")
    @Nullable
    String key;

    /** Polygons under their labels, with a name to show for each. */
    record Boundaries(Areas areas, List<String> labels, List<String> names, Optional<Crs> crs) {
        /** Each area's polygon. An area without one is refused. */
        int[] rowsOf(List<String> wanted) {
            Groups byLabel = Groups.of(labels);
            List<String> absent =
                    wanted.stream().filter(label -> byLabel.indexOf(label) < 0).toList();
            if (!absent.isEmpty()) {
                throw new InputException(
                        "The boundaries have no polygon for " + Text.list(absent) + "."
                                + Spelling.lookalike(absent.get(0), labels),
                        "boundary-key");
            }
            return wanted.stream().mapToInt(byLabel::firstRowOf).toArray();
        }

        Areas select(List<String> wanted) {
            return areas.select(rowsOf(wanted));
        }

        Figure map(String title, List<String> wanted, double[] values) {
            double[] all = Vectors.of(labels.size(), area -> Double.NaN);
            int[] rows = rowsOf(wanted);
            IntStream.range(0, rows.length).forEach(k -> all[rows[k]] = values[k]);
            return AreaMap.of(title, areas, names, all);
        }
    }

    /** From --boundaries, or else from the data themselves if they are polygons with one row an area. */
    Optional<Boundaries> read(String areaColumn, FileContents data, Run run) throws IOException {
        FileContents source = file == null ? data : run.read(file);
        if (source.areas().isEmpty()) {
            if (file != null) {
                throw new InputException(file + " holds no polygons.", "boundaries");
            }
            return Optional.empty();
        }
        Table table = source.table();
        if (key == null && !table.has(areaColumn)) {
            throw new InputException(
                    table.source() + " has no column " + Text.quote(areaColumn) + ". Say which of "
                            + Text.list(table.columnNames()) + " holds the areas' labels.",
                    "boundary-key");
        }
        Column column = table.column(key != null ? key : areaColumn);
        if (file == null && column.groups().count() < table.rowCount()) {
            return Optional.empty();
        }
        List<String> labels = column.identifiers();
        List<Column> naming = table.columns().stream()
                .filter(each -> each.name().toLowerCase(Locale.ROOT).startsWith("name") && !each.equals(column))
                .toList();
        List<String> names = IntStream.range(0, labels.size())
                .mapToObj(row -> labels.get(row)
                        + naming.stream().map(each -> ", " + each.label(row)).collect(Collectors.joining()))
                .toList();
        return Optional.of(
                new Boundaries(source.areas().get(), labels, names, source.crs().or(run::declaredCrs)));
    }
}
