package org.quadrat.smallarea.internal;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;

/**
 * The eigendecomposition of a small symmetric matrix.
 *
 * @param vectors an orthonormal column for each of the values
 */
public record Spectrum(double[] values, DMatrixRMaj vectors) {

    public static Spectrum of(DMatrixRMaj symmetric) {
        int order = symmetric.numRows;
        EigenDecomposition_F64<DMatrixRMaj> decomposition = DecompositionFactory_DDRM.eig(order, true, true);
        if (!decomposition.decompose(symmetric.copy())) {
            throw new InputException("The model's covariance matrix overflows. Check the data for a wild value.");
        }
        return new Spectrum(
                Vectors.of(order, j -> decomposition.getEigenvalue(j).real),
                Dense.of(order, order, (i, j) -> decomposition.getEigenVector(j).get(i)));
    }

    /** Draws a normal vector with this covariance, which may be singular. */
    public double[] draw(DoubleSupplier normal) {
        double[] scores = Arrays.stream(values)
                .map(value -> Math.sqrt(Math.max(0, value)) * normal.getAsDouble())
                .toArray();
        return Vectors.of(values.length, i -> Vectors.dot(vectors.data, i * values.length, scores, 0, values.length));
    }
}
