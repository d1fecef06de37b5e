package org.quadrat.io.report;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/** Labelled values side by side, as bars from 0 or as dots with intervals. */
public final class Bars extends CopyOnChange<Bars> implements Figure {
    private static final int MOST_ROWS = 60;
    private static final double WIDTH = 480;
    private static final double LEFT = 150;
    private static final double ROW = 22;

    /** One row. Without an interval, lower and upper equal the value. */
    public record Bar(String label, double value, double lower, double upper) {
        public Bar(String label, double value) {
            this(label, value, value, value);
        }
    }

    private final String title;
    private final String axisLabel;
    private final List<Bar> bars;
    private final boolean solid;
    private Set<String> weak = Set.of();
    private double[] span = new double[0];

    private Bars(String title, String axisLabel, List<Bar> bars, boolean solid) {
        this.title = bars.size() > MOST_ROWS ? title + " (the first " + MOST_ROWS + " of " + bars.size() + ")" : title;
        this.axisLabel = axisLabel;
        this.bars = bars.stream().limit(MOST_ROWS).toList();
        this.solid = solid;
    }

    public static Bars of(String title, String axisLabel, List<Bar> bars) {
        return new Bars(title, axisLabel, bars, true);
    }

    /** A bar for each row, from a column of labels and one of values. */
    public static Bars of(String title, Tabular data, String label, String value) {
        Table table = data.toTable();
        double[] values = table.numbers(value);
        return of(
                title,
                Headings.of(table.column(value)),
                IntStream.range(0, values.length)
                        .mapToObj(row -> new Bar(table.column(label).label(row), values[row]))
                        .toList());
    }

    /** Dots, on an axis that need not start at 0. */
    public static Bars dots(String title, String axisLabel, List<Bar> bars) {
        return new Bars(title, axisLabel, bars, false);
    }

    /** Draws the rows with these labels faintly, and puts their labels in parentheses. */
    @Internal
    public Bars markingWeak(Set<String> labels) {
        return changed(copy -> copy.weak = Set.copyOf(labels));
    }

    /** Makes the axis cover these values too, so that charts side by side can share it. */
    @Internal
    public Bars spanning(double least, double most) {
        return changed(copy -> copy.span = new double[] {least, most});
    }

    @Override
    public String html() {
        double bottom = 6 + ROW * bars.size();
        Axis axis = Axis.covering(
                DoubleStream.concat(
                        Arrays.stream(span),
                        bars.stream()
                                .flatMapToDouble(bar ->
                                        DoubleStream.of(solid ? 0 : bar.value, bar.value, bar.lower, bar.upper))),
                LEFT,
                WIDTH - 22);
        Svg svg = new Svg(WIDTH, bottom + 42, title);
        axis.drawHorizontal(svg, 0, bottom, axisLabel);
        for (int k = 0; k < bars.size(); k++) {
            Bar bar = bars.get(k);
            double y = 3 + ROW * (k + 0.5);
            boolean faint = weak.contains(bar.label);
            String label = bar.label.length() > 23 ? bar.label.substring(0, 22) + "\u2026" : bar.label;
            svg.text(LEFT - 8, y + 4, "end", faint ? "(" + label + ")" : label);
            String tip = bar.label + ": " + Text.rounded(bar.value)
                    + (bar.lower < bar.upper
                            ? " (" + Text.rounded(bar.lower) + " to " + Text.rounded(bar.upper) + ")"
                            : "");
            if (solid) {
                svg.bar(
                        axis.pixel(Math.min(0, bar.value)),
                        y - 7,
                        Math.abs(axis.pixel(bar.value) - axis.pixel(0)),
                        14,
                        Palette.series(5),
                        tip);
            } else {
                svg.dot(
                        axis.pixel(bar.value),
                        y,
                        3.5,
                        Palette.series(faint ? 1 : 0),
                        faint,
                        faint ? tip + "; too weak to publish" : tip);
            }
            svg.line(axis.pixel(bar.lower), y, axis.pixel(bar.upper), y, Palette.INK);
        }
        return Html.figure(title, svg.finish());
    }
}
