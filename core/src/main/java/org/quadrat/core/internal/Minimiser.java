package org.quadrat.core.internal;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.SimpleBounds;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.BOBYQAOptimizer;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;

/** Local minimisation within bounds and without derivatives: Brent's method in one dimension, BOBYQA in more. */
public final class Minimiser {
    private static final int EVALUATIONS_A_DIMENSION = 400;
    private static final int MOST_WINDOWS = 30;
    private static final double RELATIVE_TOLERANCE = 1e-12;

    /**
     * The best point seen.
     *
     * @param converged whether it is a local minimum within the bounds, to the tolerance; it may lie on a bound
     */
    public record Minimum(double[] point, double value, boolean converged) {}

    private final ToDoubleFunction<double[]> function;
    private Minimum best;
    private double worst;

    private Minimiser(ToDoubleFunction<double[]> function, double[] start) {
        this.function = function;
        this.best = new Minimum(start.clone(), function.applyAsDouble(start), false);
        this.worst = best.value;
    }

    /**
     * Searches from {@code start}, with a first step of {@code step}, until steps shrink to {@code tolerance}. The
     * function may be infinite where it is undefined; from such a start the search does not move.
     */
    public static Minimum minimise(
            ToDoubleFunction<double[]> function,
            double[] start,
            double[] lower,
            double[] upper,
            double step,
            double tolerance) {
        Minimiser search = new Minimiser(function, start);
        if (!Double.isFinite(search.best.value)) {
            return search.best;
        }
        boolean converged = search.run(lower, upper, step, tolerance)
                // BOBYQA gives up when round-off flattens its model; a fresh start shows whether that was the minimum.
                || search.run(lower, upper, Math.min(step, 30 * tolerance), tolerance);
        return new Minimum(search.best.point, search.best.value, converged);
    }

    private boolean run(double[] lower, double[] upper, double step, double tolerance) {
        double[] start = best.point.clone();
        MaxEval limit = new MaxEval(EVALUATIONS_A_DIMENSION * start.length);
        try {
            if (start.length == 1) {
                return alongLine(lower[0], upper[0], 3 * step, tolerance, limit);
            }
            int points = (start.length + 1) * (start.length + 2) / 2;
            new BOBYQAOptimizer(Math.min(points, 2 * start.length + 2), step, tolerance)
                    .optimize(
                            limit,
                            GoalType.MINIMIZE,
                            new ObjectiveFunction(this::evaluate),
                            new InitialGuess(start),
                            new SimpleBounds(lower, upper));
            return true;
        } catch (MathIllegalStateException stalled) {
            return false;
        }
    }

    /**
     * Brent's method never leaves the interval that it is given. It therefore searches a window around the best point,
     * and while the function is still falling at an end of the window, one twice as wide around the new best point.
     */
    private boolean alongLine(double lower, double upper, double firstHalfWidth, double tolerance, MaxEval limit) {
        double halfWidth = firstHalfWidth;
        for (int window = 0; window < MOST_WINDOWS; window++) {
            double centre = best.point[0];
            double from = Math.max(lower, centre - halfWidth);
            double to = Math.min(upper, centre + halfWidth);
            new BrentOptimizer(RELATIVE_TOLERANCE, tolerance)
                    .optimize(
                            limit,
                            GoalType.MINIMIZE,
                            new UnivariateObjectiveFunction(x -> evaluate(new double[] {x})),
                            new SearchInterval(from, to, centre));
            // Brent's method stops within twice this distance of an end towards which the function falls.
            double resolution = tolerance + RELATIVE_TOLERANCE * Math.abs(best.point[0]);
            boolean fallsBelow = from > lower
                    && best.point[0] - from <= 3 * resolution
                    && improvesAt(Math.max(lower, from - resolution));
            boolean fallsAbove =
                    to < upper && to - best.point[0] <= 3 * resolution && improvesAt(Math.min(upper, to + resolution));
            if (!fallsBelow && !fallsAbove) {
                return true;
            }
            halfWidth *= 2;
        }
        return false;
    }

    private boolean improvesAt(double x) {
        double before = best.value;
        return evaluate(new double[] {x}) < before;
    }

    private double evaluate(double[] point) {
        double value = Arrays.equals(point, best.point) ? best.value : function.applyAsDouble(point);
        if (!Double.isFinite(value)) {
            // An infinite value would wreck the quadratic model; a poor finite one just turns the search away.
            return worst + (worst - best.value) + 1;
        }
        worst = Math.max(worst, value);
        if (value < best.value) {
            best = new Minimum(point.clone(), value, false);
        }
        return value;
    }
}
