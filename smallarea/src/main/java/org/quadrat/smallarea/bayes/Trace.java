package org.quadrat.smallarea.bayes;

import java.util.List;
import org.quadrat.core.internal.Vectors;

/**
 * The record of one chain. It holds a fixed number of evenly spaced draws, so that memory does not grow with the length
 * of the run, and running sums for the information criteria.
 */
final class Trace {
    // These are the rows of the running sums.
    static final int LIKELIHOOD = 0;
    static final int LOG_LIKELIHOOD = 1;
    static final int SQUARED_LOG_LIKELIHOOD = 2;
    static final int PREDICTOR = 3;
    static final int LOG_VARIANCE = 4;

    /** The squared distance of the predictor from the one that fits its observation alone. */
    static final int SQUARED_DISTANCE = 5;

    static final int SUMS = 6;

    private final Latent latent;
    private final Chain chain;
    private final int kept;

    /**
     * The draws, indexed by quantity and then by draw. The coefficients come first, then the variances, then the areas.
     */
    final double[][] draws;

    /** Sums over the recorded draws, indexed by the constants above and then by observation. */
    final double[][] sums;

    int summed;
    private int interval;

    Trace(Latent latent, Chain chain, int parameters, int kept) {
        this.latent = latent;
        this.chain = chain;
        this.kept = kept;
        draws = new double[parameters + latent.responses.areaCount()][kept];
        sums = new double[SUMS][latent.responses.observed.y().length];
    }

    int iterations() {
        return kept * interval;
    }

    /**
     * Runs the chain until the trace is full. If it is full already, the run is doubled in length and every other draw
     * is dropped.
     */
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
        double[] eta = latent.observationPredictors(chain.x);
        for (int area = 0; at < draws.length; area++) {
            draws[at++][draw] =
                    latent.responses.targets.estimate().applyAsDouble(area, latent.areaPredictor(area, chain.x))
                            + departure(area, eta);
        }
        for (int k = 0; k < eta.length; k++) {
            double variance = chain.residuals.of(k);
            double logLikelihood = latent.responses.logLikelihood(k, eta[k], variance) + logConstants[k];
            sums[LIKELIHOOD][k] += Math.exp(logLikelihood);
            sums[LOG_LIKELIHOOD][k] += logLikelihood;
            sums[SQUARED_LOG_LIKELIHOOD][k] += logLikelihood * logLikelihood;
            sums[PREDICTOR][k] += eta[k];
            sums[SQUARED_DISTANCE][k] += Vectors.square(eta[k] - latent.responses.saturated(k));
            sums[LOG_VARIANCE][k] += Math.log(variance);
        }
        summed++;
    }

    private double departure(int area, double[] eta) {
        return latent.responses
                .finiteAreas
                .map(finite -> finite.departure(
                        area,
                        k -> latent.responses.observed.y()[k] - eta[k] + latent.clusterEffect(k, chain.x),
                        chain.residuals.inArea(finite.units().get(area)) + latent.clusterVariance(chain.theta),
                        chain.normal::sample))
                .orElse(0.0);
    }
}
