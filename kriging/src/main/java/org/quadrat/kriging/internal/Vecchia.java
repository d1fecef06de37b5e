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
import org.quadrat.core.internal.geometry.ZOrder;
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

    /** So many neighbouring observations share their pairs. */
    private static final int SHARING = 1000;

    /** The pairs take about 2 kB an observation. */
    private static final int MOST_REMEMBERED = 50_000;

    private final Points points;
    private final int[] order;

    /** For each observation, its predecessors from the nearest outwards. */
    private final int[][] predecessors;

    private final int neighbours;

    /** The observations that are whitened. Each keeps its own predecessors, even if those are not among them. */
    private final int[] rows;

    /** The positions among those rows in the order in which they are visited, and the pairs of each block of them, if known. */
    private int[] visits;

    private boolean tabulated;

    private List<NeighbourPairs> pairs = List.of();

    private final Execution execution;

    private Vecchia(Points points, int[] order, int[][] predecessors, int neighbours, int[] rows, Execution execution) {
        this.rows = rows;
        this.visits = Vectors.indices(rows.length);
        this.order = order;
        this.points = points;
        this.predecessors = predecessors;
        this.neighbours = neighbours;
        this.execution = execution.silent();
    }

    public static Vecchia of(Points points, Execution execution) {
        return of(points, NEIGHBOURS, execution);
    }

    /** With another number of predecessors than the usual. */
    public static Vecchia of(Points points, int neighbours, Execution execution) {
        // Sorting first makes the shuffle, and so the fit, independent of the order of the rows.
        int[] byY = Vectors.order(points.y());
        int[] order = Vectors.select(byY, Vectors.order(Vectors.select(points.x(), byY)));
        ArraySampler.shuffle(RandomStreams.of(0).generator(), order);
        Points ordered = points.select(order);
        KdTree tree = new KdTree(ordered);
        int[][] predecessors = new int[order.length][];
        execution.silent().forEachBlock("", order.length, BLOCK, (start, end) -> {
            KdTree.Search search = tree.search(neighbours);
            for (int k = start; k < end; k++) {
                predecessors[order[k]] = IntStream.range(0, search.nearestBefore(ordered, k, k))
                        .map(rank -> order[search.index(rank)])
                        .toArray();
            }
        });
        return new Vecchia(points, order, predecessors, neighbours, Vectors.indices(order.length), execution);
    }

    /** A coarser and faster approximation. */
    public Vecchia withNeighbours(int fewer) {
        return new Vecchia(points, order, predecessors, fewer, rows, execution);
    }

    /**
     * The likelihood of at most so many observations, evenly spread through the order, each given its predecessors. Its maximum
     * estimates the same model, less precisely.
     */
    public Vecchia ofPart(int most) {
        int count = Math.min(most, order.length);
        return new Vecchia(
                points,
                order,
                predecessors,
                neighbours,
                IntStream.range(0, count)
                        .map(k -> order[(int) ((long) k * order.length / count)])
                        .sorted()
                        .toArray(),
                execution);
    }

    /** The same likelihood for many evaluations: it remembers which pairs of points its small matrices share, if memory allows.
     *
     * @param interpolates whether covariances may be {@link Field#tabulated interpolated}
     */
    public Vecchia forSearch(boolean interpolates) {

        Vecchia prepared = new Vecchia(points, order, predecessors, neighbours, rows, execution);
        prepared.tabulated = interpolates;
        if (rows.length <= MOST_REMEMBERED) {
            prepared.visits = ZOrder.of(points.select(rows));
            prepared.pairs = execution.mapBlocks(
                    "",
                    rows.length,
                    SHARING,
                    (start, end) -> NeighbourPairs.of(Arrays.stream(prepared.visits, start, end)
                            .mapToObj(k -> members(rows[k]))
                            .toList()));
        }
        return prepared;
    }

    /** An observation's predecessors, and last itself. */
    private int[] members(int i) {
        int[] members = Arrays.copyOf(predecessors[i], Math.min(neighbours, predecessors[i].length) + 1);
        members[members.length - 1] = i;
        return members;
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
            list(i);
            return field.factor(members, last + 1, factor) && solve();
        }

        /** The same from covariances that are at hand, given the position of each entry of the matrix among them. */
        boolean moveTo(Field field, int i, double[] covariances, int[] slots) {
            list(i);
            for (int a = 0, entry = 0; a <= last; a++) {
                double[] row = factor.row(a);
                for (int b = 0; b < a; b++) {
                    row[b] = covariances[slots[entry++]];
                }
                row[a] = field.variance(members[a]) + field.nugget();
            }
            return factor.factor(last + 1) && solve();
        }

        private void list(int i) {
            last = Math.min(neighbours, predecessors[i].length);
            System.arraycopy(predecessors[i], 0, members, 0, last);
            members[last] = i;
        }

        private boolean solve() {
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
        Field field = tabulated ? Field.tabulated(model, points) : Field.of(model, points);
        int size = rows.length;
        double[][] whitenedColumns = new double[columns.length][size];
        double[] whitenedResponse = new double[size];
        double[] logVariances = new double[size];
        execution.forEachBlock("", size, SHARING, (start, end) -> {
            Conditional conditional = new Conditional();
            NeighbourPairs shared = pairs.isEmpty() ? null : pairs.get(start / SHARING);
            double[] covariances = shared == null ? new double[0] : shared.covariances(field);
            for (int visit = start; visit < end; visit++) {
                int k = visits[visit];
                if (!(shared == null
                        ? conditional.moveTo(field, rows[k])
                        : conditional.moveTo(field, rows[k], covariances, shared.slots()[visit - start]))) {
                    logVariances[k] = Double.NaN;
                    return;
                }
                logVariances[k] = -2 * Math.log(conditional.weights[conditional.last]);
                whitenedResponse[k] = conditional.residual(response);
                for (int c = 0; c < columns.length; c++) {
                    whitenedColumns[c][k] = conditional.residual(columns[c]);
                }
            }
        });
        // Summing by blocks limits the rounding error.
        double total = IntStream.iterate(0, start -> start < size, start -> start + BLOCK)
                .mapToDouble(start -> Arrays.stream(logVariances, start, Math.min(size, start + BLOCK))
                        .reduce(0, Double::sum))
                .sum();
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
