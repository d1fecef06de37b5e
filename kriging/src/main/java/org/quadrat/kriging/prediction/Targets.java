package org.quadrat.kriging.prediction;

import java.util.function.IntFunction;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.kriging.variogram.Field;

/**
 * Places to predict, and room for the answers. Solvers fill disjoint parts of it.
 *
 * @param points the places, not stretched
 * @param basisRow each target's predictors in terms of the trend's basis
 * @param newUnits whether a target has its own nugget even at an observed place
 * @param nugget the nugget of the value that is predicted, which lacks any measurement error unless it is an observation
 */
record Targets(
        Points points,
        IntFunction<double[]> basisRow,
        boolean newUnits,
        double nugget,
        double[] mean,
        double[] variance) {
    Targets(Points points, IntFunction<double[]> basisRow, boolean newUnits, double nugget) {
        this(points, basisRow, newUnits, nugget, new double[points.size()], new double[points.size()]);
    }

    /**
     * Writes a target's covariances with the first {@code count} members into {@code out}, from the position
     * {@code at}.
     *
     * <p>Unless targets are new units, one that lies at the place of m observations stands for their mean. It then
     * shares nugget/m with each of them, and has nugget/m in its own variance, which makes kriging exact there
     * unless the observations have measurement error.
     *
     * @return the target's own variance
     */
    double covariances(Field targets, int target, Field observations, int[] members, int count, double[] out, int at) {
        int coincident = 0;
        for (int k = 0; k < count; k++) {
            coincident += !newUnits && coincides(targets, target, observations, members[k]) ? 1 : 0;
            out[at + k] = targets.covariance(target, observations, members[k]);
        }
        for (int k = 0; k < count && coincident > 0; k++) {
            out[at + k] += coincides(targets, target, observations, members[k]) ? nugget / coincident : 0;
        }
        return targets.variance(target) + nugget / Math.max(1, coincident);
    }

    private static boolean coincides(Field targets, int target, Field observations, int observation) {
        return targets.points().squaredDistance(target, observations.points(), observation) == 0;
    }
}
