package org.quadrat.kriging.mapping;

import java.util.Arrays;

/**
 * A tree as arrays over its nodes, of which the first is the root.
 *
 * @param firstChild the child for values up to the cut, which the other child follows; 0 for a leaf
 * @param value a node's cut, or a leaf's prediction
 */
record FlatTree(int[] feature, int[] firstChild, double[] value) {
    /** The features are given by column. */
    double predict(double[][] features, int row) {
        int node = 0;
        while (firstChild[node] != 0) {
            node = firstChild[node] + (features[feature[node]][row] <= value[node] ? 0 : 1);
        }
        return value[node];
    }

    /**
     * Adds the predictions of a block of rows to their sums. Each node parts all its rows at once and without a branch, which is
     * several times faster than sending them down one by one.
     *
     * @param rows room for a number for each sum, as is {@code spare}
     */
    void addPredictions(double[][] features, double[] sums, int[] rows, int[] spare) {
        Arrays.setAll(rows, row -> row);
        descend(0, 0, rows.length, features, sums, rows, spare);
    }

    private void descend(int node, int start, int end, double[][] features, double[] sums, int[] from, int[] to) {
        if (firstChild[node] == 0) {
            for (int k = start; k < end; k++) {
                sums[from[k]] += value[node];
            }
        } else if (start < end) {
            int middle = part(features[feature[node]], value[node], start, end, from, to);
            descend(firstChild[node], start, middle, features, sums, to, from);
            descend(firstChild[node] + 1, middle, end, features, sums, to, from);
        }
    }

    /** Writes each row to both ends of what is still free, and keeps it at one. Returns where the rows above the cut begin. */
    private static int part(double[] x, double cut, int start, int end, int[] from, int[] to) {
        int low = start;
        int high = end - 1;
        for (int k = start; k < end; k++) {
            int row = from[k];
            int above = (int) (Double.doubleToRawLongBits(cut - x[row]) >>> 63);
            to[low] = row;
            to[high] = row;
            low += 1 - above;
            high -= above;
        }
        return low;
    }
}
