package org.quadrat.kriging.internal;

import java.util.Arrays;
import java.util.Optional;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Places;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.kriging.Observations;

/**
 * Observations that share a place and their predictors, as the households of a cluster often do, merged into their mean.
 *
 * <p>The mean of k such observations has the nugget τ²/k. Their deviations from it are independent of all the means, and depend on
 * τ² alone. Kriging from the means is therefore exact, and the likelihood needs only the deviations' sum of squares besides.
 *
 * @param clusters the mean that each observation belongs to
 * @param basis the trend's columns, with a row for each mean
 * @param residuals the mean of the least-squares residuals
 * @param squaresWithin the sum of the squared deviations from the means
 * @param deviations their degrees of freedom: the observations less the means
 */
public record ClusterMeans(
        Places clusters, double[][] basis, double[] residuals, double squaresWithin, int deviations) {
    /** Merging must leave at most this share of the rows to be worth its while. */
    private static final double MOST_LEFT = 0.7;

    /** Merges the observations, if enough of them are alike. */
    public static Optional<ClusterMeans> of(Observations observations, Points points, Trend trend) {
        Places clusters =
                Places.of(points, observations.regression().predictors().columns());
        if (clusters.count() > MOST_LEFT * points.size()) {
            return Optional.empty();
        }
        double[] means = clusters.average(trend.residuals());
        return Optional.of(new ClusterMeans(
                clusters,
                Arrays.stream(trend.basis()).map(clusters::average).toArray(double[][]::new),
                means,
                Vectors.sum(points.size(), i -> Vectors.square(trend.residuals()[i] - means[clusters.placeOf(i)])),
                points.size() - clusters.count()));
    }
}
