package org.quadrat.kriging.internal;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;

/**
 * A regression with its least-squares fit taken out and its predictors made orthonormal. Later steps estimate only a
 * correction to that fit, so they never meet large or nearly collinear numbers.
 */
public final class Trend {
    private final List<String> names;
    private final LeastSquares fit;
    private final double[] coordinates;
    private final double[] residuals;

    public Trend(Regression regression) {
        Predictors predictors = regression.predictors();
        double[] response = regression.response();
        Arrays.setAll(response, i -> response[i] - predictors.offset(i));
        names = predictors.names();
        fit = new LeastSquares(predictors.columns());
        coordinates = fit.project(response);
        residuals = fit.residuals(response);
    }

    /** Orthonormal columns with the same span as the predictors. Shared: do not change them. */
    public double[][] basis() {
        return fit.basis();
    }

    /** The least-squares residuals. Shared: do not change them. */
    public double[] residuals() {
        return residuals;
    }

    /** log |X'X|. */
    public double logDeterminant() {
        return fit.logDeterminant();
    }

    /** A row of predictors in terms of the basis. */
    public double[] toBasis(double[] row) {
        return fit.toBasis(row);
    }

    /** Returns the least-squares trend for a row of predictors that {@link #toBasis} has converted. */
    public double at(double[] basisRow) {
        return Vectors.dot(coordinates, basisRow);
    }

    public Map<String, Double> leastSquaresCoefficients() {
        return coefficients(new double[names.size()]);
    }

    /**
     * Returns the coefficients of the original predictors, by name.
     *
     * @param correction what to add to the least-squares fit, as a coefficient for each column of the basis
     */
    public Map<String, Double> coefficients(double[] correction) {
        double[] values = fit.fromBasis(Vectors.of(coordinates.length, k -> coordinates[k] + correction[k]));
        Map<String, Double> named = new LinkedHashMap<>();
        for (int k = 0; k < values.length; k++) {
            named.put(names.get(k), values[k]);
        }
        return named;
    }

    /** Whether the predictors can make a constant, as an intercept or a full set of levels does. */
    public boolean hasConstant() {
        double[] rest = fit.residuals(Vectors.of(residuals.length, i -> 1));
        return Vectors.dot(rest, rest) < 1e-16 * rest.length;
    }

    public void requireConstant() {
        if (!hasConstant()) {
            throw new InputException(
                    "A power variogram describes differences only, so the formula needs an intercept.", "formula");
        }
    }
}
