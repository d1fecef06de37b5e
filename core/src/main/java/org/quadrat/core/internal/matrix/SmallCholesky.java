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

    /** Two rows at a time, since their sums do not wait for each other. */
    private void finishColumn(int j) {
        double[] pivotRow = rows[j];
        for (int i = j + 1; i < order; i += 2) {
            double[] first = rows[i];
            double[] second = rows[Math.min(i + 1, order - 1)];
            double firstSum = first[j];
            double secondSum = second[j];
            for (int k = 0; k < j; k++) {
                firstSum -= first[k] * pivotRow[k];
                secondSum -= second[k] * pivotRow[k];
            }
            first[j] = firstSum * inversePivots[j];
            second[j] = secondSum * inversePivots[j];
        }
    }

    /** Replaces the leading entries of the vector by L⁻¹ times them. */
    public void whiten(double[] vector) {
        for (int i = 0; i < order; i++) {
            vector[i] = (vector[i] - Vectors.dot(rows[i], 0, vector, 0, i)) * inversePivots[i];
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
