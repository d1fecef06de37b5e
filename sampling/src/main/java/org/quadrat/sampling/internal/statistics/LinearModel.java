package org.quadrat.sampling.internal.statistics;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;

/**
 * A weighted linear, logistic or Poisson regression: the β that solves Σ w·x·(y − μ) = 0, where μ is x'β plus any offset, its
 * inverse logit or its exponential. The work is done on an orthonormal basis of the predictors, so that their units do not matter.
 */
public final class LinearModel {
    private static final int MOST_ITERATIONS = 50;

    /** A fit whose log odds keep moving by a whole step is running off to infinity. */
    private static final double SETTLED = 1e-9;

    private final LeastSquares predictors;
    private final double[][] basis;
    private final double[] y;
    private final double[] offset;
    private final Link link;

    /** What turns μ into the linear predictor. */
    public enum Link {
        IDENTITY,
        LOGIT,
        LOG;

        double mean(double linear) {
            return this == IDENTITY ? linear : this == LOG ? Math.exp(linear) : 1 / (1 + Math.exp(-linear));
        }

        double slope(double mean) {
            return this == IDENTITY ? 1 : this == LOG ? mean : mean * (1 - mean);
        }
    }

    /** A solution: its coordinates on the basis, each row's μ, and the information matrix that is ready to be solved. */
    public record Fit(double[] coordinates, double[] means, LeastSquares information) {}

    public LinearModel(double[][] columns, double[] y, double[] offset, Link link) {
        predictors = new LeastSquares(columns);
        basis = predictors.basis();
        this.y = y;
        this.offset = offset;
        this.link = link;
    }

    /** Fits by Newton's method. The result is empty if the weights leave a coefficient undetermined or infinite. */
    public Optional<Fit> fit(double[] weights) {
        double[] coordinates = link == Link.LOG ? nearLogs() : new double[basis.length];
        double[] linear = offset.clone();
        Vectors.addScaled(linear, 1, along(coordinates));
        boolean settled = false;
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            double[] means = Vectors.of(y.length, i -> link.mean(linear[i]));
            LeastSquares information = information(Vectors.of(y.length, i -> weights[i] * link.slope(means[i])));
            if (IntStream.range(0, basis.length).anyMatch(information::isAliased)) {
                return Optional.empty();
            }
            if (settled) {
                return Optional.of(new Fit(coordinates, means, information));
            }
            double[] step = information.coefficients(
                    predictors.project(Vectors.of(y.length, i -> weights[i] * (y[i] - means[i]))));
            double[] change = along(step);
            double largest = Vectors.max(Vectors.of(y.length, i -> weights[i] == 0 ? 0 : Math.abs(change[i])));
            // Long steps in the log odds are shortened, since Newton's method can overshoot from afar.
            double length =
                    link != Link.IDENTITY && largest > 5 ? Math.max(5 / largest, link == Link.LOGIT ? 0.25 : 0) : 1;
            Vectors.addScaled(coordinates, length, step);
            Vectors.addScaled(linear, length, change);
            settled = link == Link.IDENTITY || largest < SETTLED;
        }
        return Optional.empty();
    }

    /** A start for counts of any size: the least-squares fit to their logs, once they are drawn towards their mean. */
    private double[] nearLogs() {
        double mean = Vectors.mean(y);
        return predictors.project(Vectors.of(y.length, i -> Math.log((y[i] + mean) / 2) - offset[i]));
    }

    private LeastSquares information(double[] weights) {
        double[][] products = new double[basis.length][];
        Arrays.setAll(products, j -> predictors.project(Vectors.of(y.length, i -> weights[i] * basis[j][i])));
        return new LeastSquares(products);
    }

    private double[] along(double[] coordinates) {
        double[] values = new double[y.length];
        IntStream.range(0, basis.length).forEach(j -> Vectors.addScaled(values, coordinates[j], basis[j]));
        return values;
    }

    public double[] coefficients(Fit fit) {
        return predictors.fromBasis(fit.coordinates);
    }

    /** Each row's x'A⁻¹Σx·v, where A is the information matrix. */
    public double[] explained(Fit fit, double[] v) {
        return along(fit.information.coefficients(predictors.project(v)));
    }

    /** The derivative of one coefficient with respect to each row's weight: its element of A⁻¹x·(y − μ). */
    public double[] influence(Fit fit, int coefficient) {
        double[] leverage = along(fit.information.coefficients(
                predictors.toBasis(Vectors.of(basis.length, j -> j == coefficient ? 1 : 0))));
        return Vectors.of(y.length, i -> leverage[i] * (y[i] - fit.means[i]));
    }
}
