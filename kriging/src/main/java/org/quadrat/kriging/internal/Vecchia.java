package org.quadrat.kriging.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.ArraySampler;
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

    /** For each observation, its predecessors from the nearest outwards. */
    private final int[][] predecessors;

    private final int neighbours;
    private final Execution execution;

    private Vecchia(Points points, int[][] predecessors, int neighbours, Execution execution) {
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
        return new Vecchia(points, predecessors, NEIGHBOURS, execution);
    }

    /** A coarser and faster approximation. */
    public Vecchia withNeighbours(int fewer) {
        return new Vecchia(points, predecessors, fewer, execution);
    }

    @Override
    public Optional<Whitened> apply(VariogramModel model, double[][] columns, double[] response) {
        Field field = Field.of(model, points);
        int size = points.size();
        double[][] whitenedColumns = new double[columns.length][size];
        double[] whitenedResponse = new double[size];
        List<Double> logDeterminants = execution.mapBlocks("", size, BLOCK, (start, end) -> {
            SmallCholesky factor = new SmallCholesky(neighbours + 1);
            int[] members = new int[neighbours + 1];
            double[] weights = new double[neighbours + 1];
            double logDeterminant = 0;
            for (int i = start; i < end; i++) {
                int last = Math.min(neighbours, predecessors[i].length);
                System.arraycopy(predecessors[i], 0, members, 0, last);
                members[last] = i;
                if (!field.factor(members, last + 1, factor)) {
                    return Double.NaN;
                }
                // The last row of L⁻¹ turns the members' values into i's standardised conditional residual.
                Arrays.fill(weights, 0);
                weights[last] = 1;
                factor.solveTransposed(weights);
                logDeterminant -= 2 * Math.log(weights[last]);
                whitenedResponse[i] = combine(weights, members, last, response);
                for (int c = 0; c < columns.length; c++) {
                    whitenedColumns[c][i] = combine(weights, members, last, columns[c]);
                }
            }
            return logDeterminant;
        });
        double total = logDeterminants.stream().mapToDouble(Double::doubleValue).sum();
        return Double.isNaN(total)
                ? Optional.empty()
                : Optional.of(new Whitened(whitenedColumns, whitenedResponse, total));
    }

    private static double combine(double[] weights, int[] members, int last, double[] values) {
        double sum = 0;
        for (int k = 0; k <= last; k++) {
            sum += weights[k] * values[members[k]];
        }
        return sum;
    }
}
