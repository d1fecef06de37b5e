package org.quadrat.kriging.prediction;

import java.util.Arrays;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Places;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * What a kriging system is built from.
 *
 * @param points the observed places, not stretched
 * @param basis the trend's orthonormal columns
 * @param residuals what is left of the response after least squares
 * @param hasConstant whether the trend can make a constant
 */
record KrigingData(VariogramModel model, Points points, double[][] basis, double[] residuals, boolean hasConstant) {
    int size() {
        return residuals.length;
    }

    double[] basisRow(int observation) {
        return Vectors.of(basis.length, k -> basis[k][observation]);
    }

    KrigingData averagedOver(Places places) {
        return new KrigingData(
                model,
                places.points(),
                Arrays.stream(basis).map(places::average).toArray(double[][]::new),
                places.average(residuals),
                hasConstant);
    }

    static InputException singular() {
        return new InputException(
                "The kriging system is singular: under this variogram, some observations are too close together to tell apart. Add a small nugget, or use a less smooth family.",
                "variogram");
    }
}
