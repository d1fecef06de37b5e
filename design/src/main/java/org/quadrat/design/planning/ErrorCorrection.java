package org.quadrat.design.planning;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;

/**
 * What cross-validation says is wrong with a map's error variances, and the correction for it.
 *
 * <p>A model can be right on average and still wrong at the ends: cheap houses may vary more, on the log scale, than
 * dear ones. The log of the ratio of actual to stated variance is therefore fitted as a quadratic in the prediction's
 * rank. Each coefficient is shrunk by max(0, 1 − 2/t²), so that noise corrects nothing. The overall level is then
 * matched exactly, weighting units by their standard deviation, as Neyman allocation does.
 */
public final class ErrorCorrection {
    private static final int TERMS = 3;
    private static final int OBSERVATIONS_A_TERM = 50;
    private static final int LEAST_OBSERVATIONS = 20;
    private static final int ITERATIONS = 40;
    private static final double DOUBTFUL = 0.1;

    private final double[] sortedPredictions;

    private final double[] logFactor;
    private final double varianceFactor;
    private final double uncertainty;
    private final List<Notice> notices = new ArrayList<>();

    private ErrorCorrection(CrossValidation validation) {
        double[] predictions = validation.predictions().means();
        double[] errors = validation.standardisedErrors();
        double[] sd = Arrays.stream(validation.predictions().variances())
                .map(Math::sqrt)
                .toArray();
        int n = errors.length;
        sortedPredictions = Arrays.stream(predictions).sorted().toArray();
        int terms = Math.max(1, Math.min(TERMS, n / OBSERVATIONS_A_TERM));
        double[][] basis = IntStream.range(0, terms)
                .mapToObj(k -> Vectors.of(n, i -> legendre(k, rank(predictions[i]))))
                .toArray(double[][]::new);
        double[] squares = Vectors.of(n, i -> errors[i] * errors[i]);
        logFactor = fitLogVariance(basis, squares);
        double[] fitted = Vectors.of(n, i -> varianceFactorAt(predictions[i]));
        double[] weights = Vectors.of(n, i -> sd[i] * Math.sqrt(fitted[i]));
        double level = Vectors.sum(n, i -> weights[i] * squares[i] / fitted[i]) / Vectors.sum(weights);
        boolean usable = n >= LEAST_OBSERVATIONS && level > 0 && Double.isFinite(level);
        if (usable) {
            logFactor[0] += Math.log(level);
            varianceFactor = Vectors.sum(n, i -> level * fitted[i] * sd[i] * sd[i]) / Vectors.dot(sd, sd);
            // A standard error is a root, and so is half as uncertain as the variance.
            uncertainty =
                    Math.sqrt(Vectors.sum(n, i -> Vectors.square(weights[i] * (squares[i] / fitted[i] / level - 1))))
                            / Vectors.sum(weights)
                            / 2;
        } else {

            Arrays.fill(logFactor, 0);
            varianceFactor = 1;
            uncertainty = Math.sqrt(0.5 / n);
            notices.add(Notice.warning("Cross-validation of " + Text.count(n, "observation")
                    + " cannot check the model's variances, so the expected standard error rests on the model alone."));
        }
        if (uncertainty > DOUBTFUL) {
            notices.add(Notice.warning(
                    "The prior observations are few or have extreme values, so the expected standard error is itself uncertain by about "
                            + Text.percent(uncertainty) + ". Allow a margin."));
        }
    }

    /** Give it the cross-validation on the scale of the map that it will correct. */
    public static ErrorCorrection from(CrossValidation validation) {
        return new ErrorCorrection(validation);
    }

    /** From −1 for the lowest cross-validated prediction to 1 for the highest. Ties share their middle rank. */
    private double rank(double prediction) {
        return (double) (Vectors.countBelow(sortedPredictions, prediction)
                                + Vectors.countBelow(sortedPredictions, Math.nextUp(prediction)))
                        / sortedPredictions.length
                - 1;
    }

    /** These polynomials are uncorrelated over ranks, so each coefficient can be judged by itself. */
    private static double legendre(int degree, double u) {
        return switch (degree) {
            case 0 -> 1;
            case 1 -> u;
            default -> (3 * u * u - 1) / 2;
        };
    }

    /** Least squares, with each coefficient shrunk by its own sandwich standard error. */
    private static double[] shrunk(double[][] basis, double[] response) {
        LeastSquares fit = new LeastSquares(basis);
        double[] coefficients = fit.coefficients(response);
        double[] residuals = fit.residuals(response);
        return Vectors.of(basis.length, k -> {
            double noise = Vectors.sum(residuals.length, i -> Vectors.square(basis[k][i] * residuals[i]))
                    / Vectors.square(Vectors.dot(basis[k], basis[k]));
            return Vectors.square(coefficients[k]) > 2 * noise ? coefficients[k] - 2 * noise / coefficients[k] : 0;
        });
    }

    /** A gamma regression with a log link, by damped scoring. */
    private static double[] fitLogVariance(double[][] basis, double[] squares) {
        double mean = Vectors.mean(squares);
        if (!(mean > 0)) {
            return new double[basis.length];
        }
        LeastSquares fit = new LeastSquares(basis);
        double[] linear = new double[squares.length];
        for (int iteration = 0; iteration < ITERATIONS; iteration++) {
            double[] score = Vectors.of(linear.length, i -> squares[i] / mean * Math.exp(-linear[i]) - 1);
            double[] step = fit.project(score);
            double damping = Math.min(1, 0.3 * Math.sqrt(linear.length / Vectors.dot(step, step)));
            for (int k = 0; k < step.length; k++) {
                Vectors.addScaled(linear, damping * step[k], fit.basis()[k]);
            }
        }
        return shrunk(basis, Vectors.of(linear.length, i -> linear[i] + squares[i] / mean * Math.exp(-linear[i]) - 1));
    }

    public Predictions apply(Predictions map) {
        double[] means = map.means();
        double[] variances = map.variances();
        return map.withVariances(Vectors.of(means.length, i -> variances[i] * varianceFactorAt(means[i])));
    }

    /** By how much the model's variances are multiplied, on the whole. */
    public double varianceFactor() {
        return varianceFactor;
    }

    /** By how much the model's variance is multiplied at a given prediction. */
    public double varianceFactorAt(double prediction) {
        double u = rank(prediction);
        double sum = 0;
        for (int k = 0; k < logFactor.length; k++) {
            sum += logFactor[k] * legendre(k, u);
        }
        return Math.exp(sum);
    }

    /** The relative standard error of a standard error that is promised from the corrected map. */
    public double uncertainty() {
        return uncertainty;
    }

    public List<Notice> notices() {
        return List.copyOf(notices);
    }
}
