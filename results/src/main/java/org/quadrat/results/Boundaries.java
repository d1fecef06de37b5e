package org.quadrat.results;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
import org.quadrat.io.Shapes;
import org.quadrat.io.report.AreaMap;
import org.quadrat.io.report.Figure;

/** The polygons of the areas that estimates are for, under the areas' labels. */
public final class Boundaries {
    private final Areas areas;
    private final List<String> labels;
    private final List<String> names;
    private final Optional<Crs> crs;

    private Boundaries(Areas areas, List<String> labels, List<String> names, Optional<Crs> crs) {
        this.areas = areas;
        this.labels = labels;
        this.names = names;
        this.crs = crs;
    }

    /**
     * From a file of polygons. Columns whose names begin with "name" are shown beside the labels.
     *
     * @param key the file's column of area labels, which must all differ
     */
    public static Boundaries of(FileContents file, String key) {
        Table table = file.table();
        Areas areas = file.areas()
                .orElseThrow(() -> new InputException(table.source() + " holds no polygons.", "boundaries"));
        if (!table.has(key)) {
            throw new InputException(
                    table.source() + " has no column " + Text.quote(key) + ". Say which of "
                            + Text.list(table.columnNames()) + " holds the areas' labels.",
                    "boundary-key");
        }
        Column column = table.column(key);
        List<String> labels = column.identifiers();
        List<Column> naming = table.columns().stream()
                .filter(each -> each.name().toLowerCase(Locale.ROOT).startsWith("name") && !each.equals(column))
                .toList();
        List<String> names = IntStream.range(0, labels.size())
                .mapToObj(row -> labels.get(row)
                        + naming.stream().map(each -> ", " + each.label(row)).collect(Collectors.joining()))
                .toList();
        return new Boundaries(areas, labels, names, file.crs());
    }

    /** The same polygons, taken to be in this coordinate system if their file stated none. */
    public Boundaries orIn(Optional<Crs> declared) {
        return new Boundaries(areas, labels, names, crs.or(() -> declared));
    }

    /** The polygons of these areas, in their order. An area without one is refused. */
    public Areas select(List<String> wanted) {
        return areas.select(rowsOf(wanted));
    }

    /** A map with a value for each of the wanted areas. The other polygons are drawn empty. */
    public Figure map(String title, List<String> wanted, double[] values) {
        double[] all = Vectors.of(labels.size(), area -> Double.NaN);
        int[] rows = rowsOf(wanted);
        IntStream.range(0, rows.length).forEach(k -> all[rows[k]] = values[k]);
        return AreaMap.of(title, areas, names, all);
    }

    Shapes shapesOf(List<String> wanted) {
        return Shapes.of(select(wanted), crs);
    }

    private int[] rowsOf(List<String> wanted) {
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
}
