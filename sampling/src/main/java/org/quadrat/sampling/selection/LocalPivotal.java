package org.quadrat.sampling.selection;

import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.geometry.ZOrder;

/**
 * Draws a spatially balanced sample by the local pivotal method, version 2, of Grafström, Lundström and Schelin (2012).
 *
 * <p>A unit is undecided while its probability is between 0 and 1. A random undecided unit and its nearest undecided
 * neighbour compete for the sum of their probabilities: the winner takes as much of it as it can, up to 1, and the
 * loser keeps the rest. Neighbours are therefore seldom selected together. Each contest leaves both units' expected
 * probabilities unchanged, so the inclusion probabilities are exact.
 */
final class LocalPivotal {
    private static final double DECIDED = 1e-12;
    private static final int SHORTLIST = 16;

    /** Among this few undecided units, looking at each is quicker than searching the tree. */
    private static final int FEW = 256;

    private final Points points;
    private final double[] probabilities;
    private final int n;
    private final KdTree tree;
    private int draws;
    private int[] shortlists = new int[0];

    LocalPivotal(Points points, double[] probabilities, int n) {
        this.points = points;
        this.probabilities = probabilities;
        this.n = n;
        this.tree = new KdTree(points);
    }

    /**
     * Returns each unit's nearest units in order, laid end to end, or an empty array if they have not been listed yet.
     * Looking there saves most searches of the tree, and finds the same neighbour. Making the lists pays only for a
     * scheme that is drawn many times, so it waits for the third draw.
     */
    private synchronized int[] shortlists() {
        if (++draws == 3 && points.size() > SHORTLIST) {
            KdTree.Search search = tree.search(SHORTLIST);
            shortlists = new int[points.size() * SHORTLIST];
            for (int unit : ZOrder.of(points)) {
                search.follow(points, unit);
                for (int rank = 0; rank < SHORTLIST; rank++) {
                    shortlists[unit * SHORTLIST + rank] = search.index(rank);
                }
            }
        }
        return shortlists;
    }

    private int nearestUndecided(int unit, int[] listed, Undecided undecided) {
        for (int k = 0; k < SHORTLIST && listed.length > 0; k++) {
            int other = listed[unit * SHORTLIST + k];
            if (other != unit && undecided.positionOf[other] >= 0) {
                return other;
            }
        }
        if (undecided.count <= FEW) {
            return nearestOfFew(unit, undecided);
        }
        KdTree.Search search = undecided.search();
        search.nearest(points, unit);
        return search.index(search.index(0) == unit ? 1 : 0);
    }

    /** Ties go to the lower index, as in the tree. */
    private int nearestOfFew(int unit, Undecided undecided) {
        int nearest = Integer.MAX_VALUE;
        double least = Double.POSITIVE_INFINITY;
        for (int k = 0; k < undecided.count; k++) {
            int other = undecided.units[k];
            double squared = points.squaredDistance(other, points, unit);
            if (squared <= least && other != unit && (squared < least || other < nearest)) {
                nearest = other;
                least = squared;
            }
        }
        return nearest;
    }

    int[] select(UniformRandomProvider random) {
        int[] listed = shortlists();
        double[] p = probabilities.clone();
        Undecided undecided = new Undecided(tree.copy(), p.length);
        for (int unit = 0; unit < p.length; unit++) {
            undecided.dropIfDecided(unit, p[unit]);
        }
        while (undecided.count > 1) {
            int i = undecided.units[random.nextInt(undecided.count)];
            int j = nearestUndecided(i, listed, undecided);
            double high = Math.min(1, p[i] + p[j]);
            double low = p[i] + p[j] - high;
            boolean firstWins = random.nextDouble() * (high - low) < p[i] - low;
            p[i] = firstWins ? high : low;
            p[j] = firstWins ? low : high;
            undecided.dropIfDecided(i, p[i]);
            undecided.dropIfDecided(j, p[j]);
        }
        // A last undecided unit is within rounding of 0 or 1, since the probabilities sum to n.
        int[] chosen =
                IntStream.range(0, p.length).filter(unit -> p[unit] > 0.5).toArray();
        if (chosen.length != n) {
            throw new IllegalStateException("The pivotal method chose " + chosen.length + " units instead of " + n);
        }
        return chosen;
    }

    /** The units still in play, as a list to pick from and a tree to search. */
    private static final class Undecided {
        private final KdTree tree;
        private final int[] units;
        private final int[] positionOf;
        private final KdTree.Search search;
        private int count;
        /** Decided units follow the others in the list. Those before this position are still in the tree. */
        private int inTree;

        Undecided(KdTree tree, int size) {
            this.tree = tree;
            units = Vectors.indices(size);
            positionOf = Vectors.indices(size);
            count = size;
            inTree = size;
            search = tree.search(2);
        }

        /** The tree is brought up to date only when it is needed, which with shortlists is seldom. */
        KdTree.Search search() {
            while (inTree > count) {
                tree.remove(units[--inTree]);
            }
            return search;
        }

        void dropIfDecided(int unit, double probability) {
            if (probability == 0 || probability > 1 - DECIDED) {
                int moved = units[--count];
                units[positionOf[unit]] = moved;
                positionOf[moved] = positionOf[unit];
                positionOf[unit] = -1;
                units[count] = unit;
            }
        }
    }
}
