package org.quadrat.sampling.estimation;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/**
 * How weights are changed so that they reproduce known totals (Deville and Särndal 1992). Each weight is multiplied by
 * a factor g(x'λ), cut off at any bounds, and λ is found by Newton's method on the convex dual problem.
 */
public final class Calibration {
    private static final int MOST_ITERATIONS = 200;
    private static final double TOLERANCE = 1e-10;

    /**
     * A factor that is cut off at a bound has a slope of 0. It is given this one, so that Newton's step always exists.
     */
    private static final double LEAST_SLOPE = 1e-6;

    private final boolean raking;
    private final double lower;
    private final double upper;

    private Calibration(boolean raking, double lower, double upper) {
        this.raking = raking;
        this.lower = lower;
        this.upper = upper;
    }

    /**
     * Returns linear calibration, g = 1 + x'λ, which gives the generalised regression estimator. Weights can become
     * negative unless it is given bounds.
     */
    public static Calibration linear() {
        return new Calibration(false, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    /** Returns raking, g = exp(x'λ), whose weights are always positive. */
    public static Calibration raking() {
        return new Calibration(true, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    /**
     * Keeps every factor g, the calibrated weight divided by the weight before, between two bounds. Factors are cut off
     * there; this is not the logit method. Bounds that are too narrow leave the calibration without a solution.
     *
     * @param least the lower bound: at least 0 and below 1
     * @param most the upper bound: above 1
     */
    public Calibration withBounds(double least, double most) {
        Require.that(
                least >= 0 && least < 1, least, "The lower bound on calibration factors", "at least 0 and below 1");
        Require.that(most > 1, most, "The upper bound on calibration factors", "above 1");
        return new Calibration(raking, least, most);
    }

    private double unbounded(double u) {
        return raking ? Math.exp(u) : 1 + u;
    }

    private double factor(double u) {
        return Math.max(lower, Math.min(upper, unbounded(u)));
    }

    private double slope(double u) {
        double free = unbounded(u);
        return free < lower || free > upper ? LEAST_SLOPE : raking ? free : 1;
    }

    /**
     * Returns the calibrated weights. Below, u holds x'λ for each row, and a gap is a total less its current estimate.
     */
    double[] solve(double[] weights, Benchmarks benchmarks) {
        double[] totals = benchmarks.totals();
        double[][] products = benchmarks.crossProducts(weights);
        double population = Vectors.sum(weights);
        double[] sizes = Vectors.of(totals.length, k -> Math.abs(totals[k]) + Math.sqrt(products[k][k] * population));
        double[] u = new double[weights.length];
        double[] misses = totals;
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            double[] calibrated = Vectors.of(u.length, i -> weights[i] * factor(u[i]));
            double[] gaps = totals.clone();
            Vectors.addScaled(gaps, -1, benchmarks.estimates(calibrated));
            if (IntStream.range(0, gaps.length).allMatch(k -> Math.abs(gaps[k]) <= TOLERANCE * sizes[k])) {
                return calibrated;
            }
            if (!Arrays.stream(gaps).allMatch(Double::isFinite)) {
                break;
            }
            misses = gaps;
            double[] step = benchmarks
                    .solver(Vectors.of(u.length, i -> weights[i] * slope(u[i])))
                    .apply(gaps);
            double[] change = benchmarks.times(step);
            Vectors.addScaled(u, stepLength(weights, u, change, Vectors.dot(step, gaps)), change);
        }
        throw noSolution(benchmarks, misses, sizes);
    }

    /**
     * Shortens a Newton step that would overshoot. The dual objective starts with the slope −descent along the step.
     * This returns the longest of 1, ½, ¼, ... at which that slope has risen no higher than +descent/2.
     */
    private double stepLength(double[] weights, double[] u, double[] change, double descent) {
        double length = 1;
        for (int halving = 0; halving < 60; halving++) {
            double t = length;
            if (Vectors.sum(u.length, i -> weights[i] * change[i] * (factor(u[i] + t * change[i]) - factor(u[i])))
                    <= 1.5 * descent) {
                break;
            }
            length /= 2;
        }
        return length;
    }

    private InputException noSolution(Benchmarks benchmarks, double[] misses, double[] sizes) {
        int worst =
                Vectors.order(Vectors.of(misses.length, k -> sizes[k] > 0 ? -Math.abs(misses[k]) / sizes[k] : 0))[0];
        boolean bounded = Double.isFinite(lower);
        String weights = bounded
                ? "factors between " + Text.exact(lower) + " and " + Text.exact(upper)
                : raking ? "positive weights" : "weights";
        return new InputException(
                "The calibration has no solution: no " + weights + " meet all the totals at once. The furthest off is "
                        + Text.quote(benchmarks.names().get(worst)) + ", with a total of "
                        + Text.rounded(benchmarks.totals()[worst]) + ". Check the totals and their units"
                        + (bounded ? ", or widen the bounds." : ", and that no two contradict each other."),
                bounded ? "bounds" : "calibrate");
    }

    WeightingStep.ToTotals stepTo(Benchmarks benchmarks) {
        return new WeightingStep.ToTotals(
                benchmarks.names(),
                benchmarks.totals(),
                benchmarks.variables().stream()
                        .map(Benchmarks.Variable::benchmark)
                        .toList(),
                benchmarks.variables().stream().map(Benchmarks.Variable::amount).toList(),
                raking,
                lower,
                upper);
    }

    static Calibration of(WeightingStep.ToTotals step) {
        Calibration free = step.raking() ? raking() : linear();
        return Double.isFinite(step.lower()) ? free.withBounds(step.lower(), step.upper()) : free;
    }
}
