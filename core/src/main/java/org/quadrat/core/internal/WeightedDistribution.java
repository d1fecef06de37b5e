package org.quadrat.core.internal;

/** Weighted values in increasing order. */
public final class WeightedDistribution {
    private final double[] values;
    private final double[] weights;
    private final int[] order;

    public WeightedDistribution(double[] values, double[] weights) {
        this.values = values;
        this.weights = weights;
        this.order = Vectors.order(values);
    }

    /** The least value whose cumulative share reaches the level; the least or greatest for levels beyond 0 and 1. */
    public double quantile(double level) {
        // Equal weights that add up to the level exactly must count as reaching it.
        double wanted = level * Vectors.sum(weights) * (1 - 1e-12);
        double cumulative = 0;
        for (int row : order) {
            cumulative += weights[row];
            if (cumulative >= wanted) {
                return values[row];
            }
        }
        return values[order[order.length - 1]];
    }

    /** For each row i, Σ_j w_j·|y_i − y_j|. */
    public double[] absoluteDifferences() {
        double size = Vectors.sum(weights);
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
