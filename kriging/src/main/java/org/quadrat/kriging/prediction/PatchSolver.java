package org.quadrat.kriging.prediction;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.ArraySampler;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.MedianSplit;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.matrix.SmallCholesky;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.variogram.Field;

/**
 * Kriging of many targets, in compact patches that each share one factorisation. A patch is small beside the circle of the
 * 96 observations nearest to its centre. Its means are kriged from those, and from 32 more out of a set that is spread evenly
 * over the map, without which a town would hide the country around it. The variances come from the nearest 48. The trend is fitted to all observations, and each patch re-estimates its level.
 *
 * <p>Patches are cut from the targets, so a target's prediction depends very slightly on which others are predicted with it.
 */
final class PatchSolver implements Solver {

    static final int FOR_MEANS = 128;
    private static final int FOR_VARIANCES = 48;
    private static final int NEAREST = 96;

    /** The evenly spread set has at most one in this many of the observations. */
    private static final int THINNING = 3;

    /** A patch's circle may hold this many observations. */
    private static final int INSIDE = 24;

    /** The targets are first halved into at most this many parts, which the threads share. */
    private static final int MOST_PARTS = 256;

    private static final int LEAST_PART = 2000;

    private final KrigingData data;
    private final Field field;
    private final LocalSolver oneByOne;
    private final int[] spread;
    private final KdTree spreadTree;

    /** The other solver gives the trend, and does the cross-validation. */
    PatchSolver(KrigingData data, LocalSolver oneByOne) {
        this.data = data;
        this.field = Field.tabulated(data.model(), data.domain());
        this.oneByOne = oneByOne;
        spread = loneliest(data.points());
        spreadTree = new KdTree(data.points().select(spread));
    }

    /** Returns the observations that are farthest from all earlier ones in a fixed shuffle. No two of them are close together. */
    private static int[] loneliest(Points points) {
        int[] order = ArraySampler.shuffle(RandomStreams.of(0).generator(), Vectors.indices(points.size()));
        Points shuffled = points.select(order);
        KdTree.Search search = new KdTree(shuffled).search(1);
        double[] gaps = Vectors.of(
                order.length,
                k -> search.nearestBefore(shuffled, k, k) == 0 ? Double.NEGATIVE_INFINITY : -search.squaredDistance(0));
        return Vectors.select(order, Arrays.copyOf(Vectors.order(gaps), order.length / THINNING));
    }

    @Override
    public List<Notice> predict(Targets targets, Execution execution) {
        int[] order = Vectors.indices(targets.points().size());
        int parts = Integer.highestOneBit(Math.max(1, Math.min(MOST_PARTS, order.length / LEAST_PART)));
        IntUnaryOperator start = part -> (int) ((long) order.length * part / parts);
        for (int width = parts; width > 1; width /= 2) {
            int whole = width;
            execution
                    .silent()
                    .forEachBlock(
                            "",
                            parts,
                            whole,
                            (first, end) -> MedianSplit.split(
                                    targets.points(),
                                    order,
                                    start.applyAsInt(first),
                                    start.applyAsInt(first + whole / 2),
                                    start.applyAsInt(end)));
        }
        execution.forEachBlock("Kriging", order.length == 0 ? 0 : parts, 1, (part, next) -> {
            int[] own = Arrays.copyOfRange(order, start.applyAsInt(part), start.applyAsInt(next));
            new Part(targets, own).predict(0, own.length);
        });
        return List.of();
    }

    /** One thread's share of the targets, copied so that they lie together in memory. */
    private final class Part {

        private final Targets targets;
        private final int[] rows;
        private final Points points;
        private final Field at;
        private final int[] order;
        private final KdTree.Search search = oneByOne.tree().search(NEAREST);
        private final KdTree.Search farther = spreadTree.search(FOR_MEANS);
        private final SmallCholesky factor = new SmallCholesky(FOR_MEANS);

        Part(Targets targets, int[] rows) {
            this.targets = targets;
            this.rows = rows;
            points = targets.points().select(rows);
            at = field.at(points);
            order = Vectors.indices(rows.length);
        }

        /** Predicts a range of the order if it is small enough for a patch, and otherwise halves it. */
        void predict(int start, int end) {
            double[] centre = new double[3];
            double squaredRadius = 0;
            for (int axis = 0; axis < 3; axis++) {
                double[] values = points.axis(axis);
                double low = Double.POSITIVE_INFINITY;
                double high = Double.NEGATIVE_INFINITY;
                for (int k = start; k < end; k++) {
                    low = Math.min(low, values[order[k]]);
                    high = Math.max(high, values[order[k]]);
                }
                centre[axis] = (low + high) / 2;
                squaredRadius += Vectors.square((high - low) / 2);
            }
            Points middlePoint = Points.of(1, only -> centre);
            search.follow(middlePoint, 0);
            if (squaredRadius <= search.squaredDistance(INSIDE)) {
                krige(
                        IntStream.concat(
                                        IntStream.range(0, NEAREST).map(search::index),
                                        IntStream.range(0, farther.follow(middlePoint, 0))
                                                .map(rank -> spread[farther.index(rank)]))
                                .distinct()
                                .limit(FOR_MEANS)
                                .toArray(),
                        start,
                        end);
                return;
            }
            int middle = (start + end) >>> 1;
            MedianSplit.split(points, order, start, middle, end);
            predict(start, middle);
            predict(middle, end);
        }

        /**
         * The mean is the level plus c'K⁻¹(r − level), whose second factor all targets share. The neighbours are in the order
         * of their distance, so the leading block of the Cholesky factor is that of the nearest.
         */
        private void krige(int[] members, int start, int end) {
            int count = members.length;
            if (!field.factor(members, count, factor)) {
                throw KrigingData.singular();
            }
            double[] ones = Vectors.of(count, k -> 1);
            double[] weights = Vectors.select(oneByOne.residuals(), members);
            factor.whiten(ones);
            factor.whiten(weights);
            double level = data.hasConstant() ? Vectors.dot(ones, weights) / Vectors.dot(ones, ones) : 0;
            Vectors.addScaled(weights, -level, ones);
            factor.solveTransposed(weights);

            double levelVariance = data.hasConstant() ? 1 / Vectors.dot(ones, 0, ones, 0, FOR_VARIANCES) : 0;
            double[] covariances = new double[count];
            for (int k = start; k < end; k++) {
                int row = rows[order[k]];
                double variance = targets.covariances(at, order[k], field, members, count, covariances, 0);
                targets.mean()[row] =
                        oneByOne.trendAt(targets.basisRow().apply(row)) + level + Vectors.dot(covariances, weights);
                factor.whiten(covariances, FOR_VARIANCES);
                targets.variance()[row] = variance
                        - Vectors.dot(covariances, 0, covariances, 0, FOR_VARIANCES)
                        + levelVariance * Vectors.square(1 - Vectors.dot(covariances, 0, ones, 0, FOR_VARIANCES));
            }
        }
    }

    @Override
    public List<Notice> leaveOneOut(Targets observations, Execution execution) {
        return oneByOne.leaveOneOut(observations, execution);
    }

    @Override
    public List<Notice> leaveFoldsOut(Targets observations, Groups folds, Execution execution) {
        return oneByOne.leaveFoldsOut(observations, folds, execution);
    }
}
