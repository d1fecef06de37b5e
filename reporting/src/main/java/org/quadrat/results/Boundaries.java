package org.quadrat.results;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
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
    /** Each polygon's names, with the most telling first: a county's before its province's. */
    private final List<List<String>> names;

    private final Optional<Crs> crs;

    private Boundaries(Areas areas, List<String> labels, List<List<String>> names, Optional<Crs> crs) {
        this.areas = areas;
        this.labels = labels;
        this.names = names;
        this.crs = crs;
    }

    /**
     * From a file of polygons. Columns of text such as {@code name}, {@code shapeName} or {@code ADM2_EN} are shown beside the labels.
     *
     * @param key the file's column of area labels, which must all differ
     */
    public static Boundaries of(FileContents file, String key) {
        Table table = file.table();
        Areas areas = file.areas()
                .orElseThrow(() -> new InputException(table.source() + " holds no polygons.", "boundaries"));
        if (!table.has(key)) {
            throw new InputException(
                    table.source() + " has no column " + Text.quote(key)
                            + ". Say which column holds the areas' labels. " + table.describeColumns(),
                    "boundary-key");
        }
        Column column = table.column(key);
        List<String> labels = column.identifiers();
        List<Column> naming = table.columns().stream()
                .filter(each -> each.name().toLowerCase(Locale.ROOT).matches(".*name.*|adm\\d_[a-z]{2}")
                        && !each.equals(column)
                        && !each.isMostlyNumeric())
                .sorted(Comparator.comparingInt(each -> -IntStream.range(0, labels.size())
                        .mapToObj(each::label)
                        .collect(Collectors.toSet())
                        .size()))
                .toList();
        List<List<String>> names = IntStream.range(0, labels.size())
                .mapToObj(row -> naming.stream()
                        .map(each -> each.label(row))
                        .filter(name -> !name.isEmpty())
                        .toList())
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
        return areaMap(title, wanted, values);
    }

    private AreaMap areaMap(String title, List<String> wanted, double[] values) {
        double[] all = Vectors.of(labels.size(), area -> Double.NaN);
        int[] rows = rowsOf(wanted);
        IntStream.range(0, rows.length).forEach(k -> all[rows[k]] = values[k]);
        return AreaMap.of(
                        title,
                        areas,
                        IntStream.range(0, all.length)
                                .mapToObj(row -> Stream.concat(Stream.of(labels.get(row)), names.get(row).stream())
                                        .collect(Collectors.joining(", ")))
                                .toList(),
                        all)
                .withCaptions(
                        IntStream.range(0, all.length).mapToObj(this::nameAt).toList());
    }

    private String nameAt(int row) {
        return names.get(row).isEmpty() ? "" : names.get(row).get(0);
    }

    /** The name of each of these areas, or nothing if the boundaries have no names. */
    @Internal
    public Optional<List<String>> namesOf(List<String> wanted) {
        return Optional.of(Arrays.stream(rowsOf(wanted)).mapToObj(this::nameAt).toList())
                .filter(found -> found.stream().anyMatch(name -> !name.isEmpty()));
    }

    /**
     * Maps of some areas' estimates and of their CVs, with the unpublishable ones hatched.
     *
     * @param figures a row for each wanted area, with {@code estimate, cv, lower, upper} and {@code publishable}
     * @param shares whether the estimates are shown as percentages
     */
    @Internal
    public Figure[] maps(List<String> wanted, Table figures, boolean shares) {
        int[] rows = rowsOf(wanted);
        double[] cv = figures.column("cv").numbersOrNaN();
        double[] lower = figures.column("lower").numbersOrNaN();
        double[] upper = figures.column("upper").numbersOrNaN();
        DoubleFunction<String> number = value -> shares ? Text.fixed(100 * value, 1) + "%" : Text.rounded(value);
        List<String> intervals = new ArrayList<>(Collections.nCopies(labels.size(), ""));
        BitSet unpublishable = new BitSet();
        for (int k = 0; k < rows.length; k++) {
            intervals.set(
                    rows[k],
                    Double.isNaN(lower[k])
                            ? ""
                            : "Interval " + number.apply(lower[k]) + " to " + number.apply(upper[k])
                                    + (Double.isNaN(cv[k]) ? "" : ", CV " + Text.fixed(100 * cv[k], 1) + "%"));
            unpublishable.set(rows[k], figures.column("publishable").label(k).equals("no"));
        }
        AreaMap estimates = areaMap("Estimate", wanted, figures.numbers("estimate"))
                .withDetails(intervals)
                .withUnpublishable(unpublishable::get);
        return new Figure[] {
            shares ? estimates.inPercent() : estimates,
            areaMap("Coefficient of variation", wanted, cv).inPercent().withUnpublishable(unpublishable::get)
        };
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
