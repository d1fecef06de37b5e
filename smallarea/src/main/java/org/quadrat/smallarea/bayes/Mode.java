package org.quadrat.smallarea.bayes;

import java.util.List;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Vectors;

/**
 * The point around which the chains start.
 *
 * @param theta the hyperparameters at roughly their posterior mode
 * @param evidence the Gaussian approximation to the likelihood, taken at the latent vector's mode given those
 *     hyperparameters
 */
record Mode(double[] theta, Latent.Evidence evidence) {
    private static final int ROUNDS = 3;
    private static final int NEWTON_STEPS = 6;

    static Mode of(Latent latent, VariancePrior prior) {
        Responses responses = latent.responses;
        boolean gaussian = responses.observed.family() == Responses.Family.GAUSSIAN;
        List<String> names = latent.hyperparameterNames();
        double[] start = Vectors.of(
                names.size(), k -> names.get(k).endsWith("variance") ? Math.log(latent.residualVariance / 3) : 0);
        double[] theta = start;
        Latent.Evidence evidence = gaussian
                ? latent.evidence(
                        responses.observed.y(),
                        new ResidualVariances(responses, prior, latent.residualVariance / 2).precisions())
                : expanded(latent, Vectors.of(responses.observed.y().length, responses::saturated));
        for (int round = 0; round < (gaussian ? 1 : ROUNDS); round++) {
            Latent.Evidence fixed = evidence;
            theta = Minimiser.minimise(
                            point -> latent.given(point, fixed)
                                    .map(each -> -each.logDensity)
                                    .orElse(Double.POSITIVE_INFINITY),
                            theta,
                            Vectors.of(start.length, k -> start[k] - 8),
                            Vectors.of(start.length, k -> start[k] + 8),
                            1,
                            0.05)
                    .point();
            for (int step = 0; step < NEWTON_STEPS && !gaussian; step++) {
                evidence = expanded(
                        latent,
                        latent.observationPredictors(
                                conditional(latent, theta, evidence).at(new double[latent.size])));
            }
        }
        conditional(latent, theta, evidence);
        return new Mode(theta, evidence);
    }

    private static Conditional conditional(Latent latent, double[] theta, Latent.Evidence evidence) {
        return latent.given(theta, evidence)
                .orElseThrow(() -> new InputException(
                        "The posterior has no mode that can be found. Check for a category in which every count is 0, and for covariates that nearly repeat each other.",
                        "formula"));
    }

    /** Returns the Gaussian observations whose log likelihood matches that of the counts to second order around η. */
    private static Latent.Evidence expanded(Latent latent, double[] eta) {
        Responses responses = latent.responses;
        double[] precisions = Vectors.of(eta.length, k -> Math.max(1e-9, responses.countVariance(k, eta[k])));
        return latent.evidence(Vectors.of(eta.length, k -> responses.working(k, eta[k], precisions[k])), precisions);
    }
}
