package org.quadrat.kriging.variogram;

import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.work.Execution;

/**
 * Minimises a costly deviance in a few evaluations, by a quasi-Newton method. The first curvature is that of a cheap approximation,
 * and the BFGS formula corrects it after each step. Slopes are taken from the costly deviance alone, so the minimum is its own.
 */
final class GuidedSearch {
    /** A rough likelihood, as the spherical is, may fail to keep a promise this small. The search then ends where it was. */
    private static final double RIPPLE = 0.2;

    private static final double CURVATURE_STEP = 0.01;
    private static final double SLOPE_STEP = 1e-4;
    /** A quadratic is not trusted beyond this distance in any coordinate. */
    private static final double REACH = 0.5;

    private static final int MOST_STEPS = 12;
    /** A step that fails to lower the deviance is cut to a third, at most so many times. */
    private static final int MOST_CUTS = 2;

    private final ToDoubleFunction<double[]> deviance;
    private final double[] lower;
    private final double[] upper;
    private final int count;
    private final Execution execution;
    /** The second derivatives, by rows. */
    private double[] curvature = new double[0];

    GuidedSearch(ToDoubleFunction<double[]> deviance, double[] lower, double[] upper, Execution execution) {
        this.deviance = deviance;
        this.lower = lower;
        this.upper = upper;
        this.count = lower.length;
        this.execution = execution.silent();
    }

    /**
     * Searches from a point that is near the minimum.
     *
     * @param leastGain the search has converged when a further step promises less than this fall in the deviance
     * @return the best point seen. It has not converged if the guide is not bowl-shaped, or the steps failed
     */
    Minimiser.Minimum minimise(ToDoubleFunction<double[]> guide, double[] start, double leastGain) {
        curvature = curvature(guide, within(k -> start[k], CURVATURE_STEP));
        Minimiser.Minimum here = at(start);
        double[] lastPoint = start;
        double[] lastSlope = new double[count];
        for (int step = 0; step < MOST_STEPS && Double.isFinite(here.value()); step++) {
            double[] point = here.point();
            double[] rises = rises(here);
            double[] slope =
                    Vectors.of(count, k -> rises[k] / probe(point, k) - curvature[k * count + k] * probe(point, k) / 2);
            correctCurvature(difference(point, lastPoint), difference(slope, lastSlope));
            Optional<double[]> move = newtonMove(point, slope, rises);
            if (move.isEmpty()) {
                break;
            }
            double gain = Vectors.dot(slope, move.get()) / 2;
            Optional<Minimiser.Minimum> next = gain < leastGain ? Optional.empty() : lowerAlong(here, move.get());
            if (next.isEmpty()) {
                // The nugget's root has no slope at 0, so only a fall beside a bound shows that it is no minimum.
                boolean stuck = IntStream.range(0, count).anyMatch(k -> isOnBound(point, k) && rises[k] < 0);
                return new Minimiser.Minimum(point, here.value(), gain < Math.max(leastGain, RIPPLE) && !stuck);
            }
            lastPoint = point;
            lastSlope = slope;
            here = next.get();
        }
        return here;
    }

    private Minimiser.Minimum at(double[] point) {
        return new Minimiser.Minimum(point, deviance.applyAsDouble(point), false);
    }

    private double[] within(IntToDoubleFunction point, double margin) {
        return Vectors.of(count, k -> Math.max(lower[k] + margin, Math.min(upper[k] - margin, point.applyAsDouble(k))));
    }

    private boolean isOnBound(double[] point, int k) {
        return point[k] <= lower[k] || point[k] >= upper[k];
    }

    /** The small step from which a coordinate's slope is found, which stays within the bounds. */
    private double probe(double[] point, int k) {
        return point[k] + SLOPE_STEP > upper[k] ? -SLOPE_STEP : SLOPE_STEP;
    }

    private double[] rises(Minimiser.Minimum here) {
        double[] point = here.point();
        return Vectors.of(execution.map(
                "", count, k -> deviance.applyAsDouble(moved(point, k, probe(point, k))) - here.value()));
    }

    /** H + yy'/y's − Hss'H/s'Hs, for a step s that changed the slope by y. A step that showed no bowl changes nothing. */
    private void correctCurvature(double[] s, double[] y) {
        double[] before = curvature;
        double[] expected = Vectors.of(count, k -> Vectors.dot(before, k * count, s, 0, count));
        double seen = Vectors.dot(y, s);
        double assumed = Vectors.dot(expected, s);
        if (seen > 0 && assumed > 0) {
            curvature = Vectors.of(
                    count * count,
                    k -> before[k]
                            + y[k / count] * y[k % count] / seen
                            - expected[k / count] * expected[k % count] / assumed);
        }
    }

    /** Returns H⁻¹ times the slope, if H is a bowl. A coordinate that presses against its bound stays there. */
    private Optional<double[]> newtonMove(double[] point, double[] slope, double[] rises) {
        IntPredicate held = k -> isOnBound(point, k) && rises[k] >= 0;
        double[] free = Vectors.of(
                count * count,
                k -> held.test(k / count) || held.test(k % count) ? (k / count == k % count ? 1 : 0) : curvature[k]);
        return Cholesky.factor(free, count)
                .map(bowl -> bowl.solveTransposed(bowl.whitened(Vectors.of(count, k -> held.test(k) ? 0 : slope[k]))))
                .filter(move -> Double.isFinite(Vectors.sum(move)));
    }

    private Optional<Minimiser.Minimum> lowerAlong(Minimiser.Minimum here, double[] move) {
        double length = Math.min(1, REACH / Math.max(Vectors.max(move), -Vectors.min(move)));
        for (int cut = 0; cut <= MOST_CUTS; cut++) {
            double share = length / Math.pow(3, cut);
            Minimiser.Minimum next = at(within(k -> here.point()[k] - share * move[k], 0));
            if (next.value() < here.value()) {
                return Optional.of(next);
            }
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
                matrix[l * count + k] = matrix[k * count + l];
            }
        }
        return matrix;
    }

    private static double[] difference(double[] a, double[] b) {
        return Vectors.of(a.length, k -> a[k] - b[k]);
    }

    private static double[] moved(double[] point, int coordinate, double step) {
        return Vectors.of(point.length, k -> point[k] + (k == coordinate ? step : 0));
    }
}
