package org.quadrat.kriging.variogram;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.CholeskyBatch;

/**
 * The weights that turn an observation and its predecessors into a standardised residual, for a batch of observations side by
 * side. It is one thread's workspace.
 *
 * <p>An observation's set lists its predecessors and, last, itself. All sets have one length: a shorter one starts with
 * {@link #NOBODY}, who is correlated with no other member and so gets no weight.
 */
final class Conditionals {
    static final int LANES = CholeskyBatch.LANES;
    static final int NOBODY = -1;

    private final Field field;
    private final int last;
    private final CholeskyBatch factors;
    private final double[][] weights;
    private int[][] sets = new int[0][];

    Conditionals(Field field, int setSize) {
        this.field = field;
        last = setSize - 1;
        factors = new CholeskyBatch(setSize);
        weights = new double[setSize][LANES];
    }

    /** Cuts sets into batches, of which the last is filled up with copies of the last set. */
    static int[][][] inBatches(int count, IntFunction<int[]> set) {
        int[][][] batches = new int[(count + LANES - 1) / LANES][LANES][];
        for (int k = 0; k < batches.length * LANES; k++) {
            batches[k / LANES][k % LANES] = set.apply(Math.min(k, count - 1));
        }
        return batches;
    }

    /** Finds the weights of a batch of sets. Returns false if the covariance matrix of any is singular. */
    boolean moveTo(int[][] batch) {
        for (int lane = 0; lane < LANES; lane++) {
            int[] set = batch[lane];
            for (int a = 1; a <= last; a++) {
                for (int b = 0; b < a; b++) {
                    factors.entry(a, b)[lane] = set[b] == NOBODY ? 0 : field.covariance(set[a], field, set[b]);
                }
            }
        }
        return solve(batch);
    }

    /** The same from covariances that are at hand, with the {@link NeighbourPairs#slots} of this batch. */
    boolean moveTo(int[][] batch, double[] covariances, int[] slots) {
        for (int a = 1, first = 0; a <= last; a++) {
            for (int b = 0; b < a; b++, first += LANES) {
                gather(covariances, slots, first, factors.entry(a, b));
            }
        }
        return solve(batch);
    }

    private static void gather(double[] covariances, int[] slots, int first, double[] entry) {
        for (int lane = 0; lane < LANES; lane++) {
            entry[lane] = covariances[slots[first + lane]];
        }
    }

    private boolean solve(int[][] batch) {
        sets = batch;
        for (int a = 0; a <= last; a++) {
            fillDiagonal(a);
            // The observation comes last in its set, so the last row of L⁻¹ gives its error of prediction
            // from the others, divided by that error's standard deviation.
            Arrays.fill(weights[a], a == last ? 1 : 0);
        }
        if (!factors.factor()) {
            return false;
        }
        factors.solveTransposed(weights);
        return true;
    }

    private void fillDiagonal(int a) {
        double[] diagonal = factors.entry(a, a);
        for (int lane = 0; lane < LANES; lane++) {
            diagonal[lane] = sets[lane][a] == NOBODY ? 1 : field.variance(sets[lane][a]) + field.nugget(sets[lane][a]);
        }
    }

    /** A lane's weights, in the order of its set. */
    double[] weights(int lane) {
        return Vectors.of(weights.length, a -> weights[a][lane]);
    }

    /** The log of the variance of a lane's observation, given its predecessors. */
    double logVariance(int lane) {
        return -2 * Math.log(weights[last][lane]);
    }

    double residual(int lane, double[] values) {
        int[] set = sets[lane];
        double sum = 0;
        for (int a = last; a >= 0 && set[a] != NOBODY; a--) {
            sum += weights[a][lane] * values[set[a]];
        }
        return sum;
    }
}
