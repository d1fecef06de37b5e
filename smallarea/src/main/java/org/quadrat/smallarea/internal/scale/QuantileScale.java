package org.quadrat.smallarea.internal.scale;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.internal.StandardNormal;

/**
 * The ordered-quantile transformation t = Φ⁻¹((rank − ½)/n), with weighted ranks. It makes the survey's welfare normal
 * whatever its shape, zeros and negative values included.
 *
 * <p>The way back interpolates between the survey's values. Units with equal welfare enter the model with their mean
 * score, and the whole stretch of their scores leads back to that welfare. Beyond the survey's least and greatest
 * values, a tail goes on with the slope between the outer 10% and 1% points: on the log scale if those are positive.
 *
 * <p>See Peterson and Cavanaugh (2020), "Ordered quantile normalization", Journal of Applied Statistics 47.
 */
public final class QuantileScale implements WelfareScale {
    private static final long serialVersionUID = 1L;

    private static final double INNER = StandardNormal.quantile(0.9);
    private static final double OUTER = StandardNormal.quantile(0.99);

    /** No normal probability is left beyond this score. */
    private static final double FARTHEST = 40;

    private record Tail(double score, double value, double slope, boolean logarithmic) implements Serializable {
        double at(double t) {
            return logarithmic ? value * Math.exp(slope * (t - score)) : value + slope * (t - score);
        }
    }

    private final double[] distinct;
    private final double[] meanScores;
    private final double[] knotScores;
    private final double[] knotValues;
    private final Tail lower;
    private final Tail upper;

    public QuantileScale(double[] welfare, double[] weights) {
        int[] order = Vectors.order(welfare);
        double total = Vectors.sum(weights);
        DoubleStream.Builder levels = DoubleStream.builder();
        DoubleStream.Builder means = DoubleStream.builder();
        DoubleStream.Builder scores = DoubleStream.builder();
        DoubleStream.Builder values = DoubleStream.builder();
        double below = 0;
        int next = 0;
        while (next < order.length) {
            double value = welfare[order[next]];
            int first = next;
            double share = 0;
            while (next < order.length && welfare[order[next]] == value) {
                share += weights[order[next++]] / total;
            }
            int ties = next - first;
            double start = below;
            double step = share / ties;
            double[] own = Vectors.of(ties, k -> StandardNormal.quantile(start + (k + 0.5) * step));
            levels.add(value + 0.0);
            means.add(Vectors.mean(own));
            scores.add(own[0]).add(own[ties - 1]);
            values.add(value).add(value);
            below += share;
        }
        distinct = levels.build().toArray();
        meanScores = means.build().toArray();
        knotScores = scores.build().toArray();
        knotValues = values.build().toArray();
        lower = tail(0, -1);
        upper = tail(knotScores.length - 1, 1);
    }

    private Tail tail(int end, int side) {
        double outerScore = side * Math.min(OUTER, side * knotScores[end]);
        double innerScore = outerScore - side * (OUTER - INNER);
        double outer = between(outerScore);
        double inner = between(innerScore);
        boolean logarithmic = Math.min(inner, knotValues[end]) > 0;
        double rise = logarithmic ? Math.log(outer / inner) : outer - inner;
        return new Tail(knotScores[end], knotValues[end], rise / (outerScore - innerScore), logarithmic);
    }

    private double between(double t) {
        int above = Vectors.countBelow(knotScores, t);
        if (above == 0 || above == knotScores.length) {
            return knotValues[Math.max(0, above - 1)];
        }
        double part = (t - knotScores[above - 1]) / (knotScores[above] - knotScores[above - 1]);
        return knotValues[above - 1] + part * (knotValues[above] - knotValues[above - 1]);
    }

    @Override
    public double forward(double y) {
        int found = Arrays.binarySearch(distinct, y + 0.0);
        return found >= 0 ? meanScores[found] : threshold(y);
    }

    @Override
    public double threshold(double y) {
        double low = -FARTHEST;
        double high = FARTHEST;
        while (high - low > 1e-12) {
            double middle = (low + high) / 2;
            if (back(middle) < y) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
    }

    @Override
    public double back(double t) {
        return t < lower.score ? lower.at(t) : t > upper.score ? upper.at(t) : between(t);
    }

    @Override
    public Expectations at(double line) {
        return new TabulatedExpectations(this, line);
    }
}
