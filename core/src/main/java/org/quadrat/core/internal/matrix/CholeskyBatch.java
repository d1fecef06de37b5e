package org.quadrat.core.internal.matrix;

import java.util.Arrays;

/**
 * A workspace for factoring small matrices of one order side by side, for one thread. Each entry is an array with a lane for each
 * matrix, so every step is a plain loop over the lanes, for which the compiler uses vector instructions. That is over twice as
 * fast as {@link SmallCholesky}. No lane affects another.
 */
public final class CholeskyBatch {
    public static final int LANES = 64;

    /** The lower triangle by rows. After factoring it holds L, with the inverses of the pivots on the diagonal. */
    private final double[][][] rows;

    private final double[] diagonal = new double[LANES];

    public CholeskyBatch(int order) {
        rows = new double[order][][];
        Arrays.setAll(rows, i -> new double[i + 1][LANES]);
    }

    /** Entry (i, j) of every matrix, for j up to i. Fill all the lanes of all the entries, and then call {@link #factor}. */
    public double[] entry(int i, int j) {
        return rows[i][j];
    }

    /** Factors the matrices; false if any is singular. */
    public boolean factor() {
        for (int i = 0; i < rows.length; i++) {
            double[][] row = rows[i];
            for (int j = 0; j < i; j++) {
                subtractProducts(row[j], row, rows[j], j);
                multiply(row[j], rows[j][j]);
            }
            System.arraycopy(row[i], 0, diagonal, 0, LANES);
            subtractProducts(row[i], row, row, i);
            if (!invertRoots(row[i])) {
                return false;
            }
        }
        return true;
    }

    private boolean invertRoots(double[] pivots) {
        for (int lane = 0; lane < LANES; lane++) {
            if (!(pivots[lane] > Cholesky.LEAST_RELATIVE_PIVOT * diagonal[lane])) {
                return false;
            }
        }
        for (int lane = 0; lane < pivots.length; lane++) {
            pivots[lane] = 1 / Math.sqrt(pivots[lane]);
        }
        return true;
    }

    /** Replaces each lane's vector by L'⁻¹ times it. The vectors are given by entry, and then by lane. */
    public void solveTransposed(double[][] vectors) {
        for (int i = rows.length - 1; i >= 0; i--) {
            multiply(vectors[i], rows[i][i]);
            for (int j = 0; j < i; j++) {
                subtract(vectors[j], vectors[i], rows[i][j]);
            }
        }
    }

    /** Subtracts the sum of a_k·b_k over the first k. Two terms go at a time: a loop with more is not vectorised. */
    private static void subtractProducts(double[] target, double[][] a, double[][] b, int count) {
        for (int k = 1; k < count; k += 2) {
            subtract(target, a[k - 1], b[k - 1], a[k], b[k]);
        }
        if (count % 2 == 1) {
            subtract(target, a[count - 1], b[count - 1]);
        }
    }

    private static void subtract(double[] target, double[] a, double[] b, double[] c, double[] d) {
        for (int lane = 0; lane < target.length; lane++) {
            target[lane] -= a[lane] * b[lane] + c[lane] * d[lane];
        }
    }

    private static void subtract(double[] target, double[] a, double[] b) {
        for (int lane = 0; lane < target.length; lane++) {
            target[lane] -= a[lane] * b[lane];
        }
    }

    private static void multiply(double[] target, double[] factors) {
        for (int lane = 0; lane < target.length; lane++) {
            target[lane] *= factors[lane];
        }
    }
}
