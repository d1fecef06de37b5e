package org.quadrat.core.internal;

/** Weighted values in increasing order. */
public final class WeightedDistribution {
    private final double[] values;
    private final double[] weights;
    private final int[] order;
    private final double size;
    /** The most weight that any of the first so many values add up to. It never falls, even with negative weights. */
    private final double[] reached;

    public WeightedDistribution(double[] values, double[] weights) {
        this.values = values;
        this.weights = weights;
        this.order = Vectors.order(values);
        size = Vectors.sum(weights);
        reached = new double[order.length];
        double cumulative = 0;
        for (int k = 0; k < order.length; k++) {
            cumulative += weights[order[k]];
            reached[k] = k == 0 ? cumulative : Math.max(cumulative, reached[k - 1]);
        }
    }

    /** The least value whose cumulative share reaches the level; the least or greatest for levels beyond 0 and 1. */
    public double quantile(double level) {
        // Equal weights that add up to the level exactly must count as reaching it.
        double wanted = level * size * (1 - 1e-12);
        return values[
                order[
                        Double.isNaN(wanted)
                                ? order.length - 1
                                : Math.min(order.length - 1, Vectors.countBelow(reached, wanted))]];
    }

    /** For each row i, Σ_j w_j·|y_i − y_j|. */
    public double[] absoluteDifferences() {
        double total = Vectors.dot(weights, values);
        double weightBelow = 0;
        double totalBelow = 0;
        double[] sums = new double[values.length];
        for (int row : order) {
            sums[row] = values[row] * (2 * weightBelow - size) + total - 2 * totalBelow;
            weightBelow += weights[row];
            totalBelow += weights[row] * values[row];
        }
        return sums;
    }
}
