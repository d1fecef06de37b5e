package org.quadrat.io.report;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/** Round limits between classes of about equal count, and the words for those classes. */
record Breaks(List<BigDecimal> limits, boolean percent) {

    private static final int CLASSES = 7;
    private static final String[] SUFFIXES = {"", "k", "M", "bn", "tn"};

    /** Each limit is the roundest number within a third of a class of its quantile. */
    static Breaks of(double[] sorted, boolean percent) {
        DoubleUnaryOperator quantile = classes -> sorted[(int) (classes / CLASSES * sorted.length)];
        Set<BigDecimal> limits = new TreeSet<>();
        for (int k = 1; k < CLASSES; k++) {
            double low = quantile.applyAsDouble(k - 1.0 / 3);
            // Any limit in the gap below a value makes the same classes.
            int below = Vectors.countBelow(sorted, low);
            double high = quantile.applyAsDouble(k + 1.0 / 3);
            if (high > sorted[0]) {
                limits.add(roundest(sorted[Math.max(0, below - 1)], high, quantile.applyAsDouble(k)));
            }
        }
        List<BigDecimal> distinct = new ArrayList<>();
        for (BigDecimal limit : limits) {
            if (distinct.isEmpty()
                    || Vectors.countBelow(sorted, limit.doubleValue())
                            > Vectors.countBelow(
                                    sorted, distinct.get(distinct.size() - 1).doubleValue())) {
                distinct.add(limit);
            }
        }
        return new Breaks(distinct, percent);
    }

    /** Returns the multiple of the coarsest step of 1 or 5 times a power of ten that lies above low and up to high. */
    private static BigDecimal roundest(double low, double high, double wanted) {
        for (int power = (int) Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)))); ; power--) {
            for (int leading : new int[] {5, 1}) {
                BigDecimal step = BigDecimal.valueOf(leading).scaleByPowerOfTen(power);
                BigDecimal nearest = BigDecimal.valueOf(wanted)
                        .divide(step)
                        .setScale(0, RoundingMode.HALF_UP)
                        .multiply(step);
                for (BigDecimal limit : List.of(nearest, nearest.subtract(step), nearest.add(step))) {
                    if (limit.doubleValue() > low && limit.doubleValue() <= high) {
                        return limit;
                    }
                }
            }
        }
    }

    double[] values() {
        return limits.stream().mapToDouble(BigDecimal::doubleValue).toArray();
    }

    /** A class holds its lower limit. There must be at least one limit. */
    List<String> labels() {
        return IntStream.rangeClosed(0, limits.size())
                .mapToObj(k -> k == 0
                        ? "under " + text(0)
                        : k == limits.size() ? text(k - 1) + " or more" : text(k - 1) + " to " + text(k))
                .toList();
    }

    private String text(int k) {
        BigDecimal limit = limits.get(k);
        double size = Math.abs(limit.doubleValue());
        int thousands = percent || size < 1e4 ? 0 : Math.min(SUFFIXES.length - 1, (int) (Math.log10(size) / 3));
        return limit.movePointLeft(percent ? -2 : 3 * thousands)
                        .stripTrailingZeros()
                        .toPlainString()
                + (percent ? "%" : SUFFIXES[thousands]);
    }
}
