package org.quadrat.kriging.variogram;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.work.Execution;

/**
 * Minimises a costly deviance in a few evaluations, by Newton's method with the curvature of a cheap approximation to it.
 * Only the slope is taken from the costly one, so the minimum is its own.
 */
final class GuidedSearch {

    /** The search has converged when a further step promises less than this fall in the deviance. */
    private static final double LEAST_GAIN = 5e-3;

    /** A rough likelihood, as the spherical is, may fail to keep a promise this small. The search then ends where it was. */
    private static final double RIPPLE = 0.2;

    private static final double CURVATURE_STEP = 0.01;
    private static final double SLOPE_STEP = 1e-4;

    /** A quadratic is not trusted beyond this distance in any coordinate. */
    private static final double REACH = 0.5;

    private static final int MOST_STEPS = 8;

    private GuidedSearch() {}

    /**
     * Searches from a point that is near the minimum.
     *
     * @return nothing if the guide is not bowl-shaped, or a step fails to lower the deviance
     */
    static Optional<Minimiser.Minimum> minimise(
            ToDoubleFunction<double[]> deviance,
            ToDoubleFunction<double[]> guide,
            double[] start,
            double[] lower,
            double[] upper,
            Execution execution) {
        int count = start.length;
        double[] point = start;
        double[] curvature = new double[0];
        Minimiser.Minimum before = new Minimiser.Minimum(start, Double.POSITIVE_INFINITY, false);
        for (int step = 0; step < MOST_STEPS; step++) {
            double[] here = point;
            double[] bends = step % 3 == 0
                    ? curvature(
                            guide,
                            Vectors.of(
                                    count,
                                    k -> Math.max(
                                            lower[k] + CURVATURE_STEP, Math.min(upper[k] - CURVATURE_STEP, here[k]))))
                    : curvature;
            curvature = bends;
            double[] steps =
                    Vectors.of(count + 1, k -> k < count && here[k] + SLOPE_STEP > upper[k] ? -SLOPE_STEP : SLOPE_STEP);
            List<Double> values =
                    execution.silent().map("", count + 1, k -> deviance.applyAsDouble(moved(here, k, steps[k])));
            double value = values.get(count);
            if (!(value < before.value())) {
                return Optional.of(before).filter(Minimiser.Minimum::converged);
            }
            double[] slope =
                    Vectors.of(count, k -> (values.get(k) - value) / steps[k] - bends[k * count + k] * steps[k] / 2);
            // A coordinate that presses against its bound stays there.
            IntPredicate held = k -> slope[k] > 0 ? here[k] <= lower[k] : here[k] >= upper[k];
            Optional<Cholesky> bowl = Cholesky.factor(
                    Vectors.of(
                            count * count,
                            k -> held.test(k / count) || held.test(k % count)
                                    ? (k / count == k % count ? 1 : 0)
                                    : bends[k]),
                    count);
            if (bowl.isEmpty() || !Double.isFinite(Vectors.sum(slope))) {
                break;
            }
            double[] move = bowl.get()
                    .solveTransposed(bowl.get().whitened(Vectors.of(count, k -> held.test(k) ? 0 : slope[k])));
            double gain = Vectors.dot(slope, move) / 2;
            before = new Minimiser.Minimum(here, value, gain < RIPPLE);
            if (gain < LEAST_GAIN) {
                return Optional.of(before);
            }
            double length = Math.min(1, REACH / Math.max(Vectors.max(move), -Vectors.min(move)));
            point = Vectors.of(count, k -> Math.max(lower[k], Math.min(upper[k], here[k] - length * move[k])));
        }
        return Optional.empty();
    }

    /** Returns the second derivatives by rows, from central differences. */
    private static double[] curvature(ToDoubleFunction<double[]> function, double[] point) {
        int count = point.length;
        double centre = function.applyAsDouble(point);
        ToDoubleFunction<DoubleFunction<double[]>> along = at -> (function.applyAsDouble(at.apply(CURVATURE_STEP))
                        + function.applyAsDouble(at.apply(-CURVATURE_STEP))
                        - 2 * centre)
                / Vectors.square(CURVATURE_STEP);
        double[] matrix = new double[count * count];
        for (int k = 0; k < count; k++) {
            int first = k;
            matrix[k * count + k] = along.applyAsDouble(step -> moved(point, first, step));
            for (int l = 0; l < k; l++) {
                int second = l;
                matrix[k * count + l] = (along.applyAsDouble(step -> moved(moved(point, first, step), second, step))
                                - matrix[k * count + k]
                                - matrix[l * count + l])
                        / 2;
            }
        }
        return matrix;
    }

    /** A coordinate beyond the last moves nothing. */
    private static double[] moved(double[] point, int coordinate, double step) {
        return Vectors.of(point.length, k -> point[k] + (k == coordinate ? step : 0));
    }
}
