package org.quadrat.kriging.variogram;

import java.util.Arrays;
import java.util.Optional;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.work.Execution;

/** Multiplies data by the inverse Cholesky factor of their covariance, after which least squares is the right fit. */
@FunctionalInterface
@Internal
public interface Whitening {
    /** Whitened predictors and response, and the log determinant of the covariance matrix. */
    record Whitened(double[][] columns, double[] response, double logDeterminant) {}

    /**
     * Whitens the predictors' columns and the response. The result is empty if the model's covariance matrix is
     * singular.
     */
    Optional<Whitened> apply(VariogramModel model, double[][] columns, double[] response);

    /** Returns whitening by the full covariance matrix, which takes n³/3 operations for n points. */
    static Whitening exact(Field.Domain points, Execution execution) {
        return (model, columns, response) ->
                Field.of(model, points).factor(execution).map(factor -> by(factor, columns, response));
    }

    static Whitened by(Cholesky factor, double[][] columns, double[] response) {
        return new Whitened(
                Arrays.stream(columns).map(factor::whitened).toArray(double[][]::new),
                factor.whitened(response),
                factor.logDeterminant());
    }
}
