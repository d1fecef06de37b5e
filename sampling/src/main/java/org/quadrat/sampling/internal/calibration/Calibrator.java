package org.quadrat.sampling.internal.calibration;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/**
 * Finds the weights w·g(x'λ) that reproduce known totals, by Newton's method on the convex dual problem (Deville and Särndal 1992).
 *
 * @param raking whether g is the exponential, or else 1 plus its argument
 * @param lower the least factor g, which is infinite if there are no bounds
 * @param cap the greatest weight, which is infinite if there is none
 */
public record Calibrator(boolean raking, double lower, double upper, double cap) {
    public static final Calibrator LINEAR =
            new Calibrator(false, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
    public static final Calibrator RAKING =
            new Calibrator(true, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);

    private static final int MOST_ITERATIONS = 200;
    private static final double TOLERANCE = 1e-10;

    /**
     * A factor that is cut off at a bound has a slope of 0. It is given this one, so that Newton's step always exists.
     */
    private static final double LEAST_SLOPE = 1e-6;

    public Calibrator within(double least, double most) {
        Require.that(
                least >= 0 && least < 1, least, "The lower bound on calibration factors", "at least 0 and below 1");
        Require.that(most > 1, most, "The upper bound on calibration factors", "above 1");
        return new Calibrator(raking, least, most, cap);
    }

    public Calibrator cappedAt(double weight) {
        return new Calibrator(raking, lower, upper, Require.positive(weight, "The greatest weight"));
    }

    private double unbounded(double u) {
        return raking ? Math.exp(u) : 1 + u;
    }

    private double factor(double u, double most) {
        return Math.min(most, Math.max(lower, unbounded(u)));
    }

    private double slope(double u, double most) {
        double free = unbounded(u);
        return free < lower || free > most ? LEAST_SLOPE : raking ? free : 1;
    }

    public double[] solve(double[] weights, KnownTotals known) {
        return solve(weights, known, weights);
    }

    /**
     * Returns the calibrated weights. Below, u holds x'λ for each row, and a gap is a total less its current estimate.
     *
     * @param uncapped the weights that the cap speaks of. A replicate's are multiples of them, and so are its caps
     */
    public double[] solve(double[] weights, KnownTotals known, double[] uncapped) {
        double[] most = Vectors.of(weights.length, i -> uncapped[i] > 0 ? Math.min(upper, cap / uncapped[i]) : upper);
        double[] totals = known.totals();
        double[][] products = known.crossProducts(weights);
        double population = Vectors.sum(weights);
        double[] sizes = Vectors.of(totals.length, k -> Math.abs(totals[k]) + Math.sqrt(products[k][k] * population));
        double[] u = new double[weights.length];
        double[] misses = totals;
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            double[] calibrated = Vectors.of(
                    u.length,
                    i -> Math.min(
                            weights[i] * factor(u[i], most[i]),
                            weights[i] == uncapped[i] ? cap : Double.POSITIVE_INFINITY));
            double[] gaps = totals.clone();
            Vectors.addScaled(gaps, -1, known.estimates(calibrated));
            if (IntStream.range(0, gaps.length).allMatch(k -> Math.abs(gaps[k]) <= TOLERANCE * sizes[k])) {
                return calibrated;
            }
            if (!Arrays.stream(gaps).allMatch(Double::isFinite)) {
                break;
            }
            misses = gaps;
            double[] step = known.solver(Vectors.of(u.length, i -> weights[i] * slope(u[i], most[i])))
                    .apply(gaps);
            double[] change = known.times(step);
            Vectors.addScaled(u, stepLength(weights, most, u, change, Vectors.dot(step, gaps)), change);
        }
        throw noSolution(known, misses, sizes);
    }

    /**
     * Shortens a Newton step that would overshoot. The dual objective starts with the slope −descent along the step.
     * This returns the longest of 1, ½, ¼, ... at which that slope has risen no higher than +descent/2.
     */
    private double stepLength(double[] weights, double[] most, double[] u, double[] change, double descent) {
        double length = 1;
        for (int halving = 0; halving < 60; halving++) {
            double t = length;
            if (Vectors.sum(
                            u.length,
                            i -> weights[i]
                                    * change[i]
                                    * (factor(u[i] + t * change[i], most[i]) - factor(u[i], most[i])))
                    <= 1.5 * descent) {
                break;
            }
            length /= 2;
        }
        return length;
    }

    private InputException noSolution(KnownTotals known, double[] misses, double[] sizes) {
        int worst =
                Vectors.order(Vectors.of(misses.length, k -> sizes[k] > 0 ? -Math.abs(misses[k]) / sizes[k] : 0))[0];
        boolean bounded = Double.isFinite(lower);
        String weights = bounded
                ? "factors between " + Text.exact(lower) + " and " + Text.exact(upper)
                : raking ? "positive weights" : "weights";
        if (Double.isFinite(cap)) {
            return new InputException(
                    "The calibration has no solution: no " + weights + " meet all the totals with every weight at most "
                            + Text.rounded(cap) + ". The furthest off is "
                            + Text.quote(known.names().get(worst)) + ". Raise that cap, or merge sparse cells.",
                    "max-weight");
        }
        return new InputException(
                "The calibration has no solution: no " + weights + " meet all the totals at once. The furthest off is "
                        + Text.quote(known.names().get(worst)) + ", with a total of "
                        + Text.rounded(known.totals()[worst]) + ". Check the totals and their units"
                        + (bounded ? ", or widen the bounds." : ", and that no two contradict each other."),
                bounded ? "bounds" : "calibrate");
    }
}
