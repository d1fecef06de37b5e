package org.quadrat.io.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import org.quadrat.core.internal.Vectors;

/** A range of values, widened to round numbers and laid over a range of pixels. */
record Axis(double low, double high, double step, double firstPixel, double lastPixel) {
    private static final String[] SUFFIXES = {"", "k", "M", "bn", "tn"};

    static Axis covering(DoubleStream values, double firstPixel, double lastPixel) {
        DoubleSummaryStatistics range = values.summaryStatistics();
        double min = range.getCount() == 0 ? 0 : range.getMin();
        double max = range.getCount() == 0 ? 1 : range.getMax();
        double size = Math.max(Math.abs(min), Math.abs(max));
        double pad = max - min > 1e-9 * size ? 0 : size == 0 ? 1 : size / 10;
        double step = roundStep((max - min + 2 * pad) / 6);
        return new Axis(
                step * Math.floor((min - pad) / step),
                step * Math.ceil((max + pad) / step),
                step,
                firstPixel,
                lastPixel);
    }

    /** The least of 1, 2 or 5 times a power of ten that reaches the given size. */
    static double roundStep(double size) {
        double power = Math.pow(10, Math.floor(Math.log10(size)));
        return DoubleStream.of(1, 2, 5, 10)
                .map(k -> k * power)
                .filter(step -> step >= size)
                .findFirst()
                .orElse(10 * power);
    }

    double pixel(double value) {
        return firstPixel + (value - low) / (high - low) * (lastPixel - firstPixel);
    }

    double[] ticks() {
        long first = Math.round(low / step);
        return Vectors.of((int) (Math.round(high / step) - first) + 1, k -> (first + k) * step);
    }

    String label(double tick) {
        double size = Math.max(Math.abs(low), Math.abs(high));
        int thousands = size < 1e4 || tick == 0 ? 0 : Math.min(SUFFIXES.length - 1, (int) (Math.log10(size) / 3));
        BigDecimal shown = new BigDecimal(tick)
                .round(new MathContext(10))
                .movePointLeft(3 * thousands)
                .stripTrailingZeros();
        return (shown.toPlainString().length() > 9 ? shown.toString() : shown.toPlainString()) + SUFFIXES[thousands];
    }

    /** Ticks, grid lines and the title of a horizontal axis whose plot spans the given heights. */
    void drawHorizontal(Svg svg, double top, double bottom, String title) {
        for (double tick : ticks()) {
            svg.line(pixel(tick), top, pixel(tick), bottom, Palette.FAINT);
            svg.text(pixel(tick), bottom + 16, "middle", label(tick));
        }
        svg.text((firstPixel + lastPixel) / 2, bottom + 34, "middle", title);
    }
}
