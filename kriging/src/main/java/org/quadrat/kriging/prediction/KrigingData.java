package org.quadrat.kriging.prediction;

import java.util.Arrays;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Places;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.kriging.internal.ClusterMeans;
import org.quadrat.kriging.variogram.Field;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * What a kriging system is built from.
 *
 * @param points the observed places, not stretched
 * @param counts the number of observations whose mean each row holds; empty if each holds one
 * @param basis the trend's orthonormal columns
 * @param residuals what is left of the response after least squares
 * @param hasConstant whether the trend can make a constant
 */
record KrigingData(
        VariogramModel model,
        Points points,
        double[] counts,
        double[][] basis,
        double[] residuals,
        boolean hasConstant) {
    KrigingData(VariogramModel model, Points points, double[][] basis, double[] residuals, boolean hasConstant) {
        this(model, points, new double[0], basis, residuals, hasConstant);
    }

    Field.Domain domain() {
        return Field.Domain.of(points, counts);
    }

    double[] countsOf(int[] rows) {
        return counts.length == 0 ? counts : Vectors.select(counts, rows);
    }

    int size() {
        return residuals.length;
    }

    double[] basisRow(int observation) {
        return Vectors.of(basis.length, k -> basis[k][observation]);
    }

    /** The part of the nugget that belongs to a unit's true value. */
    double unitNugget() {
        return model.nugget() - model.measurementError();
    }

    /**
     * Sets round-off in entries of the orthonormal basis to 0. A slope within one category is 0 outside it, and its
     * round-off there would pass for a predictor in a neighbourhood that lacks the category.
     */
    static double[] withoutRoundOff(double[] entries) {
        return Vectors.of(entries.length, k -> Math.abs(entries[k]) < 1e-12 ? 0 : entries[k]);
    }

    KrigingData select(int[] rows) {
        return new KrigingData(
                model,
                points.select(rows),
                countsOf(rows),
                Arrays.stream(basis)
                        .map(column -> withoutRoundOff(Vectors.select(column, rows)))
                        .toArray(double[][]::new),
                Vectors.select(residuals, rows),
                hasConstant);
    }

    /** The residuals from a trend with the given coefficients, of which only the level is left to estimate. */
    KrigingData around(double[] coefficients) {
        return new KrigingData(
                model,
                points,
                counts,
                hasConstant ? new double[][] {Vectors.of(size(), i -> 1)} : new double[0][],
                Vectors.of(size(), i -> residuals[i] - Vectors.dot(basisRow(i), coefficients)),
                hasConstant);
    }

    KrigingData averagedOver(Places places) {
        return new KrigingData(
                model,
                places.points(),
                Arrays.stream(basis).map(places::average).toArray(double[][]::new),
                places.average(residuals),
                hasConstant);
    }

    KrigingData mergedInto(ClusterMeans means) {
        Places clusters = means.clusters();
        return new KrigingData(
                model, clusters.points(), clusters.sizes(), means.basis(), means.residuals(), hasConstant);
    }

    static InputException singular() {
        return new InputException(
                "The kriging system is singular: under this variogram, some observations are too close together to tell apart. Add a small nugget, or use a less smooth family.",
                "variogram");
    }
}
