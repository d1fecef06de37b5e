package org.quadrat.kriging.mapping;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;

/**
 * An average of {@link RandomTree}s that validates itself. Each tree is grown without a fifth of the folds, so every
 * observation can be predicted by trees that saw nothing of its fold. Each tree has its own random stream, and sums are
 * taken in the trees' order, so the result does not depend on the number of threads.
 */
final class Forest {
    /** Among this many successive trees, each fold is held out exactly once. */
    private static final int TURN = 5;

    private static final int LEAST_TURNS = 3;

    /** Smile's time for a tree grows as the square of its rows, so a large round gives each tree a random part. */
    private static final int MOST_ROWS = 10_000;

    private final List<FlatTree> trees;
    private final double[] heldOut;

    private record Grown(FlatTree tree, int[] heldRows, double[] predictions) {}

    /** The features are given by column. The number of trees is rounded up to whole turns. */
    Forest(
            double[][] features,
            double[] values,
            Groups folds,
            int treeCount,
            int leastLeaf,
            Release release,
            RandomStreams random,
            Execution execution) {
        int turns = (treeCount + TURN - 1) / TURN;
        List<Grown> grown = execution.map("Growing a forest", turns * TURN, t -> {
            int[] shuffled = ArraySampler.shuffle(
                    random.stream("turn").stream(t / TURN).generator(), Vectors.indices(folds.count()));
            IntPredicate held = row -> shuffled[folds.groupOf(row)] % TURN == t % TURN;
            UniformRandomProvider generator = random.stream(t).generator();
            int[] rest = IntStream.range(0, values.length).filter(held.negate()).toArray();
            int[] rows = rest.length <= MOST_ROWS
                    ? rest
                    : Vectors.select(rest, Vectors.randomSubset(rest.length, MOST_ROWS, generator));
            FlatTree tree = RandomTree.grow(
                    Arrays.stream(features)
                            .map(column -> Vectors.select(column, rows))
                            .toArray(double[][]::new),
                    Vectors.select(values, rows),
                    leastLeaf,
                    release.tie(),
                    generator);
            int[] heldRows = IntStream.range(0, values.length).filter(held).toArray();
            return new Grown(tree, heldRows, Vectors.of(heldRows.length, k -> tree.predict(features, heldRows[k])));
        });
        trees = grown.stream().map(Grown::tree).toList();
        heldOut = new double[values.length];
        for (Grown each : grown) {
            for (int k = 0; k < each.heldRows.length; k++) {
                heldOut[each.heldRows[k]] += each.predictions[k] / turns;
            }
        }
    }

    /** Each observation's prediction by the trees that did not see its fold. */
    double[] heldOut() {
        return heldOut;
    }

    /** Predicts a block of rows, whose features are given by column, from about the given share of the trees. */
    double[] predict(double[][] features, double share) {
        int turns = Math.max(LEAST_TURNS, (int) Math.ceil(share * trees.size() / TURN));
        List<FlatTree> used = trees.subList(0, Math.min(trees.size(), turns * TURN));
        double[] sums = new double[features[0].length];
        int[] rows = new int[sums.length];
        int[] spare = new int[sums.length];
        used.forEach(tree -> tree.addPredictions(features, sums, rows, spare));
        return Vectors.of(sums.length, row -> sums[row] / used.size());
    }
}
