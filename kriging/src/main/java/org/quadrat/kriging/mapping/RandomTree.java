package org.quadrat.kriging.mapping;

import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.quadrat.core.internal.Vectors;
import smile.base.cart.CART;
import smile.base.cart.LeafNode;
import smile.base.cart.Node;
import smile.base.cart.OrdinalNode;
import smile.base.cart.OrdinalSplit;
import smile.base.cart.RegressionNode;
import smile.base.cart.Split;
import smile.data.DataFrame;
import smile.data.vector.DoubleVector;

/**
 * An extremely randomised tree (Geurts, Ernst and Wehenkel 2006): at each node one random cut is tried for each feature,
 * and the best of those is taken. An average of such trees is smoother than one of exhaustively searched trees, which
 * suits a map.
 *
 * <p>Smile grows the tree, and this class gives it the rule for cuts. Smile is shown a single column, so that it neither
 * draws from the generator that it shares with the host program nor starts threads of its own.
 */
@SuppressWarnings("serial")
final class RandomTree extends CART {

    private static final int MOST_DEPTH = 60;

    private final double[][] features;
    private final double[] values;
    private final double tie;
    private final UniformRandomProvider random;

    /** Smile's own node does not tell where it cuts. */
    private static final class Cut extends OrdinalNode {
        private final int column;
        private final double threshold;

        Cut(int feature, double threshold, Node below, Node above) {
            super(0, threshold, 0, 0, below, above);
            this.column = feature;
            this.threshold = threshold;
        }
    }

    private RandomTree(
            DataFrame column,
            double[][] features,
            double[] values,
            int leastLeaf,
            double tie,
            UniformRandomProvider random) {
        super(
                column,
                column.schema().field(0),
                MOST_DEPTH,
                Integer.MAX_VALUE,
                leastLeaf,
                1,
                IntStream.range(0, values.length).map(row -> 1).toArray(),
                new int[1][]);
        this.features = features;
        this.values = values;
        this.tie = tie;
        this.random = random;
    }

    /**
     * Grows a tree on features that are given by column, and returns it in the form that predicts fastest.
     *
     * @param tie a cut must beat the best so far by this share. Two features often part a small node alike, and rounding must not choose between them
     */
    static FlatTree grow(
            double[][] features, double[] values, int leastLeaf, double tie, UniformRandomProvider random) {
        RandomTree tree = new RandomTree(
                DataFrame.of(DoubleVector.of("value", values)), features, values, leastLeaf, tie, random);
        LeafNode all = tree.newNode(tree.index);
        tree.root = all;
        tree.findBestSplit(all, 0, values.length, new boolean[1]).ifPresent(split -> tree.split(split, null));
        FlatTree flat = new FlatTree(new int[tree.size()], new int[tree.size()], new double[tree.size()]);
        flatten(tree.root, 0, 1, flat);
        return flat;
    }

    /** Puts a node at the given position and its descendants from the first free one, and returns the next free one. */
    private static int flatten(Node node, int position, int free, FlatTree flat) {
        if (node instanceof Cut cut) {
            flat.feature()[position] = cut.column;
            flat.firstChild()[position] = free;
            flat.value()[position] = cut.threshold;
            return flatten(cut.falseChild(), free + 1, flatten(cut.trueChild(), free, free + 2, flat), flat);
        }
        flat.value()[position] = ((RegressionNode) node).output();
        return free;
    }

    @Override
    protected double impurity(LeafNode node) {
        return ((RegressionNode) node).impurity();
    }

    @Override
    protected LeafNode newNode(int[] rows) {
        double sum = 0;
        for (int row : rows) {
            sum += values[row];
        }
        double mean = sum / rows.length;
        double squares = 0;
        for (int row : rows) {
            squares += Vectors.square(values[row] - mean);
        }
        return new RegressionNode(rows.length, mean, mean, squares);
    }

    @Override
    protected Optional<Split> findBestSplit(LeafNode node, int column, double impurity, int start, int end) {
        int size = end - start;
        double mean = ((RegressionNode) node).mean();
        // Among equal values, a gain is only what rounding left of their mean.
        double bestGain = Vectors.square(tie * mean);
        int bestFeature = -1;
        int bestCount = 0;
        double bestThreshold = 0;
        for (int feature = 0; feature < features.length; feature++) {
            double[] x = features[feature];
            double threshold = randomCut(x, start, size);
            int count = 0;
            double sum = 0;
            for (int k = start; k < end; k++) {
                int below = x[index[k]] <= threshold ? 1 : 0;
                count += below;
                sum += below * (values[index[k]] - mean);
            }
            double gain = count < nodeSize || size - count < nodeSize ? 0 : sum * sum / count / (size - count);
            if (gain > bestGain * (1 + tie)) {
                bestGain = gain;
                bestFeature = feature;
                bestCount = count;
                bestThreshold = threshold;
            }
        }
        return bestFeature < 0
                ? Optional.empty()
                : Optional.of(splitAt(node, bestFeature, bestThreshold, start, end, bestCount));
    }

    /** A point within the span of three random units. Unlike one within the whole range, wild values cannot hijack it. */
    private double randomCut(double[] x, int start, int size) {
        double a = x[index[start + random.nextInt(size)]];
        double b = x[index[start + random.nextInt(size)]];
        double c = x[index[start + random.nextInt(size)]];
        double low = Math.min(a, Math.min(b, c));
        return low + random.nextDouble() * (Math.max(a, Math.max(b, c)) - low);
    }

    private Split splitAt(LeafNode node, int feature, double threshold, int start, int end, int countBelow) {
        double[] x = features[feature];
        return new OrdinalSplit(
                node, 0, threshold, 0, start, end, countBelow, end - start - countBelow, row -> x[row] <= threshold) {
            @Override
            public OrdinalNode toNode(Node below, Node above) {
                return new Cut(feature, threshold, below, above);
            }
        };
    }
}
