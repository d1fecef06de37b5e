package org.quadrat.kriging.prediction;

import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.NearestTracker;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.matrix.SmallCholesky;
import org.quadrat.kriging.variogram.Field;

/**
 * The nearest observations to one target after another, with the factor of their covariance matrix, for one thread. Successive
 * targets share most neighbours, whose covariances are taken over; where they share all, so is the factor.
 *
 * <p>The neighbours are in the order of their indices, so that not even the last digits of a prediction depend on the targets before it.
 */
final class MovingNeighbours {
    private final Field field;
    private final int count;
    private final boolean leaveOut;
    private final NearestTracker tracker;
    private final SmallCholesky factor;

    private int[] members = new int[0];
    private final boolean[] isMember;
    /** For each observation, the latest target that had it as a neighbour. */
    private final int[] lastWantedBy;
    /** The observations that have just joined, in order. */
    private final int[] newcomers;

    private int newcomerCount;
    /** Each member's position among the last target's, and the positions of those that had none. */
    private final int[] before;

    private final int[] fresh;
    private double[][] matrix;
    private double[][] lastMatrix;

    /** With {@code leaveOut}, the targets are the observations, and none is its own neighbour. */
    MovingNeighbours(Field field, KdTree tree, Points observations, Points targets, int nearest, boolean leaveOut) {
        this.field = field;
        this.leaveOut = leaveOut;
        count = Math.min(nearest, leaveOut ? field.size() - 1 : field.size());
        tracker = new NearestTracker(tree, observations, targets, leaveOut ? count + 1 : count);
        factor = new SmallCholesky(count);
        isMember = new boolean[field.size()];
        lastWantedBy = new int[field.size()];
        newcomers = new int[count];
        before = new int[count];
        fresh = new int[count];
        matrix = new double[count][count];
        lastMatrix = new double[count][count];
    }

    int count() {
        return count;
    }

    int[] members() {
        return members;
    }

    /** Replaces the members' values by L⁻¹ times them, and returns them. */
    double[] whiten(double[] values) {
        factor.whiten(values);
        return values;
    }

    /** Returns whether this target's neighbours differ from the last one's. */
    boolean moveTo(int target) {
        tracker.moveTo(target);
        listNewcomers(target);
        if (newcomerCount == 0) {
            return false;
        }
        admitNewcomers(target);
        fillMatrix();
        if (!factor.factor(count)) {
            throw KrigingData.singular();
        }
        return true;
    }

    private void listNewcomers(int target) {
        newcomerCount = 0;
        for (int rank = 0, taken = 0; taken < count; rank++) {
            int neighbour = tracker.index(rank);
            if (!leaveOut || neighbour != target) {
                taken++;
                lastWantedBy[neighbour] = target;
                if (!isMember[neighbour]) {
                    insertNewcomer(neighbour);
                }
            }
        }
    }

    private void insertNewcomer(int observation) {
        int at = newcomerCount++;
        for (; at > 0 && newcomers[at - 1] > observation; at--) {
            newcomers[at] = newcomers[at - 1];
        }
        newcomers[at] = observation;
    }

    /** Merges the newcomers among the members that stay. */
    private void admitNewcomers(int target) {
        int[] merged = new int[count];
        for (int old = 0, next = 0, k = 0; old < members.length || next < newcomerCount; ) {
            if (next < newcomerCount && (old == members.length || newcomers[next] < members[old])) {
                isMember[newcomers[next]] = true;
                fresh[next] = k;
                before[k] = 0;
                merged[k++] = newcomers[next++];
            } else if (lastWantedBy[members[old]] == target) {
                before[k] = old;
                merged[k++] = members[old++];
            } else {
                isMember[members[old++]] = false;
            }
        }
        members = merged;
    }

    private void fillMatrix() {
        double[][] spare = lastMatrix;
        lastMatrix = matrix;
        matrix = spare;
        for (int i = 0, freshAbove = 0; i < count; i++) {
            if (freshAbove < newcomerCount && fresh[freshAbove] == i) {
                computeRow(i);
                freshAbove++;
            } else {
                takeOverRow(i, freshAbove);
            }
            System.arraycopy(matrix[i], 0, factor.row(i), 0, i + 1);
        }
    }

    private void computeRow(int i) {
        for (int j = 0; j < i; j++) {
            matrix[i][j] = field.covariance(members[i], field, members[j]);
        }
        matrix[i][i] = field.variance(members[i]) + field.nugget(members[i]);
    }

    private void takeOverRow(int i, int freshAbove) {
        double[] row = matrix[i];
        double[] old = lastMatrix[before[i]];
        for (int j = 0; j <= i; j++) {
            row[j] = old[before[j]];
        }
        for (int k = 0; k < freshAbove; k++) {
            row[fresh[k]] = field.covariance(members[i], field, members[fresh[k]]);
        }
    }
}
