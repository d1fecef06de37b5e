package org.quadrat.design.planning;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;

/**
 * What cross-validation says is wrong with a map's error variances, and the correction for it.
 *
 * <p>A model can be right on average and still wrong at the ends: cheap houses may vary more, on the log scale, than
 * dear ones. The log of the ratio of actual to stated variance is therefore fitted as a quadratic in the prediction's
 * rank. Each coefficient is shrunk by max(0, 1 − 2/t²), so that noise corrects nothing. The overall level is then
 * matched exactly, weighting units by their standard deviation, as Neyman allocation does.
 *
 * <p>Ranks are blurred over a quarter of a standard error, and the fit is a ridge regression. Otherwise a flat map
 * would mislead it: there, leave-one-out predictions differ only through the value left out, and so rank the errors.
 */
public final class ErrorCorrection {
    private static final int TERMS = 3;
    private static final int OBSERVATIONS_A_TERM = 50;
    private static final int LEAST_OBSERVATIONS = 20;
    private static final int ITERATIONS = 40;
    private static final int LANDMARKS = 100;
    private static final double BLUR = 0.25;
    private static final double RIDGE = 2;
    private static final double DOUBTFUL = 0.1;

    /** Where n observations show no error, typical ones may still occur at a rate of about this over n. */
    private static final double UNSEEN_ERRORS = 4;

    /** Evenly spaced quantiles of the cross-validated predictions, against which a prediction is ranked. */
    private final double[] landmarks;

    /** For each landmark, one over the width across which its contribution to a rank is blurred. */
    private final double[] sharpness;
    /** The log of the variance factor, as coefficients of Legendre polynomials in the rank. */
    private final double[] logFactor;

    private final double varianceFactor;
    private final double addedVariance;
    private final double uncertainty;
    private final List<Notice> notices = new ArrayList<>();

    private ErrorCorrection(CrossValidation validation, double[] surveyWeights, Groups clusters, boolean flexible) {
        double[] predictions = validation.predictions().means();
        double[] squares = Arrays.stream(validation.standardisedErrors())
                .map(Vectors::square)
                .toArray();
        double[] sd = Arrays.stream(validation.predictions().variances())
                .map(Math::sqrt)
                .toArray();
        int n = squares.length;
        int[] marked = Vectors.select(
                Vectors.order(predictions),
                IntStream.range(0, LANDMARKS)
                        .map(k -> (int) ((k + 0.5) * n / LANDMARKS))
                        .toArray());
        landmarks = Vectors.select(predictions, marked);
        sharpness = Vectors.of(LANDMARKS, k -> 1 / Math.max(BLUR * sd[marked[k]], 1e-150));
        int terms = flexible ? 1 : Math.max(1, Math.min(TERMS, n / OBSERVATIONS_A_TERM));
        logFactor = fitLogVariance(Arrays.stream(predictions).map(this::rank).toArray(), terms, squares);
        double[] fitted = Vectors.of(n, i -> varianceFactorAt(predictions[i]));
        double[] weights = Vectors.of(n, i -> surveyWeights[i] * sd[i] * Math.sqrt(fitted[i]));
        double level = Vectors.sum(n, i -> weights[i] * squares[i] / fitted[i]) / Vectors.sum(weights);
        if (n >= LEAST_OBSERVATIONS && level > 0 && Double.isFinite(level)) {
            logFactor[0] += Math.log(level);
            varianceFactor = Vectors.sum(n, i -> level * fitted[i] * sd[i] * sd[i]) / Vectors.dot(sd, sd);
            // A standard error is a root, and so is half as uncertain as the variance.
            uncertainty = Math.sqrt(Vectors.sum(
                            clusters.count(),
                            c -> Vectors.square(Arrays.stream(clusters.members(c))
                                    .mapToDouble(i -> weights[i] * (squares[i] / fitted[i] / level - 1))
                                    .sum())))
                    / Vectors.sum(weights)
                    / 2;
        } else {
            Arrays.fill(logFactor, 0);
            varianceFactor = 1;
            uncertainty = Math.sqrt(0.5 / n);
            notices.add(Notice.warning("Cross-validation of " + Text.count(n, "observation")
                    + " cannot check the model's variances, so the expected standard error rests on the model alone."));
        }
        addedVariance = flexible ? UNSEEN_ERRORS / n * varianceFactor * Vectors.dot(sd, sd) / n : 0;
        if (uncertainty > DOUBTFUL) {
            notices.add(Notice.warning(
                    "The prior observations are few or have extreme values, so the expected standard error is itself uncertain by about "
                            + Text.percent(uncertainty) + "."));
        }
    }

    /**
     * Estimates the correction. With fewer than 20 observations it changes nothing, and a notice says so.
     *
     * @param validation a cross-validation on the same scale as the map that will be corrected
     */
    public static ErrorCorrection from(CrossValidation validation) {
        int n = validation.rows().length;
        return from(validation, Vectors.of(n, i -> 1), Groups.numbered(Vectors.indices(n)), false);
    }

    /**
     * The same for observations from a survey.
     *
     * @param weights the survey weight of each cross-validated observation, by which the overall level is matched
     * @param clusters the cluster of each, which the uncertainty allows for
     * @param flexible whether the map has learnt its variances from these same errors, as a forest does. Only their level is
     *     then corrected, and a little is added to each, so that a small round cannot make any part of the frame seem certain
     */
    @Internal
    public static ErrorCorrection from(
            CrossValidation validation, double[] weights, Groups clusters, boolean flexible) {
        Require.sameSize(validation.rows().length, weights.length, "weights");
        Require.sameSize(weights.length, clusters.rowCount(), "cluster labels");
        return new ErrorCorrection(
                validation, Require.all(weights, w -> w > 0, "The weight", "above 0"), clusters, flexible);
    }

    /**
     * Returns a prediction's blurred rank: −1 if it is clearly below all cross-validated predictions, and 1 if clearly
     * above.
     */
    private double rank(double prediction) {
        double sum = 0;
        for (int k = 0; k < LANDMARKS; k++) {
            double lead = (prediction - landmarks[k]) * sharpness[k];
            sum += lead > 1 ? 1 : lead < -1 ? -1 : lead;
        }
        return sum / LANDMARKS;
    }

    /** These polynomials are uncorrelated over ranks, so each coefficient can be judged by itself. */
    private static double legendre(int degree, double u) {
        return degree == 0 ? 1 : degree == 1 ? u : (3 * u * u - 1) / 2;
    }

    /**
     * Fits the log of the expected squared standardised error as a polynomial in the rank, and returns its shrunken
     * coefficients. This is a gamma regression with a log link, solved by Fisher scoring with damped steps. The ridge
     * penalty enters as one extra row of data for each coefficient but the constant.
     */
    private static double[] fitLogVariance(double[] ranks, int terms, double[] squares) {
        int n = ranks.length;
        double mean = Vectors.mean(squares);
        if (!(mean > 0)) {
            return new double[terms];
        }
        LeastSquares fit = new LeastSquares(IntStream.range(0, terms)
                .mapToObj(k -> Vectors.of(
                        n + terms, i -> i < n ? legendre(k, ranks[i]) : i - n == k && k > 0 ? Math.sqrt(RIDGE) : 0))
                .toArray(double[][]::new));
        double[] linear = new double[n + terms];
        IntToDoubleFunction score = i -> i < n ? squares[i] / mean * Math.exp(-linear[i]) - 1 : -linear[i];
        for (int iteration = 0; iteration < ITERATIONS; iteration++) {
            double[] step = fit.project(Vectors.of(n + terms, score));
            double damping = Math.min(1, 0.3 * Math.sqrt(n / Vectors.dot(step, step)));
            for (int k = 0; k < terms; k++) {
                Vectors.addScaled(linear, damping * step[k], fit.basis()[k]);
            }
        }
        double[] coefficients = fit.coefficients(linear);
        // The sum of the squared influences of the observations is the sandwich estimate of a coefficient's variance.
        List<double[]> influences = IntStream.range(0, n)
                .mapToObj(i -> fit.fromBasis(Vectors.of(terms, k -> fit.basis()[k][i] * score.applyAsDouble(i))))
                .toList();
        return Vectors.of(terms, k -> {
            double noise =
                    influences.stream().mapToDouble(each -> each[k] * each[k]).sum();
            return Vectors.square(coefficients[k]) > 2 * noise ? coefficients[k] - 2 * noise / coefficients[k] : 0;
        });
    }

    /** Returns the map with each error variance multiplied by {@link #varianceFactorAt} its prediction. */
    public Predictions apply(Predictions map) {
        double[] means = map.means();
        double[] variances = map.variances();
        return map.withVariances(
                Vectors.of(means.length, i -> variances[i] * varianceFactorAt(means[i]) + addedVariance));
    }

    /**
     * Returns the sum of the corrected variances over that of the model's, among the cross-validated observations.
     * Above 1, the model was too confident.
     */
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

    /**
     * Returns how uncertain a standard error is that is promised from the corrected map, as its own relative standard
     * error: 0.1 means about 10%.
     */
    public double uncertainty() {
        return uncertainty;
    }

    public List<Notice> notices() {
        return List.copyOf(notices);
    }
}
