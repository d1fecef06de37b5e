package org.quadrat.kriging.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.ArraySampler;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.matrix.SmallCholesky;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * Vecchia's (1988) approximation: the observations are put in order, and each is conditioned on only its nearest
 * predecessors. The cost is linear in their number. The order is a fixed shuffle, so that early points span the whole
 * area and carry the long-range correlation.
 */
public final class Vecchia implements Whitening {
    public static final int NEIGHBOURS = 30;

    private static final int BLOCK = 256;

    private final Points points;
    private final int[] order;

    /** For each observation, its predecessors from the nearest outwards. */
    private final int[][] predecessors;

    private final int neighbours;
    private final Execution execution;

    private Vecchia(Points points, int[] order, int[][] predecessors, int neighbours, Execution execution) {
        this.order = order;
        this.points = points;
        this.predecessors = predecessors;
        this.neighbours = neighbours;
        this.execution = execution.silent();
    }

    public static Vecchia of(Points points, Execution execution) {
        // Sorting first makes the shuffle, and so the fit, independent of the order of the rows.
        int[] byY = Vectors.order(points.y());
        int[] order = Vectors.select(byY, Vectors.order(Vectors.select(points.x(), byY)));
        ArraySampler.shuffle(RandomStreams.of(0).generator(), order);
        Points ordered = points.select(order);
        KdTree tree = new KdTree(ordered);
        int[][] predecessors = new int[order.length][];
        execution.silent().forEachBlock("", order.length, BLOCK, (start, end) -> {
            KdTree.Search search = tree.search(NEIGHBOURS);
            for (int k = start; k < end; k++) {
                predecessors[order[k]] = IntStream.range(0, search.nearestBefore(ordered, k, k))
                        .map(rank -> order[search.index(rank)])
                        .toArray();
            }
        });
        return new Vecchia(points, order, predecessors, NEIGHBOURS, execution);
    }

    /** A coarser and faster approximation. */
    public Vecchia withNeighbours(int fewer) {
        return new Vecchia(points, order, predecessors, fewer, execution);
    }

    /** One thread's workspace for the weights that turn an observation and its predecessors into a standardised residual. */
    private final class Conditional {
        private final SmallCholesky factor = new SmallCholesky(neighbours + 1);
        private final int[] members = new int[neighbours + 1];
        private final double[] weights = new double[neighbours + 1];
        private int last;

        /**
         * Finds the weights for observation i. Returns false if its covariance matrix with its predecessors is
         * singular.
         */
        boolean moveTo(Field field, int i) {
            last = Math.min(neighbours, predecessors[i].length);
            System.arraycopy(predecessors[i], 0, members, 0, last);
            members[last] = i;
            if (!field.factor(members, last + 1, factor)) {
                return false;
            }
            // The observation comes last among the members, so the last row of L⁻¹ gives its error of prediction from
            // the others, divided by that error's standard deviation.
            Arrays.fill(weights, 0);
            weights[last] = 1;
            factor.solveTransposed(weights);
            return true;
        }

        double residual(double[] values) {
            double sum = 0;
            for (int k = 0; k <= last; k++) {
                sum += weights[k] * values[members[k]];
            }
            return sum;
        }
    }

    @Override
    public Optional<Whitened> apply(VariogramModel model, double[][] columns, double[] response) {
        Field field = Field.of(model, points);
        int size = points.size();
        double[][] whitenedColumns = new double[columns.length][size];
        double[] whitenedResponse = new double[size];
        List<Double> logDeterminants = execution.mapBlocks("", size, BLOCK, (start, end) -> {
            Conditional conditional = new Conditional();
            double logDeterminant = 0;
            for (int i = start; i < end; i++) {
                if (!conditional.moveTo(field, i)) {
                    return Double.NaN;
                }
                logDeterminant -= 2 * Math.log(conditional.weights[conditional.last]);
                whitenedResponse[i] = conditional.residual(response);
                for (int c = 0; c < columns.length; c++) {
                    whitenedColumns[c][i] = conditional.residual(columns[c]);
                }
            }
            return logDeterminant;
        });
        double total = logDeterminants.stream().mapToDouble(Double::doubleValue).sum();
        return Double.isNaN(total)
                ? Optional.empty()
                : Optional.of(new Whitened(whitenedColumns, whitenedResponse, total));
    }

    /** The inverse of whitening: independent standard normal values become a field with the model's covariance. */
    public double[] coloured(VariogramModel model, double[] noise) {
        Field field = Field.of(model, points);
        double[] values = new double[noise.length];
        // The weights do not depend on the values, so they are found in parallel for a stretch of the order at a time.
        // Each value depends on earlier ones, so the values are then filled in one by one.
        for (int first = 0; first < order.length; first += 64 * BLOCK) {
            int[] stretch = Arrays.copyOfRange(order, first, Math.min(order.length, first + 64 * BLOCK));
            double[][] weights = new double[stretch.length][];
            execution.forEachBlock("", stretch.length, BLOCK, (start, end) -> {
                Conditional conditional = new Conditional();
                for (int k = start; k < end; k++) {
                    if (!conditional.moveTo(field, stretch[k])) {
                        throw new InputException(
                                "The field is too smooth to simulate at places this close together. Use a rougher family.",
                                "variogram");
                    }
                    weights[k] = Arrays.copyOf(conditional.weights, conditional.last + 1);
                }
            });
            for (int k = 0; k < stretch.length; k++) {
                int i = stretch[k];
                int last = weights[k].length - 1;
                values[i] = (noise[i] - Vectors.dot(weights[k], 0, Vectors.select(values, predecessors[i]), 0, last))
                        / weights[k][last];
            }
        }
        return values;
    }
}
