package org.quadrat.core.internal.matrix;

import org.quadrat.core.internal.Vectors;

/** A workspace for factoring very many small matrices, one after another, without allocating. For one thread. */
public final class SmallCholesky {
    private final double[][] rows;
    private final double[] inversePivots;
    private int order;

    public SmallCholesky(int largestOrder) {
        rows = new double[largestOrder][largestOrder];
        inversePivots = new double[largestOrder];
    }

    /** Row i of the matrix: fill entries 0 to i, then call {@link #factor}, after which it is row i of L. */
    public double[] row(int i) {
        return rows[i];
    }

    /** Factors the leading block of the given order; false if it is singular. */
    public boolean factor(int blockOrder) {
        order = blockOrder;
        for (int j = 0; j < order; j++) {
            double[] pivotRow = rows[j];
            double pivot = pivotRow[j] - Vectors.dot(pivotRow, 0, pivotRow, 0, j);
            if (!(pivot > Cholesky.LEAST_RELATIVE_PIVOT * pivotRow[j])) {
                return false;
            }
            pivotRow[j] = Math.sqrt(pivot);
            inversePivots[j] = 1 / pivotRow[j];
            finishColumn(j);
        }
        return true;
    }

    /**
     * Computes column j of L below the diagonal. It takes four rows at a time, because the processor can overlap their
     * independent sums. Where fewer than four are left, the last row is computed more than once.
     */
    private void finishColumn(int j) {
        double[] pivotRow = rows[j];
        for (int i = j + 1; i < order; i += 4) {
            double[] a = rows[i];
            double[] b = rows[Math.min(i + 1, order - 1)];
            double[] c = rows[Math.min(i + 2, order - 1)];
            double[] d = rows[Math.min(i + 3, order - 1)];
            double sumA = a[j];
            double sumB = b[j];
            double sumC = c[j];
            double sumD = d[j];
            for (int k = 0; k < j; k++) {
                sumA -= a[k] * pivotRow[k];
                sumB -= b[k] * pivotRow[k];
                sumC -= c[k] * pivotRow[k];
                sumD -= d[k] * pivotRow[k];
            }
            a[j] = sumA * inversePivots[j];
            b[j] = sumB * inversePivots[j];
            c[j] = sumC * inversePivots[j];
            d[j] = sumD * inversePivots[j];
        }
    }

    /** Replaces the leading entries of the vector by L⁻¹ times them. */
    public void whiten(double[] vector) {
        whiten(vector, order);
    }

    /** The same for only so many entries, which is whitening by the leading block of the matrix. */
    public void whiten(double[] vector, int count) {
        // Two rows at a time, which share their reading of the vector.
        for (int i = 0; i < count; i += 2) {
            int next = Math.min(i + 1, count - 1);
            double[] a = rows[i];
            double[] b = rows[next];
            double sumA = vector[i];
            double sumB = vector[next];
            for (int k = 0; k < i; k++) {
                sumA -= a[k] * vector[k];
                sumB -= b[k] * vector[k];
            }
            sumA *= inversePivots[i];
            vector[next] = (sumB - b[i] * sumA) * inversePivots[next];
            vector[i] = sumA;
        }
    }

    /** Replaces the leading entries of the vector by L'⁻¹ times them. */
    public void solveTransposed(double[] vector) {
        for (int i = order - 1; i >= 0; i--) {
            double value = vector[i] * inversePivots[i];
            vector[i] = value;
            double[] row = rows[i];
            for (int j = 0; j < i; j++) {
                vector[j] -= value * row[j];
            }
        }
    }
}
