package org.quadrat.io.report;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import org.apache.commons.rng.sampling.ArraySampler;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Grid;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Longitudes;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.io.Crs;

/** Units drawn as dots, or as cells if they form a grid. They are painted into a picture, so any number will fit. */
public final class UnitMap extends CopyOnChange<UnitMap> implements Figure {

    private final String title;
    private final Locations locations;
    private final Classes classes;
    private final int[] marked;
    private Optional<double[]> values = Optional.empty();
    private IntFunction<String> names = unit -> "Unit " + (unit + 1);
    private Optional<Groups> groups = Optional.empty();

    private UnitMap(String title, Locations locations, Classes classes, int[] marked) {
        this.title = title;
        this.locations = locations;
        this.classes = classes;
        this.marked = marked;
    }

    public static UnitMap ofValues(String title, Locations locations, double[] values) {
        Require.sameSize(locations.size(), values.length, "values");
        double[] own = values.clone();
        return new UnitMap(title, locations, Classes.ofValues(own, false), new int[0])
                .changed(copy -> copy.values = Optional.of(own));
    }

    /** A numeric column, at the table's own coordinates. */
    public static UnitMap ofValues(String title, Table units, String column) {
        return ofValues(title, Locations.from(units), units.numbers(column));
    }

    public static UnitMap ofGroups(String title, Locations locations, Groups groups) {
        Require.sameSize(locations.size(), groups.rowCount(), "labels");
        return new UnitMap(title, locations, Classes.ofGroups(groups), new int[0])
                .changed(copy -> copy.groups = Optional.of(groups));
    }

    /** The chosen units, over the frame in grey. */
    public static UnitMap ofSample(String title, Locations frame, int[] chosen) {
        String legend = Html.legend(List.of("frame", "sample"), k -> k == 0 ? Palette.MUTED : Palette.series(1));
        return new UnitMap(title, frame, new Classes(unit -> Palette.MUTED, legend), chosen.clone());
    }

    /** Gives each unit, numbered from 0, the name that a reader sees on pointing at it. */
    public UnitMap named(IntFunction<String> name) {
        return changed(copy -> copy.names = name);
    }

    @Override
    public String html() {
        return html(Optional.empty());
    }

    /** With the system of planar coordinates, the scale is in kilometres. */
    String html(Optional<Crs> system) {
        int size = locations.size();
        double[] x = Longitudes.eastings(locations);
        double[] y = Vectors.of(size, locations::y);
        Optional<Grid> grid = Grid.detect(locations)
                .filter(cells -> Vectors.min(x) < Vectors.max(x) && Vectors.min(y) < Vectors.max(y));
        double halfWidth = grid.map(Grid::cellWidth).orElse(0.0) / 2;
        double halfHeight = grid.map(Grid::cellHeight).orElse(0.0) / 2;
        Viewport view = Viewport.around(
                Vectors.min(x) - halfWidth,
                Vectors.min(y) - halfHeight,
                Vectors.max(x) + halfWidth,
                Vectors.max(y) + halfHeight,
                locations.isGeographic());
        Raster raster = new Raster((int) Viewport.WIDTH, (int) view.height());
        int[] order = Vectors.indices(size);
        if (grid.isEmpty()) {
            // Where dots overlap, a random one shows; in the file's order, the last class would hide the others.
            ArraySampler.shuffle(RandomStreams.of(0).generator(), order);
        }
        double radius = radius(size);
        for (int unit : order) {
            int colour = classes.colourOfUnit().applyAsInt(unit);
            if (grid.isPresent()) {
                raster.box(
                        view.x(x[unit]),
                        view.y(y[unit]),
                        halfWidth * view.xScale(),
                        halfHeight * view.yScale(),
                        colour);
            } else {
                raster.disc(view.x(x[unit]), view.y(y[unit]), radius, colour);
            }
        }
        for (int unit : marked) {
            raster.disc(view.x(x[unit]), view.y(y[unit]), Math.min(5, radius(marked.length)), Palette.series(1));
        }
        Svg svg = view.canvas(title, system);
        svg.units(list(view, x, order));
        // A grid's picture is as sharp as its cells.
        int redrawn = grid.isPresent() ? 0 : Math.min(size, Dots.MOST);
        if (redrawn > 0) {
            svg.dots(dots(
                    view, x, Arrays.copyOf(order, redrawn), classes.colourOfUnit(), new Dots(radius(redrawn), true)));
        }
        if (marked.length > 0) {
            svg.dots(dots(
                    view, x, marked, unit -> Palette.series(1), new Dots(Math.min(5, radius(marked.length)), false)));
        }
        svg.image(Viewport.WIDTH, view.height(), raster.png());
        return Html.map(
                title,
                svg.finish()
                        + classes.legend()
                        + (redrawn > 0 && redrawn < size
                                ? "<div style=\"font-size:12px\">When zoomed, this map draws a random "
                                        + Text.count(redrawn, "unit") + " of the " + Text.rounded(size) + ".</div>"
                                : ""));
    }

    private Dots dots(Viewport view, double[] eastings, int[] units, IntUnaryOperator colour, Dots dots) {
        for (int unit : units) {
            dots.add(view.x(eastings[unit]), view.y(locations.y(unit)), colour.applyAsInt(unit));
        }
        return dots;
    }

    /** Lists the units in the order of drawing. Where they are too many, it lists those that are marked, or else squares. */
    private UnitList list(Viewport view, double[] eastings, int[] order) {
        UnitList list = new UnitList();
        IntToDoubleFunction x = unit -> view.x(eastings[unit]);
        IntToDoubleFunction y = unit -> view.y(locations.y(unit));
        boolean few = order.length <= UnitList.MOST_UNITS;
        if (few) {
            for (int unit : order) {
                list.add(x.applyAsDouble(unit), y.applyAsDouble(unit), describe(unit));
            }
        } else if (marked.length == 0) {
            list.addSquares(
                    order.length,
                    x,
                    y,
                    unit -> values.isPresent() ? values.get()[unit] : 0,
                    (count, mean) -> Text.count(count, "unit") + " here"
                            + (values.isPresent() ? ", with a mean of " + Text.rounded(mean) : ""));
        }
        if (marked.length > UnitList.MOST_UNITS) {
            list.addSquares(
                    marked.length,
                    k -> x.applyAsDouble(marked[k]),
                    k -> y.applyAsDouble(marked[k]),
                    k -> 0,
                    (count, mean) -> Text.count(count, "sampled unit") + " here");
        } else {
            for (int unit : marked) {
                list.add(x.applyAsDouble(unit), y.applyAsDouble(unit), names.apply(unit) + ": in the sample");
            }
        }
        return list;
    }

    private String describe(int unit) {
        return names.apply(unit)
                + values.map(all -> ": " + Text.rounded(all[unit]))
                        .or(() -> groups.map(all -> ": " + all.labelOf(unit)))
                        .orElse("");
    }

    private static double radius(int count) {
        return Math.max(1, Math.min(8, 20 / Math.pow(count, 0.24)));
    }
}
