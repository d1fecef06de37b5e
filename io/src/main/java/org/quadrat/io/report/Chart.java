package org.quadrat.io.report;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/** Points and lines on two numeric axes. Series that share a name share a colour; a nameless one is not in the key. */
public final class Chart implements Figure {
    private static final int MOST_POINTS = 2500;
    private static final double WIDTH = 480;
    private static final double LEFT = 66;
    private static final double TOP = 10;
    private static final double BOTTOM = 270;

    private enum Style {
        POINTS,
        LINE,
        GUIDE,
        INTERVALS
    }

    private record Series(Style style, String name, double[] x, double[] y, double[] upper, List<String> labels) {}

    private final String title;
    private final String xLabel;
    private final String yLabel;
    private final List<Series> series;
    private final boolean fromZero;

    private Chart(String title, String xLabel, String yLabel, List<Series> series, boolean fromZero) {
        this.title = title;
        this.xLabel = xLabel;
        this.yLabel = yLabel;
        this.series = series;
        this.fromZero = fromZero;
    }

    public static Chart of(String title, String xLabel, String yLabel) {
        return new Chart(title, xLabel, yLabel, List.of(), false);
    }

    /** Of very many points, an evenly spaced selection is drawn, and the title says so. */
    public Chart points(String name, double[] x, double[] y) {
        return with(Style.POINTS, name, x, y, y);
    }

    /** Points with a label each, which a reader sees on pointing at them. */
    public Chart points(String name, List<String> labels, double[] x, double[] y) {
        Require.sameSize(x.length, labels.size(), "labels");
        return with(Style.POINTS, name, x, y, y, List.copyOf(labels));
    }

    /** Two columns as points, named after the second. Rows with an empty cell are left out. */
    public Chart points(Tabular data, String x, String y) {
        Table rows = complete(data, x, y);
        return points(y, rows.numbers(x), rows.numbers(y));
    }

    /** Two columns as a line, named after the second. Rows with an empty cell are left out. */
    public Chart line(Tabular data, String x, String y) {
        Table rows = complete(data, x, y);
        return line(y, rows.numbers(x), rows.numbers(y));
    }

    /** A line for each label of a third column. Rows with an empty cell are left out. */
    public Chart lines(Tabular data, String x, String y, String by) {
        Table rows = complete(data, x, y, by);
        Chart chart = this;
        for (String label : rows.groups(by).labels()) {
            Table own = rows.where(by, label);
            chart = chart.line(by + " " + label, own.numbers(x), own.numbers(y));
        }
        return chart;
    }

    private static Table complete(Tabular data, String... names) {
        Table table = data.toTable().only(names);
        return table.select(IntStream.range(0, table.rowCount())
                .filter(row -> table.columns().stream().noneMatch(column -> column.isMissing(row)))
                .toArray());
    }

    public Chart line(String name, double[] x, double[] y) {
        return with(Style.LINE, name, x, y, y);
    }

    /** A vertical bar from lower to upper at each x. */
    public Chart intervals(String name, double[] x, double[] lower, double[] upper) {
        return with(Style.INTERVALS, name, x, lower, upper);
    }

    /** A dashed line to compare with. */
    public Chart guide(double x1, double y1, double x2, double y2) {
        return with(Style.GUIDE, "", new double[] {x1, x2}, new double[] {y1, y2}, new double[] {y1, y2});
    }

    /** The dashed line on which x equals y, across the x values so far. */
    public Chart diagonal() {
        DoubleSummaryStatistics range = all(Series::x).summaryStatistics();
        return range.getCount() == 0 ? this : guide(range.getMin(), range.getMin(), range.getMax(), range.getMax());
    }

    /** A dashed horizontal line across the x values so far. */
    public Chart level(double y) {
        DoubleSummaryStatistics range = all(Series::x).summaryStatistics();
        return range.getCount() == 0 ? this : guide(range.getMin(), y, range.getMax(), y);
    }

    /** Makes the vertical axis include 0. */
    public Chart fromZero() {
        return new Chart(title, xLabel, yLabel, series, true);
    }

    private Chart with(Style style, String name, double[] x, double[] y, double[] upper) {
        return with(style, name, x, y, upper, List.of());
    }

    private Chart with(Style style, String name, double[] x, double[] y, double[] upper, List<String> labels) {
        Require.sameSize(x.length, y.length, "y values");
        Series added = new Series(
                style,
                name,
                Require.allFinite(x, xLabel),
                Require.allFinite(y, yLabel),
                Require.allFinite(upper, yLabel),
                labels);
        return new Chart(
                title,
                xLabel,
                yLabel,
                Stream.concat(series.stream(), Stream.of(added)).toList(),
                fromZero);
    }

    private DoubleStream all(Function<Series, double[]> values) {
        return series.stream().flatMapToDouble(each -> Arrays.stream(values.apply(each)));
    }

    @Override
    public String html() {
        Axis across = Axis.covering(all(Series::x), LEFT, WIDTH - 22);
        Axis up = Axis.covering(
                DoubleStream.concat(
                        DoubleStream.concat(all(Series::y), all(Series::upper)),
                        fromZero ? DoubleStream.of(0) : DoubleStream.empty()),
                BOTTOM,
                TOP);
        Svg svg = new Svg(WIDTH, BOTTOM + 42, title);
        across.drawHorizontal(svg, TOP, BOTTOM, xLabel);
        for (double tick : up.ticks()) {
            svg.line(LEFT, up.pixel(tick), across.lastPixel(), up.pixel(tick), Palette.FAINT);
            svg.text(LEFT - 6, up.pixel(tick) + 4, "end", up.label(tick));
        }
        svg.verticalText(12, (TOP + BOTTOM) / 2, yLabel);
        List<String> names = series.stream()
                .map(Series::name)
                .filter(name -> !name.isEmpty())
                .distinct()
                .toList();
        series.forEach(each -> draw(svg, each, across, up, Palette.series(Math.max(0, names.indexOf(each.name)))));
        boolean thinned = series.stream().anyMatch(each -> each.style == Style.POINTS && each.x.length > MOST_POINTS);
        return Html.figure(
                title + (thinned ? " (" + Text.rounded(MOST_POINTS) + " points shown)" : ""),
                svg.finish() + (names.size() > 1 ? Html.legend(names, Palette::series) : ""));
    }

    private void draw(Svg svg, Series series, Axis across, Axis up, int colour) {
        int size = series.x.length;
        double[] x = Arrays.stream(series.x).map(across::pixel).toArray();
        double[] y = Arrays.stream(series.y).map(up::pixel).toArray();
        switch (series.style) {
            case LINE -> svg.polyline(x, y, colour, false);
            case GUIDE -> svg.polyline(x, y, Palette.INK, true);
            case INTERVALS ->
                IntStream.range(0, size).forEach(k -> svg.line(x[k], y[k], x[k], up.pixel(series.upper[k]), colour));
            case POINTS ->
                IntStream.range(0, Math.min(size, MOST_POINTS))
                        .map(k -> (int) ((long) k * size / Math.min(size, MOST_POINTS)))
                        .forEach(k -> svg.dot(x[k], y[k], size > 200 ? 1.8 : 3.2, colour, size > 200, tip(series, k)));
        }
    }

    private String tip(Series series, int k) {
        String name = Stream.of(series.labels.isEmpty() ? "" : series.labels.get(k), series.name)
                .filter(text -> !text.isEmpty())
                .collect(Collectors.joining(", "));
        return (name.isEmpty() ? "" : name + "\n") + xLabel + ": " + Text.rounded(series.x[k]) + "\n" + yLabel + ": "
                + Text.rounded(series.y[k]);
    }
}
