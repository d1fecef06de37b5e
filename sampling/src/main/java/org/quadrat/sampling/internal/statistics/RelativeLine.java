package org.quadrat.sampling.internal.statistics;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.WeightedDistribution;

/**
 * A poverty line t at a share k of the whole sample's median q, which is itself an estimate.
 *
 * <p>A domain's index P has the usual influence within the domain, plus dP/dt·k·z for every row of the sample, where z =
 * −(1(y ≤ q) − 0.5)/(N·f(q)) is the median's influence. For the rate, dP/dt is the domain's density at t. Densities come
 * from a Gaussian kernel on the log scale, with Silverman's bandwidth, since incomes are skewed.
 */
public final class RelativeLine {
    private static final int LEAST_HEAP = 5;

    private final int[] rows;
    private final double line;
    private final boolean heaped;

    /** The derivative of the line with respect to the weight of each of the rows. */
    private final double[] influence;

    /** @param rows all the rows with a value, in increasing order; the other arrays follow them */
    public RelativeLine(double share, int[] rows, double[] y, double[] w, double[] persons) {
        this.rows = rows;
        double[] counted = Vectors.of(w.length, i -> w[i] * persons[i]);
        double median = new WeightedDistribution(y, counted).quantile(0.5);
        if (!(median > 0)) {
            throw new InputException(
                    "The median is " + Text.exact(median)
                            + ", so no poverty line can be a share of it. Give the line as a number.",
                    "poverty-line");
        }
        line = share * median;
        int[] tied = IntStream.range(0, y.length).filter(i -> y[i] == median).toArray();
        // The share below the median has a standard error of about half the root of Σw², in units of weight.
        heaped = tied.length >= LEAST_HEAP
                && Vectors.sum(Vectors.select(counted, tied)) > Math.sqrt(Vectors.dot(counted, counted)) / 2;
        double slope = Vectors.sum(counted) * density(y, counted, median);
        influence = Vectors.of(
                y.length, i -> slope > 0 ? -share * persons[i] * ((y[i] <= median ? 1 : 0) - 0.5) / slope : 0);
    }

    public double line() {
        return line;
    }

    /** Whether so many values tie at the median that it jumps from heap to heap, which no smooth density describes. */
    public boolean isHeaped() {
        return heaped;
    }

    public int[] rows() {
        return rows;
    }

    /**
     * Returns the influence of each of {@link #rows} on a domain's index.
     *
     * @param own the influence of the domain's rows under a fixed line
     * @param counted those rows' weights, times their persons if persons are counted
     */
    public double[] influenceOn(int power, int[] domain, double[] y, double[] counted, double[] own) {
        double slope = power == 0
                ? density(y, counted, line)
                : Vectors.sum(
                                y.length,
                                i -> y[i] < line ? counted[i] * power * Math.pow(1 - y[i] / line, power - 1) * y[i] : 0)
                        / (line * line * Vectors.sum(counted));
        double[] all = Vectors.of(rows.length, i -> slope * influence[i]);
        for (int i = 0; i < domain.length; i++) {
            all[Arrays.binarySearch(rows, domain[i])] += own[i];
        }
        return all;
    }

    /** The density at a positive point. It is 0 if the positive values do not vary. */
    private static double density(double[] y, double[] w, double at) {
        int[] positive =
                IntStream.range(0, y.length).filter(i -> y[i] > 0 && w[i] > 0).toArray();
        if (positive.length < 2) {
            return 0;
        }
        double[] logs = Vectors.of(positive.length, i -> Math.log(y[positive[i]]));
        double[] weights = Vectors.select(w, positive);
        double size = Vectors.sum(weights);
        double mean = Vectors.dot(weights, logs) / size;
        double deviation = Math.sqrt(Vectors.sum(logs.length, i -> weights[i] * Vectors.square(logs[i] - mean)) / size);
        WeightedDistribution distribution = new WeightedDistribution(logs, weights);
        double quartiles = (distribution.quantile(0.75) - distribution.quantile(0.25)) / 1.34;
        double width = 0.9
                * (quartiles > 0 ? Math.min(deviation, quartiles) : deviation)
                * Math.pow(size * size / Vectors.dot(weights, weights), -0.2);
        double centre = Math.log(at);
        return width > 1e-12
                ? Vectors.sum(logs.length, i -> weights[i] * Math.exp(-Vectors.square((logs[i] - centre) / width) / 2))
                        / (Vectors.sum(w) * width * Math.sqrt(2 * Math.PI) * at)
                : 0;
    }
}
