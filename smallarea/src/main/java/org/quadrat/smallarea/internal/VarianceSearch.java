package org.quadrat.smallarea.internal;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/**
 * The search for the variances and correlations of a mixed model, and the one rule for whether it converged: it must
 * end at a minimum of the deviance, and no variance may have run to the top of its range. A variance of 0 is a boundary
 * fit and no failure.
 */
public final class VarianceSearch {
    public static final double MOST_CORRELATION = 0.999;

    /** A variance is searched up to this many times its typical standard deviation. */
    private static final double MOST_DEVIATIONS = 30;

    /** A ratio of variances is searched from e⁻¹⁴ to e¹⁰ times its typical size. */
    private static final int LEAST_LOG_RATIO = -14;

    private static final int MOST_LOG_RATIO = 10;
    private static final double SMALL_RATIO = 0.02;
    private static final double NEAR_THE_TOP = 0.01;

    /**
     * One coordinate of the search, scaled so that all are of a similar size.
     *
     * @param parameter gives the model's parameter at a value of the coordinate
     * @param zeroBelow the coordinate's value below which the parameter is reported as exactly 0
     * @param isOpen whether the upper end only limits the search, so that a fit which ends there has run away
     */
    public record Axis(DoubleUnaryOperator parameter, double lower, double upper, double zeroBelow, boolean isOpen) {
        /** A variance, searched as a standard deviation relative to that of a typical one. */
        public static Axis variance(double typical) {
            return new Axis(x -> typical * x * x, 0, MOST_DEVIATIONS, 1e-4, true);
        }

        public static Axis correlation() {
            return new Axis(x -> x, -MOST_CORRELATION, MOST_CORRELATION, Double.NEGATIVE_INFINITY, false);
        }

        /** An element of the Cholesky factor of a covariance matrix of standardised responses. */
        public static Axis loading() {
            return new Axis(x -> x, -MOST_DEVIATIONS, MOST_DEVIATIONS, Double.NEGATIVE_INFINITY, true);
        }

        /** A ratio r, searched as log(1 + r/0.02). That is linear near 0, so that a boundary fit is found exactly. */
        private static Axis ratio(double typical, double zeroBelow) {
            return new Axis(
                    x -> typical * SMALL_RATIO * Math.expm1(Math.max(0, x)),
                    0,
                    MOST_LOG_RATIO - Math.log(SMALL_RATIO),
                    zeroBelow,
                    true);
        }
    }

    /** The parameters with the least deviance. */
    public record Found(double[] parameters, double deviance, boolean converged) {}

    private final List<Axis> axes;
    private final ToDoubleFunction<double[]> deviance;

    /** Prepares a search of a deviance, which takes the model's parameters and is infinite where they are impossible. */
    public VarianceSearch(List<Axis> axes, ToDoubleFunction<double[]> deviance) {
        this.axes = axes;
        this.deviance = deviance;
    }

    /** Searches from each start, given in the axes' coordinates, and returns the best end. */
    public Found from(List<double[]> starts, double step, double tolerance) {
        double[] lower = axes.stream().mapToDouble(Axis::lower).toArray();
        double[] upper = axes.stream().mapToDouble(Axis::upper).toArray();
        Minimiser.Minimum best = starts.stream()
                .map(start -> Minimiser.minimise(this::at, start, lower, upper, step, tolerance))
                .min(Comparator.comparingDouble(Minimiser.Minimum::value))
                .orElseThrow();
        double[] end = best.point();
        return new Found(
                parameters(Vectors.of(end.length, k -> end[k] < axes.get(k).zeroBelow ? 0 : end[k])),
                best.value(),
                best.converged()
                        && IntStream.range(0, end.length)
                                .noneMatch(k -> axes.get(k).isOpen && end[k] >= upper[k] - NEAR_THE_TOP));
    }

    private double[] parameters(double[] point) {
        return Vectors.of(point.length, k -> axes.get(k).parameter.applyAsDouble(point[k]));
    }

    private double at(double[] point) {
        return deviance.applyAsDouble(parameters(point));
    }

    /**
     * Searches for the ratios of the effects' variances to the errors'. A single ratio is searched on the log scale, from
     * the best point of a grid over its whole range.
     *
     * @param near ratios from which several are searched roughly, to 1 part in 1,000, as suits a bootstrap replicate
     */
    public static Found ratios(
            int count, double typical, ToDoubleFunction<double[]> deviance, Optional<double[]> near) {
        if (count > 1) {
            double tolerance = near.isPresent() ? 1e-3 : 1e-6;
            Axis axis = Axis.ratio(typical, tolerance);
            double[] start = Vectors.of(
                    count,
                    k -> near.map(ratios -> Math.min(axis.upper, Math.log1p(ratios[k] / typical / SMALL_RATIO)))
                            .orElse(2.0));
            return new VarianceSearch(Collections.nCopies(count, axis), deviance)
                    .from(List.<double[]>of(start), 0.4, tolerance);
        }
        VarianceSearch search = new VarianceSearch(
                List.of(new Axis(
                        x -> typical * Math.exp(x), LEAST_LOG_RATIO, MOST_LOG_RATIO, Double.NEGATIVE_INFINITY, true)),
                deviance);
        double[] grid = Vectors.of((MOST_LOG_RATIO - LEAST_LOG_RATIO) / 2 + 1, k -> LEAST_LOG_RATIO + 2.0 * k);
        double start = grid[Vectors.order(Vectors.of(grid.length, k -> search.at(new double[] {grid[k]})))[0]];
        Found best = search.from(List.<double[]>of(new double[] {start}), 0.7, 1e-7);
        return deviance.applyAsDouble(new double[1]) <= best.deviance + 1e-9
                ? new Found(new double[1], best.deviance, best.converged)
                : best;
    }

    /** Reports the replicates of a bootstrap whose search did not converge, if there are any. */
    public static List<Notice> unconverged(long replicates) {
        return replicates == 0
                ? List.of()
                : List.of(Notice.warning(
                        "The fit did not converge in " + Text.count(replicates, "bootstrap replicate") + "."));
    }
}
