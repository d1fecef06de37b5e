package org.quadrat.sampling.estimation;

import org.quadrat.core.internal.Vectors;

/** A quantity to estimate from weighted values. */
public final class Statistic {
    /** A statistic's value, and its derivative with respect to each row's weight. */
    record Linearised(double value, double[] influence) {}

    /** Takes the values and weights of one domain's rows, and those rows' numbers in the sample. */
    @FunctionalInterface
    interface Definition {
        Linearised apply(double[] y, double[] w, int[] rows);
    }

    private final Definition definition;

    private Statistic(Definition definition) {
        this.definition = definition;
    }

    /** Horvitz and Thompson's Σ w·y. */
    public static Statistic total() {
        return new Statistic((y, w, rows) -> new Linearised(Vectors.dot(w, y), y));
    }

    /** Hájek's Σ w·y / Σ w. */
    public static Statistic mean() {
        return new Statistic((y, w, rows) -> weightedMean(y, w));
    }

    private static Linearised weightedMean(double[] y, double[] w) {
        double size = Vectors.sum(w);
        double mean = Vectors.dot(w, y) / size;
        return new Linearised(mean, Vectors.of(y.length, i -> (y[i] - mean) / size));
    }

    Linearised linearise(double[] y, double[] w, int[] rows) {
        return definition.apply(y, w, rows);
    }
}
