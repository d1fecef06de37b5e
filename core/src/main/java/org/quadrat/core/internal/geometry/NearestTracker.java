package org.quadrat.core.internal.geometry;

import java.util.Arrays;

/**
 * Finds the nearest points to each of many queries that come close after one another, for one thread. The answers are those of
 * {@link KdTree.Search#nearest}.
 *
 * <p>A search of the tree lists half as many candidates again as are wanted. If the farthest is D away, then every other point is at
 * least D − s from a query that lies s from the searched one. While the wanted candidates are nearer than that, it is enough to sort
 * them again.
 */
public final class NearestTracker {
    /** The share of D that is left for rounding. */
    private static final double MARGIN = 1e-9;

    private final Points points;
    private final Points queries;
    private final int count;
    private final KdTree.Search search;
    private final int[] candidates;
    private final double[] squaredDistances;
    private int searched = -1;
    private double reach;

    /** The tree is that of the points, none of which may have been removed. The count is from 1 to their number. */
    public NearestTracker(KdTree tree, Points points, Points queries, int count) {
        this.points = points;
        this.queries = queries;
        this.count = count;
        candidates = new int[Math.min(points.size(), count + count / 2 + 1)];
        squaredDistances = new double[candidates.length];
        search = tree.search(candidates.length);
    }

    public void moveTo(int query) {
        double left = searched < 0 ? 0 : reach - queries.distance(query, searched);
        if (left > 0 && Math.sqrt(sortFor(query)) < left) {
            return;
        }
        search.follow(queries, query);
        Arrays.setAll(candidates, search::index);
        searched = query;
        reach = candidates.length == points.size()
                ? Double.POSITIVE_INFINITY
                : (1 - MARGIN) * Math.sqrt(search.squaredDistance(candidates.length - 1));
    }

    /** Sorts by insertion, since the order is nearly right. Returns the squared distance of the last wanted candidate. */
    private double sortFor(int query) {
        for (int k = 0; k < candidates.length; k++) {
            int point = candidates[k];
            double squared = points.squaredDistance(point, queries, query);
            int rank = k;
            for (; rank > 0 && follows(rank - 1, point, squared); rank--) {
                candidates[rank] = candidates[rank - 1];
                squaredDistances[rank] = squaredDistances[rank - 1];
            }
            candidates[rank] = point;
            squaredDistances[rank] = squared;
        }
        return squaredDistances[count - 1];
    }

    private boolean follows(int rank, int point, double squared) {
        return squaredDistances[rank] >= squared && (squaredDistances[rank] > squared || candidates[rank] > point);
    }

    /** The latest query's neighbour of this rank, from 0 for the nearest. */
    public int index(int rank) {
        return candidates[rank];
    }
}
