package org.quadrat.core.internal.geometry;

import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/**
 * A k-d tree for nearest neighbours. Beyond the usual search it can look only among earlier points (for the Vecchia
 * likelihood) and forget points (for the pivotal method), which is why Smile's tree does not serve. Ties go to the
 * lower index. Searches may run in parallel as long as nothing is removed.
 */
public final class KdTree {
    private static final int LEAF_SIZE = 12;
    private static final int REMOVED = Integer.MAX_VALUE;

    /** The points in the tree's order. Node k covers a range of them, and its children 2k and 2k + 1 the two halves. */
    private final Points sorted;

    private final int[] indexAt;
    private final int[] positionOf;
    private final int[] splitAxis;
    private final double[] splitValue;
    private final int[] leastIndex;

    public KdTree(Points points) {
        int size = points.size();
        int nodes = 4 * Integer.highestOneBit(size / LEAF_SIZE + 1);
        indexAt = Vectors.indices(size);
        splitAxis = new int[nodes];
        splitValue = new double[nodes];
        leastIndex = new int[nodes];
        build(points, 1, 0, size);
        sorted = points.select(indexAt);
        positionOf = new int[size];
        for (int position = 0; position < size; position++) {
            positionOf[indexAt[position]] = position;
        }
    }

    private KdTree(KdTree original) {
        sorted = original.sorted;
        indexAt = original.indexAt.clone();
        positionOf = original.positionOf;
        splitAxis = original.splitAxis;
        splitValue = original.splitValue;
        leastIndex = original.leastIndex.clone();
    }

    /** A tree from which points can be removed without affecting this one. */
    public KdTree copy() {
        return new KdTree(this);
    }

    private void build(Points points, int node, int start, int end) {
        if (end - start > LEAF_SIZE) {
            int middle = (start + end) >>> 1;
            splitAxis[node] = MedianSplit.split(points, indexAt, start, middle, end);
            splitValue[node] = points.axis(splitAxis[node])[indexAt[middle]];
            build(points, 2 * node, start, middle);
            build(points, 2 * node + 1, middle, end);
        }
        refresh(node, start, end);
    }

    private void refresh(int node, int start, int end) {
        if (end - start > LEAF_SIZE) {
            leastIndex[node] = Math.min(leastIndex[2 * node], leastIndex[2 * node + 1]);
            return;
        }
        leastIndex[node] = REMOVED;
        for (int position = start; position < end; position++) {
            leastIndex[node] = Math.min(leastIndex[node], indexAt[position]);
        }
    }

    /** Hides a point from all later searches. */
    public void remove(int point) {
        indexAt[positionOf[point]] = REMOVED;
        refreshPath(1, 0, indexAt.length, positionOf[point]);
    }

    private void refreshPath(int node, int start, int end, int position) {
        if (end - start > LEAF_SIZE) {
            int middle = (start + end) >>> 1;
            if (position < middle) {
                refreshPath(2 * node, start, middle, position);
            } else {
                refreshPath(2 * node + 1, middle, end, position);
            }
        }
        refresh(node, start, end);
    }

    /** The points at no more than {@code radius} from a query point, in no particular order. */
    public IntStream within(Points queries, int query, double radius) {
        IntStream.Builder found = IntStream.builder();
        collect(1, 0, indexAt.length, queries, query, radius, found);
        return found.build();
    }

    private void collect(int node, int start, int end, Points queries, int query, double radius, IntConsumer found) {
        if (end - start <= LEAF_SIZE) {
            for (int position = start; position < end; position++) {
                if (indexAt[position] != REMOVED
                        && Math.sqrt(sorted.squaredDistance(position, queries, query)) <= radius) {
                    found.accept(indexAt[position]);
                }
            }
            return;
        }
        int middle = (start + end) >>> 1;
        double offset = queries.axis(splitAxis[node])[query] - splitValue[node];
        if (offset <= radius) {
            collect(2 * node, start, middle, queries, query, radius, found);
        }
        if (offset >= -radius) {
            collect(2 * node + 1, middle, end, queries, query, radius, found);
        }
    }

    /** A reusable search for up to {@code count} neighbours, for one thread. */
    public Search search(int count) {
        return new Search(count);
    }

    /** Holds the neighbours of the latest query, nearest first. */
    public final class Search {
        private final int[] indices;
        private final double[] squaredDistances;
        private int found;

        private Search(int count) {
            indices = new int[count];
            squaredDistances = new double[count];
        }

        /** Finds the neighbours of a query point, and says how many there are. */
        public int nearest(Points queries, int query) {
            return nearestBefore(queries, query, REMOVED);
        }

        /** Like {@link #nearest}, among the points whose index is below {@code limit}. */
        public int nearestBefore(Points queries, int query, int limit) {
            found = 0;
            visit(1, 0, indexAt.length, queries, query, limit);
            return found;
        }

        public int index(int rank) {
            return indices[rank];
        }

        public double squaredDistance(int rank) {
            return squaredDistances[rank];
        }

        private void visit(int node, int start, int end, Points queries, int query, int limit) {
            if (leastIndex[node] >= limit) {
                return;
            }
            if (end - start <= LEAF_SIZE) {
                for (int position = start; position < end; position++) {
                    if (indexAt[position] < limit) {
                        offer(indexAt[position], sorted.squaredDistance(position, queries, query));
                    }
                }
                return;
            }
            int middle = (start + end) >>> 1;
            double offset = queries.axis(splitAxis[node])[query] - splitValue[node];
            if (offset < 0) {
                visit(2 * node, start, middle, queries, query, limit);
                if (admits(leastIndex[2 * node + 1], offset * offset)) {
                    visit(2 * node + 1, middle, end, queries, query, limit);
                }
            } else {
                visit(2 * node + 1, middle, end, queries, query, limit);
                if (admits(leastIndex[2 * node], offset * offset)) {
                    visit(2 * node, start, middle, queries, query, limit);
                }
            }
        }

        private boolean admits(int index, double squaredDistance) {
            return found < indices.length || precedes(index, squaredDistance, found - 1);
        }

        private boolean precedes(int index, double squaredDistance, int rank) {
            return squaredDistance < squaredDistances[rank]
                    || (squaredDistance == squaredDistances[rank] && index < indices[rank]);
        }

        private void offer(int index, double squaredDistance) {
            if (!admits(index, squaredDistance)) {
                return;
            }
            int rank = found < indices.length ? found++ : found - 1;
            for (; rank > 0 && precedes(index, squaredDistance, rank - 1); rank--) {
                indices[rank] = indices[rank - 1];
                squaredDistances[rank] = squaredDistances[rank - 1];
            }
            indices[rank] = index;
            squaredDistances[rank] = squaredDistance;
        }
    }
}
