package org.quadrat.sampling.internal.variance;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.Points;

/** The local-mean variance estimator of a well-spread sample. */
public final class LocalVariance implements ToDoubleFunction<double[]> {
    /** On a grid several neighbours are equally near; all of them count, up to this many. */
    private static final int MOST_TIED = 8;

    /** A sampled row, its finite-population correction 1 − π, and the rows nearest to it in its stratum. */
    private record Neighbourhood(int row, double correction, int[] others) {}

    private final List<Neighbourhood> neighbourhoods = new ArrayList<>();

    public LocalVariance(Pools pools, Points spread) {
        for (Pool pool : pools.all()) {
            if (pool.hasSubsampling() || pool.units().stream().anyMatch(unit -> unit.length > 1)) {
                throw new InputException(
                        "The local variance is for samples of single units, not of clusters.", "variance");
            }
            if (pool.size() == 1) {
                throw new InputException(
                        "The local variance needs a neighbour in " + pool.name()
                                + ". Collapse such strata, or treat them as certain.",
                        "lonely");
            }
            int[] rows = pool.units().stream().mapToInt(unit -> unit[0]).toArray();
            Points points = spread.select(rows);
            KdTree.Search search = new KdTree(points).search(MOST_TIED + 1);
            for (int u = 0; u < rows.length; u++) {
                int self = u;
                int found = search.nearest(points, u);
                double nearest = search.squaredDistance(1) * (1 + 1e-9);
                int[] others = IntStream.range(0, found)
                        .filter(rank -> search.squaredDistance(rank) <= nearest && search.index(rank) != self)
                        .map(rank -> rows[search.index(rank)])
                        .toArray();
                neighbourhoods.add(new Neighbourhood(rows[u], 1 - pool.inclusionProbabilities()[u], others));
            }
        }
    }

    @Override
    public double applyAsDouble(double[] scores) {
        double variance = 0;
        for (Neighbourhood near : neighbourhoods) {
            double sum = scores[near.row];
            for (int other : near.others) {
                sum += scores[other];
            }
            double members = near.others.length + 1;
            variance += near.correction * members / (members - 1) * Vectors.square(scores[near.row] - sum / members);
        }
        return variance;
    }
}
