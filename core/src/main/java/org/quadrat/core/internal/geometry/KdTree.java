package org.quadrat.core.internal.geometry;

import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/**
 * A k-d tree for nearest neighbours. Beyond the usual search it can look only among earlier points (for the Vecchia
 * likelihood) and forget points (for the pivotal method), which library trees cannot. Ties go to the
 * lower index. Searches may run in parallel as long as nothing is removed.
 */
public final class KdTree {
    private static final int LEAF_SIZE = 12;
    private static final int REMOVED = Integer.MAX_VALUE;

    /** The points in the tree's order. Node k covers a range of them, and its children 2k and 2k + 1 the two halves. */
    private final Points sorted;

    private final int[] indexAt;
    private final int[] positionOf;
    private final int[] leafAt;

    /** Each node's bounding box: the low and high end of each axis. */
    private final double[] boxes;

    private final int[] leastIndex;

    public KdTree(Points points) {
        int size = points.size();
        int nodes = 4 * Integer.highestOneBit(size / LEAF_SIZE + 1);
        indexAt = Vectors.indices(size);
        boxes = new double[6 * nodes];
        leastIndex = new int[nodes];
        leafAt = new int[size];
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
        boxes = original.boxes;
        leafAt = original.leafAt;
        leastIndex = original.leastIndex.clone();
    }

    /** A tree from which points can be removed without affecting this one. */
    public KdTree copy() {
        return new KdTree(this);
    }

    private void build(Points points, int node, int start, int end) {
        if (end - start > LEAF_SIZE) {
            int middle = (start + end) >>> 1;
            MedianSplit.split(points, indexAt, start, middle, end);
            build(points, 2 * node, start, middle);
            build(points, 2 * node + 1, middle, end);
        } else {
            Arrays.fill(leafAt, start, end, node);
        }
        for (int axis = 0; axis < 3; axis++) {
            int at = 6 * node + 2 * axis;
            if (end - start > LEAF_SIZE) {
                boxes[at] = Math.min(boxes[at + 6 * node], boxes[at + 6 * node + 6]);
                boxes[at + 1] = Math.max(boxes[at + 6 * node + 1], boxes[at + 6 * node + 7]);
            } else if (end > start) {
                double[] values = Vectors.select(points.axis(axis), Arrays.copyOfRange(indexAt, start, end));
                boxes[at] = Vectors.min(values);
                boxes[at + 1] = Vectors.max(values);
            }
        }
        refresh(node, start, end);
    }

    /** No point of the node is nearer than this to the query, even after rounding. */
    private double squaredDistanceToBox(int node, Points queries, int query) {
        double dx = gap(6 * node, queries.x()[query]);
        double dy = gap(6 * node + 2, queries.y()[query]);
        double dz = gap(6 * node + 4, queries.z()[query]);
        return dx * dx + dy * dy + dz * dz;
    }

    private double gap(int at, double value) {
        // t + |t| is 2·max(t, 0), without a branch.
        double below = boxes[at] - value;
        double above = value - boxes[at + 1];
        return ((below + Math.abs(below)) + (above + Math.abs(above))) / 2;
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
        int leaf = leafAt[positionOf[point]];
        if (leastIndex[leaf] != point) {
            return;
        }
        int start = positionOf[point];
        int end = start;
        while (start > 0 && leafAt[start - 1] == leaf) {
            start--;
        }
        while (end < leafAt.length && leafAt[end] == leaf) {
            end++;
        }
        refresh(leaf, start, end);
        for (int node = leaf / 2; node > 0 && leastIndex[node] == point; node /= 2) {
            leastIndex[node] = Math.min(leastIndex[2 * node], leastIndex[2 * node + 1]);
        }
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
        if (Math.sqrt(squaredDistanceToBox(node, queries, query)) <= radius) {
            collect(2 * node, start, middle, queries, query, radius, found);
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

        /** Marks the points that {@link #follow} has already listed. */
        private boolean[] listed = new boolean[0];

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

        /**
         * Like {@link #nearest}, and much faster when the query is close to the last: it starts from the last one's
         * neighbours, so that most of the tree is ruled out at once. Nothing may have been removed from the tree.
         */
        public int follow(Points queries, int query) {
            if (listed.length == 0) {
                listed = new boolean[indexAt.length];
            }
            int[] last = Arrays.copyOf(indices, found);
            found = 0;
            for (int index : last) {
                offer(index, sorted.squaredDistance(positionOf[index], queries, query));
                listed[positionOf[index]] = true;
            }
            visit(1, 0, indexAt.length, queries, query, REMOVED);
            for (int index : last) {
                listed[positionOf[index]] = false;
            }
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
                    if (indexAt[position] < limit && (listed.length == 0 || !listed[position])) {
                        offer(indexAt[position], sorted.squaredDistance(position, queries, query));
                    }
                }
                return;
            }
            int middle = (start + end) >>> 1;
            double toFirst = squaredDistanceToBox(2 * node, queries, query);
            double toSecond = squaredDistanceToBox(2 * node + 1, queries, query);
            if (toFirst <= toSecond && admits(leastIndex[2 * node], toFirst)) {
                visit(2 * node, start, middle, queries, query, limit);
            }
            if (admits(leastIndex[2 * node + 1], toSecond)) {
                visit(2 * node + 1, middle, end, queries, query, limit);
            }
            if (toFirst > toSecond && admits(leastIndex[2 * node], toFirst)) {
                visit(2 * node, start, middle, queries, query, limit);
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
