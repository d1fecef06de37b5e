package org.quadrat.smallarea.internal;

import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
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

    public static DMatrixRMaj inverse(DMatrixRMaj matrix) {
        DMatrixRMaj inverse = matrix.copy();
        CommonOps_DDRM.invert(inverse);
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
