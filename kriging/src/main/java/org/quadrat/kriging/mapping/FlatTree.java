package org.quadrat.kriging.mapping;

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
}
