package org.quadrat.smallarea.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;

/**
 * Finds counts that the covariates alone can fit exactly at a limit, such as a category whose counts are all 0. The
 * likelihood then has no peak, and under a vague prior the posterior means nothing.
 */
final class Separation {
    private static final int STEPS = 60;

    /** The floor on a count's weight. It keeps a diverging count in the fit, where a weight of 0 would drop it. */
    private static final double LEAST_WEIGHT = 1e-12;

    private Separation() {}

    /**
     * Refuses counts that are separated. It fits the regression without random effects by Newton's method, which drives
     * the fitted variance of such a count to 0.
     */
    static void refuse(Responses responses) {
        if (responses.observed.family() == Responses.Family.GAUSSIAN) {
            return;
        }
        double[] eta = Vectors.of(responses.observed.y().length, responses::saturated);
        for (int step = 0; step < STEPS; step++) {
            eta = newtonStep(responses, eta);
        }
        double[] fitted = eta;
        double[] next = newtonStep(responses, fitted);
        double[] y = responses.observed.y();
        // The predictor of a count that is merely rare has settled by now. That of a separated count still moves in
        // each step, by its residual divided by its weight.
        List<String> areas = IntStream.range(0, y.length)
                .filter(k -> responses.countVariance(k, fitted[k]) < LEAST_WEIGHT
                        && Math.abs(y[k] - responses.mean(k, fitted[k])) < 1e-6
                        && Math.abs(next[k] - fitted[k]) > 1e-4)
                .mapToObj(k -> responses.targets.labels().get(responses.observed.area()[k]))
                .toList();
        if (!areas.isEmpty()) {
            throw new InputException(
                    "The covariates single out " + Text.list(areas) + ", where every count is 0 or equals its trials,"
                            + " so the data set no limit to a coefficient. Merge categories, drop a covariate, or give"
                            + " the coefficients a prior.",
                    "coefficient-sd");
        }
    }

    /**
     * Returns the linear predictors after one step of iteratively reweighted least squares. It regresses η − offset +
     * (y − μ)/w on the predictors, with the counts' variances w as weights.
     */
    private static double[] newtonStep(Responses responses, double[] eta) {
        Predictors predictors = responses.observed.predictors();
        double[] y = responses.observed.y();
        double[] root =
                Vectors.of(y.length, k -> Math.sqrt(Math.max(LEAST_WEIGHT, responses.countVariance(k, eta[k]))));
        double[] working = Vectors.of(
                y.length, k -> root[k] * (responses.working(k, eta[k], root[k] * root[k]) - predictors.offset(k)));
        double[] residuals = new LeastSquares(Arrays.stream(predictors.columns())
                        .map(column -> Vectors.of(y.length, k -> root[k] * column[k]))
                        .toArray(double[][]::new))
                .residuals(working);
        return Vectors.of(y.length, k -> predictors.offset(k) + (working[k] - residuals[k]) / root[k]);
    }
}
