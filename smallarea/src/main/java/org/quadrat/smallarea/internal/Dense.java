package org.quadrat.smallarea.internal;

import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.Cholesky;

/** The few dense matrix operations of the mixed models, each giving a new matrix. */
public final class Dense {
    @FunctionalInterface
    public interface Entry {
        double at(int row, int column);
    }

    private Dense() {}

    public static DMatrixRMaj of(int rows, int columns, Entry entry) {
        return DMatrixRMaj.wrap(rows, columns, Vectors.of(rows * columns, k -> entry.at(k / columns, k % columns)));
    }

    public static DMatrixRMaj part(DMatrixRMaj matrix, int[] rows, int[] columns) {
        return of(rows.length, columns.length, (i, j) -> matrix.get(rows[i], columns[j]));
    }

    public static DMatrixRMaj times(DMatrixRMaj a, DMatrixRMaj b) {
        return CommonOps_DDRM.mult(a, b, null);
    }

    /** Returns the transpose of a times b. */
    public static DMatrixRMaj cross(DMatrixRMaj a, DMatrixRMaj b) {
        return CommonOps_DDRM.multTransA(a, b, null);
    }

    /** Returns a + factor·b. */
    public static DMatrixRMaj plus(DMatrixRMaj a, double factor, DMatrixRMaj b) {
        return CommonOps_DDRM.add(a, factor, b, null);
    }

    /**
     * Returns the inverse.
     *
     * @throws InputException if the matrix is singular
     */
    public static DMatrixRMaj inverse(DMatrixRMaj matrix) {
        DMatrixRMaj inverse = matrix.copy();
        // EJML's formulas for small matrices report success even after a division by 0.
        if (!CommonOps_DDRM.invert(inverse) || MatrixFeatures_DDRM.hasUncountable(inverse)) {
            throw new InputException(
                    "The model's covariance matrix is singular, so it cannot be fitted. Check for a variance of 0, and for responses or areas that repeat each other.");
        }
        return inverse;
    }

    /** Returns the inner product of each column of a with the same column of b. */
    public static double[] columnProducts(DMatrixRMaj a, DMatrixRMaj b) {
        return CommonOps_DDRM.sumCols(CommonOps_DDRM.elementMult(a, b, null), null).data;
    }

    /** Returns the trace of the product ab, without forming the product. */
    public static double trace(DMatrixRMaj a, DMatrixRMaj b) {
        return Vectors.dot(a.data, CommonOps_DDRM.transpose(b, null).data);
    }

    public static Optional<Cholesky> factor(DMatrixRMaj matrix) {
        return Cholesky.factor(matrix.data.clone(), matrix.numRows);
    }
}
