package org.quadrat.smallarea.bayes;

import java.util.List;

/** What is kept of one chain: a fixed number of evenly spaced draws, and running sums for the information criteria. */
final class Trace {
    private final Latent latent;
    private final Chain chain;
    private final int kept;

    /** By quantity (coefficients, variances, then areas) and then by draw. */
    final double[][] draws;

    /** By observation: sums of its likelihood, log likelihood, squared log likelihood, predictor and log variance. */
    final double[][] sums;

    int summed;
    private int interval;

    Trace(Latent latent, Chain chain, int parameters, int kept) {
        this.latent = latent;
        this.chain = chain;
        this.kept = kept;
        draws = new double[parameters + latent.responses.areaCount()][kept];
        sums = new double[5][latent.responses.observed.y().length];
    }

    int iterations() {
        return kept * interval;
    }

    /** Fills the trace or, if it is full, doubles the run and keeps every other draw. */
    void extend(double[] logConstants) {
        int first = interval == 0 ? 0 : kept / 2;
        for (double[] quantity : draws) {
            for (int k = 0; k < first; k++) {
                quantity[k] = quantity[2 * k + 1];
            }
        }
        interval = Math.max(1, 2 * interval);
        for (int k = first; k < kept; k++) {
            for (int step = 0; step < interval; step++) {
                chain.step();
            }
            keep(k, logConstants);
        }
    }

    private void keep(int draw, double[] logConstants) {
        int at = 0;
        for (double[] values : List.of(
                latent.coefficients(chain.x),
                latent.hyperparameters(chain.theta),
                chain.residuals.areUnknown() ? new double[] {chain.residuals.typical()} : new double[0])) {
            for (double value : values) {
                draws[at++][draw] = value;
            }
        }
        for (int area = 0; at < draws.length; area++) {
            draws[at++][draw] =
                    latent.responses.targets.estimate().applyAsDouble(area, latent.areaPredictor(area, chain.x));
        }
        double[] eta = latent.observationPredictors(chain.x);
        for (int k = 0; k < eta.length; k++) {
            double variance = chain.residuals.of(k);
            double logLikelihood = latent.responses.logLikelihood(k, eta[k], variance) + logConstants[k];
            sums[0][k] += Math.exp(logLikelihood);
            sums[1][k] += logLikelihood;
            sums[2][k] += logLikelihood * logLikelihood;
            sums[3][k] += eta[k];
            sums[4][k] += Math.log(variance);
        }
        summed++;
    }
}
