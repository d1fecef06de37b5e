package org.quadrat.smallarea.arealevel;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.ModelFit;

/**
 * The Fay–Herriot model, in which an area's direct estimate is y = x'β + u + e. The area effects u are independent with
 * the variance A, and the sampling errors e have known variances ψ.
 *
 * <p>The estimate is γy + (1 − γ)x'β, with γ = A/(A + ψ); an area without a sample gets x'β. The analytic MSE is g1 +
 * g2 + 2·g3, less (1 − γ)² times the bias of the estimator of A. It can be too small when A is estimated as 0, and the
 * result then carries a warning. The time is linear in the number of areas. For correlated effects or errors, use
 * {@link MixedModel}.
 *
 * <p>Covariates that the {@link AreaData data} mark as estimates from the same survey are modelled jointly with the
 * response, if the estimator is the EBLUP and the fit REML or ML. The coefficients are then those of the true covariates,
 * and an area without a sample is predicted from the exact covariates alone.
 *
 * <p>See Fay and Herriot (1979), "Estimates of income for small places", Journal of the American Statistical
 * Association 74.
 */
public final class FayHerriot extends AreaModel {
    public static final Fit DEFAULT_FIT = Fit.REML;
    public static final Estimator DEFAULT_ESTIMATOR = Estimator.EBLUP;

    /** How the area variance A is estimated, from m sampled areas with p coefficients and the residuals r. */
    public enum Fit {
        /** Maximises the restricted likelihood. */
        REML,
        /** Maximises the likelihood, which tends to underestimate A. */
        ML,
        /** Solves Σ r²/(A + ψ) = m − p, with the residuals of weighted least squares. */
        FAY_HERRIOT,
        /**
         * Uses the moment estimator [Σ r² − Σ ψ(1 − h)]/(m − p), with the residuals and leverages h of ordinary least
         * squares.
         */
        PRASAD_RAO
    }

    /** How much weight the direct estimate gets, against the regression's. */
    public enum Estimator {
        /** Gives each area its own weight γ, which minimises the MSE under the model. */
        EBLUP,
        /** Gives the direct estimate no weight, so that the estimate is the regression's alone. */
        SYNTHETIC,
        /** Gives all areas the weight 1 − Σψ/Σr², or 0 if that is negative. */
        COMPOSITE,
        /** Gives all areas the weight 1 − (m − p − 2)/Σ(r²/ψ), or 0 if that is negative. */
        JAMES_STEIN
    }

    private static final int SCAN = 30;
    private static final int MOST_HALVINGS = 100;

    private final Fit fit;
    private final Estimator estimator;

    private FayHerriot(Fit fit, Estimator estimator) {
        this.fit = fit;
        this.estimator = estimator;
    }

    /** Returns the EBLUP, with the area variance estimated by the given method. */
    public static FayHerriot by(Fit fit) {
        return new FayHerriot(fit, Estimator.EBLUP);
    }

    /** Replaces the EBLUP by another weighting of the direct and the synthetic estimate. */
    public FayHerriot with(Estimator other) {
        return new FayHerriot(fit, other);
    }

    @Override
    boolean isBest() {
        return estimator == Estimator.EBLUP;
    }

    @Override
    protected AreaPrediction predict(AreaData data) {
        return data.surveyCovariates
                .filter(covariates -> estimator == Estimator.EBLUP && (fit == Fit.REML || fit == Fit.ML))
                .flatMap(covariates -> JointPredictor.predict(data, covariates, fit == Fit.REML))
                .orElseGet(() -> withExactCovariates(data));
    }

    private AreaPrediction withExactCovariates(AreaData data) {
        double[][] x = data.predictors.select(data.sampled).columns();
        int m = data.y.length;
        DoubleFunction<WeightedFit> fitAt = a -> new WeightedFit(x, data.y, Vectors.of(m, k -> 1 / (a + data.psi[k])));
        double a = areaVariance(data, new WeightedFit(x, data.y, Vectors.of(m, k -> 1)), fitAt);
        WeightedFit gls = fitAt.apply(a);
        double[] w = gls.weights;
        double squares = Vectors.dot(w, w);
        double varianceOfA = switch (fit) {
            case REML, ML -> 2 / squares;
            case FAY_HERRIOT -> 2 * m / Vectors.square(Vectors.sum(w));
            case PRASAD_RAO -> 2 * Vectors.sum(m, k -> 1 / (w[k] * w[k])) / m / m;
        };
        double biasOfA = switch (fit) {
            case REML, PRASAD_RAO -> 0;
            case ML -> -Vectors.sum(m, k -> w[k] * gls.leverage(k)) / squares;
            case FAY_HERRIOT -> 2 * (m * squares - Vectors.square(Vectors.sum(w))) / Math.pow(Vectors.sum(w), 3);
        };
        double common = commonWeight(data, gls);
        int[] places = data.placeInSample();
        double[] synthetic = Vectors.of(data.size(), row -> Vectors.dot(data.predictors.row(row), gls.coefficients));
        double[] mean = synthetic.clone();
        // Of the MSE's terms, g1 is the error with known parameters, g2 comes from estimating β, and g3 from estimating
        // A.
        double[] g1 = new double[data.size()];
        double[] mse = new double[data.size()];
        for (int row = 0; row < data.size(); row++) {
            int k = places[row];
            double psi = k < 0 ? 0 : data.psi[k];
            double gamma = k < 0 ? 0 : estimator == Estimator.EBLUP ? a * w[k] : common;
            double rest = Vectors.square(1 - gamma);
            mean[row] += k < 0 ? 0 : gamma * gls.residuals[k];
            g1[row] = gamma * gamma * psi + rest * a;
            double g3 = k < 0 || estimator != Estimator.EBLUP ? 0 : psi * psi * Math.pow(w[k], 3) * varianceOfA;
            // Under the EBLUP's weight, the prediction error is uncorrelated with the coefficients' error. Under any
            // other weight it is not, which the second square accounts for.
            double best = k < 0 ? 0 : a * w[k];
            double g2 =
                    (Vectors.square(1 - best) - Vectors.square(gamma - best)) * gls.variance(data.predictors.row(row));
            // The correction for the bias of A is capped, so that it cannot make the leading term negative.
            mse[row] = Math.max(0, g1[row] + g3 - rest * biasOfA) + g2 + g3;
        }
        List<Notice> notices = estimator == Estimator.EBLUP
                ? List.of()
                : List.of(Notice.approximation(
                        "The analytic MSE takes the estimator's weight as known. The bootstrap does not."));
        ModelFit summary = ModelFit.of(
                data.predictors.names(),
                gls.coefficients,
                gls.standardErrors(),
                Map.of("area_variance", a),
                Vectors.select(synthetic, data.sampled),
                Vectors.of(m, k -> gls.residuals[k] * Math.sqrt(w[k])),
                true,
                notices);
        return new AreaPrediction(mean, g1, mse, summary, AreaPrediction.independent(synthetic, a));
    }

    private double commonWeight(AreaData data, WeightedFit gls) {
        int m = data.y.length;
        double shrinkage = switch (estimator) {
            case EBLUP, SYNTHETIC -> 1;
            case COMPOSITE -> Vectors.sum(data.psi) / Vectors.dot(gls.residuals, gls.residuals);
            case JAMES_STEIN ->
                Math.max(0, m - gls.coefficients.length - 2)
                        / Vectors.sum(m, k -> Vectors.square(gls.residuals[k]) / data.psi[k]);
        };
        return shrinkage < 1 ? 1 - shrinkage : 0;
    }

    private double areaVariance(AreaData data, WeightedFit ordinary, DoubleFunction<WeightedFit> fitAt) {
        int m = data.y.length;
        int degrees = m - ordinary.coefficients.length;
        if (fit == Fit.PRASAD_RAO) {
            return Math.max(
                    0,
                    (ordinary.weightedSquares() - Vectors.sum(m, k -> data.psi[k] * (1 - ordinary.leverage(k))))
                            / degrees);
        }
        double most = 10 * (ordinary.weightedSquares() / degrees + Vectors.max(data.psi));
        if (fit == Fit.FAY_HERRIOT) {
            return root(a -> fitAt.apply(a).weightedSquares() - degrees, 0, most);
        }
        // The likelihood can have several peaks. A scan on the log scale finds the highest, and bisection of the score
        // then refines it.
        double least = Math.min(most, Vectors.min(data.psi)) * 1e-4;
        double[] scan = Vectors.of(SCAN + 2, k -> k == 0 ? 0 : least * Math.pow(most / least, (k - 1.0) / SCAN));
        int best =
                Vectors.order(Vectors.of(scan.length, k -> fitAt.apply(scan[k]).deviance(fit == Fit.REML)))[0];
        return root(
                a -> {
                    WeightedFit at = fitAt.apply(a);
                    return Vectors.sum(
                            m,
                            k -> Vectors.square(at.weights[k] * at.residuals[k])
                                    - at.weights[k] * (fit == Fit.REML ? 1 - at.leverage(k) : 1));
                },
                scan[Math.max(0, best - 1)],
                scan[Math.min(scan.length - 1, best + 1)]);
    }

    /**
     * Finds by bisection where a decreasing function crosses 0. If it is not positive at the lower end, that end is
     * returned.
     */
    private static double root(DoubleUnaryOperator function, double from, double to) {
        double low = from;
        double high = function.applyAsDouble(from) > 0 ? to : from;
        for (int halving = 0; halving < MOST_HALVINGS && high - low > 1e-13 * high; halving++) {
            double middle = (low + high) / 2;
            if (function.applyAsDouble(middle) > 0) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
    }
}
