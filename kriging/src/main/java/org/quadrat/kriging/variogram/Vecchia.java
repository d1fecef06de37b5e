package org.quadrat.kriging.variogram;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.ArraySampler;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.geometry.ZOrder;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;

/**
 * Vecchia's (1988) approximation: the observations are put in order, and each is conditioned on only its nearest
 * predecessors. The cost is linear in their number. The order is a fixed shuffle, so that early points span the whole
 * area and carry the long-range correlation.
 */
@Internal
public final class Vecchia implements Whitening {
    public static final int NEIGHBOURS = 30;

    private static final int LANES = Conditionals.LANES;
    /** So many neighbouring observations are one piece of work, and share their pairs. */
    private static final int BLOCK = 16 * LANES;
    /** The pairs take about 2 kB an observation. */
    private static final int MOST_REMEMBERED = 50_000;

    private final Field.Domain domain;
    private final int[] order;
    /** For each observation, its predecessors from the nearest outwards. */
    private final int[][] predecessors;

    private final int neighbours;
    /** The observations that are whitened. Each keeps its own predecessors, even if those are not among them. */
    private final int[] rows;
    /** The positions among those rows in the order in which they are visited. */
    private int[] visits;

    private boolean tabulated;
    /** What is known of each block of visits, if anything. */
    private List<Prepared> prepared = List.of();

    private final Execution execution;

    private record Prepared(int[][][] batches, NeighbourPairs pairs) {}

    private Vecchia(
            Field.Domain domain, int[] order, int[][] predecessors, int neighbours, int[] rows, Execution execution) {
        this.rows = rows;
        this.visits = Vectors.indices(rows.length);
        this.order = order;
        this.domain = domain;
        this.predecessors = predecessors;
        this.neighbours = neighbours;
        this.execution = execution.silent();
    }

    public static Vecchia of(Points points, Execution execution) {
        return of(Field.Domain.of(points), execution);
    }

    public static Vecchia of(Field.Domain domain, Execution execution) {
        Points points = domain.points();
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
                int[] nearest = new int[search.nearestBefore(ordered, k, k)];
                Arrays.setAll(nearest, rank -> order[search.index(rank)]);
                predecessors[order[k]] = nearest;
            }
        });
        return new Vecchia(domain, order, predecessors, NEIGHBOURS, Vectors.indices(order.length), execution);
    }

    /** A coarser and faster approximation. */
    public Vecchia withNeighbours(int fewer) {
        return new Vecchia(domain, order, predecessors, fewer, rows, execution);
    }

    /**
     * A coarser approximation for some of the observations, which become numbers 0, 1, ... and see nothing of the others. It needs
     * no new search: each has the first of its known predecessors that are kept.
     */
    public Vecchia among(int[] kept, int fewer) {
        int[] renumbered = new int[order.length];
        Arrays.fill(renumbered, Conditionals.NOBODY);
        for (int k = 0; k < kept.length; k++) {
            renumbered[kept[k]] = k;
        }
        int[][] remaining = new int[kept.length][];
        Arrays.setAll(remaining, k -> firstKept(predecessors[kept[k]], renumbered, fewer));
        return new Vecchia(
                domain.select(kept),
                firstKept(order, renumbered, kept.length),
                remaining,
                fewer,
                Vectors.indices(kept.length),
                execution);
    }

    private static int[] firstKept(int[] observations, int[] renumbered, int most) {
        int[] kept = new int[most];
        int count = 0;
        for (int k = 0; k < observations.length && count < most; k++) {
            kept[count] = renumbered[observations[k]];
            count += kept[count] == Conditionals.NOBODY ? 0 : 1;
        }
        return Arrays.copyOf(kept, count);
    }

    /**
     * The likelihood of at most so many observations, evenly spread through the order, each given its predecessors. Its maximum
     * estimates the same model, less precisely.
     */
    public Vecchia ofPart(int most) {
        int count = Math.min(most, order.length);
        return new Vecchia(
                domain,
                order,
                predecessors,
                neighbours,
                IntStream.range(0, count)
                        .map(k -> order[(int) ((long) k * order.length / count)])
                        .sorted()
                        .toArray(),
                execution);
    }

    /**
     * The same likelihood for many evaluations: it remembers which pairs of points its small matrices share, if memory allows.
     *
     * @param interpolates whether covariances may be {@link Field#tabulated interpolated}
     */
    public Vecchia forSearch(boolean interpolates) {
        Vecchia ready = new Vecchia(domain, order, predecessors, neighbours, rows, execution);
        ready.tabulated = interpolates;
        if (rows.length <= MOST_REMEMBERED) {
            ready.visits = ZOrder.of(domain.points().select(rows));
            ready.prepared = execution.mapBlocks("", rows.length, BLOCK, (start, end) -> {
                int[][][] batches = ready.batches(start, end);
                return new Prepared(batches, NeighbourPairs.of(batches));
            });
        }
        return ready;
    }

    private int[][][] batches(int firstVisit, int endVisit) {
        return Conditionals.inBatches(endVisit - firstVisit, k -> set(rows[visits[firstVisit + k]]));
    }

    /** An observation's set, as {@link Conditionals} takes it. */
    private int[] set(int i) {
        int count = Math.min(neighbours, predecessors[i].length);
        int[] set = new int[neighbours + 1];
        Arrays.fill(set, 0, neighbours - count, Conditionals.NOBODY);
        System.arraycopy(predecessors[i], 0, set, neighbours - count, count);
        set[neighbours] = i;
        return set;
    }

    @Override
    public Optional<Whitened> apply(VariogramModel model, double[][] columns, double[] response) {
        Field field = tabulated ? Field.tabulated(model, domain) : Field.of(model, domain);
        double[][] whitenedColumns = new double[columns.length][rows.length];
        double[] whitenedResponse = new double[rows.length];
        List<Double> logDeterminants = execution.mapBlocks("", rows.length, BLOCK, (start, end) -> {
            Conditionals conditionals = new Conditionals(field, neighbours + 1);
            IntPredicate moveTo = mover(conditionals, field, start, end);
            double sum = 0;
            for (int visit = start; visit < end; visit++) {
                int lane = visit % LANES;
                if (lane == 0 && !moveTo.test((visit - start) / LANES)) {
                    return Double.NaN;
                }
                sum += conditionals.logVariance(lane);
                whitenedResponse[visits[visit]] = conditionals.residual(lane, response);
                for (int c = 0; c < columns.length; c++) {
                    whitenedColumns[c][visits[visit]] = conditionals.residual(lane, columns[c]);
                }
            }
            return sum;
        });
        double total = Vectors.sum(Vectors.of(logDeterminants));
        return Double.isNaN(total)
                ? Optional.empty()
                : Optional.of(new Whitened(whitenedColumns, whitenedResponse, total));
    }

    /** Returns what moves the workspace to a batch of one block, and says whether that batch is sound. */
    private IntPredicate mover(Conditionals conditionals, Field field, int start, int end) {
        if (prepared.isEmpty()) {
            int[][][] batches = batches(start, end);
            return batch -> conditionals.moveTo(batches[batch]);
        }
        Prepared block = prepared.get(start / BLOCK);
        double[] covariances = block.pairs.covariances(field);
        return batch -> conditionals.moveTo(
                block.batches[batch], covariances, block.pairs.slots()[batch]);
    }

    /** The inverse of whitening: independent standard normal values become a field with the model's covariance. */
    public double[] coloured(VariogramModel model, double[] noise) {
        Field field = Field.of(model, domain);
        double[] values = new double[noise.length];
        // The weights do not depend on the values, so they are found in parallel for a stretch of the order at a time.
        // Each value depends on earlier ones, so the values are then filled in one by one.
        for (int first = 0; first < order.length; first += 16 * BLOCK) {
            int[] stretch = Arrays.copyOfRange(order, first, Math.min(order.length, first + 16 * BLOCK));
            double[][] weights = weights(field, stretch);
            for (int k = 0; k < stretch.length; k++) {
                int i = stretch[k];
                int count = Math.min(neighbours, predecessors[i].length);
                double known =
                        Vectors.dot(weights[k], neighbours - count, Vectors.select(values, predecessors[i]), 0, count);
                values[i] = (noise[i] - known) / weights[k][neighbours];
            }
        }
        return values;
    }

    private double[][] weights(Field field, int[] observations) {
        double[][] weights = new double[observations.length][];
        execution.forEachBlock("", observations.length, BLOCK, (start, end) -> {
            Conditionals conditionals = new Conditionals(field, neighbours + 1);
            int[][][] batches = Conditionals.inBatches(end - start, k -> set(observations[start + k]));
            for (int k = start; k < end; k++) {
                if (k % LANES == 0 && !conditionals.moveTo(batches[(k - start) / LANES])) {
                    throw new InputException(
                            "The field is too smooth to simulate at places this close together. Use a rougher family.",
                            "variogram");
                }
                weights[k] = conditionals.weights(k % LANES);
            }
        });
        return weights;
    }
}
