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
        for (int j = 0; j < order; j += 2) {
            if (!findPivot(j)) {
                return false;
            }
            if (j + 1 < order) {
                rows[j + 1][j] = (rows[j + 1][j] - Vectors.dot(rows[j + 1], 0, rows[j], 0, j)) * inversePivots[j];
                if (!findPivot(j + 1)) {
                    return false;
                }
                for (int i = j + 2; i < order; i += 4) {
                    finishColumns(i, j);
                }
            }
        }
        return true;
    }

    private boolean findPivot(int j) {
        double[] row = rows[j];
        double pivot = row[j] - Vectors.dot(row, 0, row, 0, j);
        if (!(pivot > Cholesky.LEAST_RELATIVE_PIVOT * row[j])) {
            return false;
        }
        row[j] = Math.sqrt(pivot);
        inversePivots[j] = 1 / row[j];
        return true;
    }

    /**
     * Computes columns j and j + 1 of L in four rows from i. The eight sums share their reading, and the processor can overlap
     * them. Where fewer than four rows are left, the last is computed more than once.
     */
    private void finishColumns(int i, int j) {
        double[] left = rows[j];
        double[] right = rows[j + 1];
        double[] a = rows[i];
        double[] b = rows[Math.min(i + 1, order - 1)];
        double[] c = rows[Math.min(i + 2, order - 1)];
        double[] d = rows[Math.min(i + 3, order - 1)];
        double leftA = a[j];
        double leftB = b[j];
        double leftC = c[j];
        double leftD = d[j];
        double rightA = a[j + 1];
        double rightB = b[j + 1];
        double rightC = c[j + 1];
        double rightD = d[j + 1];
        for (int k = 0; k < j; k++) {
            leftA -= a[k] * left[k];
            leftB -= b[k] * left[k];
            leftC -= c[k] * left[k];
            leftD -= d[k] * left[k];
            rightA -= a[k] * right[k];
            rightB -= b[k] * right[k];
            rightC -= c[k] * right[k];
            rightD -= d[k] * right[k];
        }
        store(a, j, leftA, rightA);
        store(b, j, leftB, rightB);
        store(c, j, leftC, rightC);
        store(d, j, leftD, rightD);
    }

    private void store(double[] row, int j, double left, double right) {
        row[j] = left * inversePivots[j];
        row[j + 1] = (right - row[j] * rows[j + 1][j]) * inversePivots[j + 1];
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
