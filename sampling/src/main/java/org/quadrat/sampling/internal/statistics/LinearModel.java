package org.quadrat.sampling.internal.statistics;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;

/**
 * A weighted linear or logistic regression: the β that solves Σ w·x·(y − μ) = 0, where μ is x'β plus any offset, or its
 * inverse logit. The work is done on an orthonormal basis of the predictors, so that their units do not matter.
 */
public final class LinearModel {
    private static final int MOST_ITERATIONS = 50;

    /** A fit whose log odds keep moving by a whole step is running off to infinity. */
    private static final double SETTLED = 1e-9;

    private final LeastSquares predictors;
    private final double[][] basis;
    private final double[] y;
    private final double[] offset;
    private final boolean logistic;

    /** A solution: its coordinates on the basis, each row's μ, and the information matrix that is ready to be solved. */
    public record Fit(double[] coordinates, double[] means, LeastSquares information) {}

    public LinearModel(double[][] columns, double[] y, double[] offset, boolean logistic) {
        predictors = new LeastSquares(columns);
        basis = predictors.basis();
        this.y = y;
        this.offset = offset;
        this.logistic = logistic;
    }

    /** Fits by Newton's method. The result is empty if the weights leave a coefficient undetermined or infinite. */
    public Optional<Fit> fit(double[] weights) {
        double[] coordinates = new double[basis.length];
        double[] linear = offset.clone();
        boolean settled = false;
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            double[] means = Vectors.of(y.length, i -> logistic ? 1 / (1 + Math.exp(-linear[i])) : linear[i]);
            LeastSquares information =
                    information(Vectors.of(y.length, i -> weights[i] * (logistic ? means[i] * (1 - means[i]) : 1)));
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
            double length = logistic && largest > 5 ? Math.max(5 / largest, 0.25) : 1;
            Vectors.addScaled(coordinates, length, step);
            Vectors.addScaled(linear, length, change);
            settled = !logistic || largest < SETTLED;
        }
        return Optional.empty();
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
