package org.quadrat.smallarea.bayes;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.special.Erf;
import org.quadrat.core.internal.Vectors;

/**
 * Whether chains have mixed, after Vehtari and others (2021).
 *
 * @param rhat the greater of the rank-normalised split R-hats of the draws and of their distances from the median
 * @param effectiveSize the lesser of the bulk and tail effective sample sizes
 */
public record Diagnostics(double rhat, double effectiveSize) {
    private static final Map<Integer, double[]> NORMAL_SCORES = new ConcurrentHashMap<>();

    /** Returns whether R-hat is below 1.01 and the effective sample size is above 400. */
    public boolean pass() {
        return rhat < 1.01 && effectiveSize > 400;
    }

    /**
     * Computes the diagnostics of one quantity.
     *
     * @param draws the draws of all chains, laid end to end; the chains must have the same, even length
     * @param chains the number of chains
     */
    public static Diagnostics of(double[] draws, int chains) {
        int size = draws.length;
        int[] order = Vectors.order(draws);
        if (draws[order[0]] == draws[order[size - 1]]) {
            // A quantity that the model fixes cannot disagree between chains.
            return new Diagnostics(1, size);
        }
        double median = draws[order[size / 2]];
        double[] distances = Vectors.of(size, k -> Math.abs(draws[k] - median));
        Halves bulk = new Halves(normalised(draws, order), 2 * chains);
        DoubleFunction<Halves> below = level ->
                new Halves(Vectors.of(size, k -> draws[k] <= draws[order[(int) (level * size)]] ? 1 : 0), 2 * chains);
        double rhat =
                Math.max(bulk.rhat(), new Halves(normalised(distances, Vectors.order(distances)), 2 * chains).rhat());
        return new Diagnostics(
                Double.isNaN(rhat) ? 100 : Math.min(100, rhat),
                Math.min(
                        bulk.effectiveSize(),
                        Math.min(
                                below.apply(0.05).effectiveSize(),
                                below.apply(0.95).effectiveSize())));
    }

    /**
     * Replaces each value by the normal score of its rank. Ties, which arise when a proposal is rejected, share their
     * middle rank.
     */
    private static double[] normalised(double[] values, int[] order) {
        double[] scores = NORMAL_SCORES.computeIfAbsent(
                values.length,
                size -> Vectors.of(size, rank -> Math.sqrt(2) * Erf.erfInv(2 * (rank + 0.625) / (size + 0.25) - 1)));
        double[] result = new double[values.length];
        for (int start = 0, end = 0; start < order.length; start = end) {
            while (end < order.length && values[order[end]] == values[order[start]]) {
                end++;
            }
            for (int k = start; k < end; k++) {
                result[order[k]] = scores[(start + end - 1) / 2];
            }
        }
        return result;
    }

    /**
     * The chains split into halves, so that a trend within a chain shows up as disagreement. Each half is centred on
     * its own mean.
     */
    private static final class Halves {
        private final double[] centred;
        private final int count;
        private final int length;
        private final double within;
        private final double pooled;

        Halves(double[] values, int count) {
            int each = values.length / count;
            this.count = count;
            this.length = each;
            double[] means = new double[count];
            for (int k = 0; k < values.length; k++) {
                means[k / each] += values[k] / each;
            }
            centred = Vectors.of(values.length, k -> values[k] - means[k / each]);
            within = Vectors.dot(centred, centred) / count / (each - 1);
            pooled = within * (each - 1) / each + Vectors.variance(means);
        }

        double rhat() {
            return Math.sqrt(pooled / within);
        }

        private double correlation(int lag) {
            double products = 0;
            for (int half = 0; half < count; half++) {
                products += Vectors.dot(centred, half * length, centred, half * length + lag, length - lag);
            }
            return lag == 0 ? 1 : 1 - (within - products / count / length) / pooled;
        }

        /**
         * Returns the effective sample size. Autocorrelations are summed in pairs, kept from rising, and cut off at the
         * first pair that is not positive, which is Geyer's initial monotone sequence.
         */
        double effectiveSize() {
            double time = -1;
            double last = Double.POSITIVE_INFINITY;
            for (int lag = 0; lag + 1 < length && last > 0 && pooled > 0; lag += 2) {
                last = Math.min(last, correlation(lag) + correlation(lag + 1));
                time += 2 * Math.max(0, last);
            }
            return pooled > 0 ? centred.length / Math.max(time, 1 / Math.log10(centred.length)) : 0;
        }
    }
}
