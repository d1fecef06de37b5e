package org.quadrat.smallarea.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.Cholesky;

/**
 * One Markov chain over the hyperparameters θ and the latent vector x.
 *
 * <p>Counts are first approximated by Gaussian observations, the evidence, that match their likelihood at the posterior
 * mode. Under that approximation x is normal given θ, and can be written as a function of θ and a standard normal
 * vector z. The true log likelihood exceeds the approximate one by a remainder r(x), so the exact posterior is
 * proportional to p(θ | evidence)·N(z)·exp(r).
 *
 * <p>The chain alternates two moves. A Metropolis–Hastings move changes θ with z held fixed, and mixes almost as well
 * as if x were integrated out. A Hamiltonian move changes z, and solves the Gaussian part of its dynamics exactly. For
 * Gaussian data r is 0, and z is simply drawn afresh.
 */
final class Chain {
    private static final int MOST_STEPS = 25;
    private static final double TAIL_DEGREES = 4;

    private final Latent latent;
    private final Responses responses;
    private final boolean gaussian;
    private final UniformRandomProvider random;
    final ZigguratSampler.NormalizedGaussian normal;
    final ResidualVariances residuals;

    private Latent.Evidence evidence;
    private Conditional conditional;
    private double[] z;
    private double remainder;
    double[] theta;
    double[] x;

    /**
     * The centre of the independent proposals for θ. It and the three tuning values below are learnt in the warm-up,
     * and fixed after it.
     */
    private double[] centre;

    private Cholesky shape;
    private double stride = 1;
    private double stepSize = 0.7;

    /** Starts at a random distance from the mode, so that chains which have not mixed will disagree. */
    Chain(Latent latent, Mode mode, VariancePrior prior, UniformRandomProvider random) {
        this.latent = latent;
        this.responses = latent.responses;
        this.gaussian = responses.observed.family() == Responses.Family.GAUSSIAN;
        this.random = random;
        this.normal = ZigguratSampler.NormalizedGaussian.of(random);
        residuals = new ResidualVariances(responses, prior, latent.residualVariance / 2);
        evidence = mode.evidence();
        centre = mode.theta();
        int count = centre.length;
        shape = Cholesky.factor(Vectors.of(count * count, k -> k / count == k % count ? 0.25 : 0), count)
                .orElseThrow();
        double[] start = Vectors.of(count, k -> mode.theta()[k] + normal.sample());
        theta = latent.given(start, evidence).isPresent() ? start : centre;
        conditional = latent.given(theta, evidence).orElseThrow();
        z = new double[latent.size];
        x = conditional.at(z);
        remainder = remainder(x);
    }

    private double remainder(double[] at) {
        if (gaussian) {
            return 0;
        }
        double[] eta = latent.observationPredictors(at);
        double sum = 0;
        for (int k = 0; k < eta.length; k++) {
            sum += responses.logLikelihood(k, eta[k], 0)
                    + evidence.precisions()[k] * Vectors.square(evidence.values()[k] - eta[k]) / 2;
        }
        return sum;
    }

    private double[] remainderGradient(double[] at) {
        double[] eta = latent.observationPredictors(conditional.at(at));
        return conditional.pullBack(latent.gather(Vectors.of(
                eta.length,
                k -> responses.observed.y()[k]
                        - responses.mean(k, eta[k])
                        - evidence.precisions()[k] * (evidence.values()[k] - eta[k]))));
    }

    /**
     * Tunes the proposals over three windows that double in length. The random walk aims to accept 35% of its moves and
     * the Hamiltonian move 80%. After each window, the mean and covariance of θ in it shape the next proposals.
     */
    void warmUp(int iterations) {
        for (int window = iterations / 7; window <= 4 * (iterations / 7); window *= 2) {
            List<double[]> seen = new ArrayList<>();
            for (int k = 0; k < window; k++) {
                double rate = 1 / Math.sqrt(k + 4.0);
                stride *= Math.exp(rate * ((moveHyperparameters(false) ? 1 : 0) - 0.35));
                stepSize = Math.max(1e-3, Math.min(1.5, stepSize * Math.exp(rate * ((moveLatent() ? 1 : 0) - 0.8))));
                seen.add(theta);
            }
            int count = theta.length;
            double[] mean = Vectors.of(
                    count,
                    a -> seen.stream().mapToDouble(each -> each[a]).average().orElseThrow());
            centre = mean;
            shape = Cholesky.factor(
                            Vectors.of(
                                    count * count,
                                    k -> (k / count == k % count ? 1e-3 : 0)
                                            + seen.stream()
                                                    .mapToDouble(each -> (each[k / count] - mean[k / count])
                                                            * (each[k % count] - mean[k % count]))
                                                    .average()
                                                    .orElseThrow()),
                            count)
                    .orElse(shape);
            stride = window < 4 * (iterations / 7) ? 1.5 : stride;
        }
    }

    void step() {
        moveHyperparameters(random.nextInt(3) > 0);
        moveLatent();
    }

    /**
     * Proposes a new θ, and returns whether it was accepted. The proposal is a random-walk step or, if {@code
     * independently}, a draw from the t distribution that was fitted in the warm-up.
     */
    private boolean moveHyperparameters(boolean independently) {
        double[] jump = shape.coloured(normal.samples(theta.length).toArray());
        double[] proposal = (independently ? centre : theta).clone();
        // Minus twice the log of a product of two uniforms is chi-squared on 4 degrees of freedom.
        double length = independently
                ? 1.15
                        * Math.sqrt(
                                TAIL_DEGREES / (-2 * Math.log((1 - random.nextDouble()) * (1 - random.nextDouble()))))
                : stride;
        Vectors.addScaled(proposal, length, jump);
        Optional<Conditional> proposed =
                Vectors.max(Arrays.stream(proposal).map(Math::abs).toArray()) < 300
                        ? latent.given(proposal, evidence)
                        : Optional.empty();
        if (proposed.isEmpty()) {
            return false;
        }
        double[] moved = proposed.get().at(z);
        double movedRemainder = remainder(moved);
        double gain = proposed.get().logDensity
                + movedRemainder
                - conditional.logDensity
                - remainder
                + (independently ? logProposal(theta) - logProposal(proposal) : 0);
        if (!(Math.log(random.nextDouble()) < gain)) {
            return false;
        }
        theta = proposal;
        conditional = proposed.get();
        x = moved;
        remainder = movedRemainder;
        return true;
    }

    private double logProposal(double[] at) {
        double[] standardised = shape.whitened(Vectors.of(at.length, k -> (at[k] - centre[k]) / 1.15));
        return -(TAIL_DEGREES + at.length) / 2 * Math.log1p(Vectors.dot(standardised, standardised) / TAIL_DEGREES);
    }

    /**
     * Updates z, and returns whether the move was accepted. For counts, each Hamiltonian step rotates position and
     * momentum, which is the exact motion under N(z), and then pushes the momentum along the gradient of the remainder.
     */
    private boolean moveLatent() {
        double[] momentum = Vectors.of(z.length, k -> normal.sample());
        if (gaussian) {
            z = momentum;
            x = conditional.at(z);
            if (residuals.areUnknown()) {
                // The new evidence gives z another meaning, but z is drawn afresh before x is next used.
                residuals.update(latent.observationPredictors(x), random);
                evidence = latent.evidence(responses.observed.y(), residuals.precisions());
                conditional = latent.given(theta, evidence)
                        .orElseThrow(() -> new InputException(
                                "The residual variances ran off to an extreme. Use a common one, or a firmer prior.",
                                "variance-prior"));
            }
            return true;
        }
        int steps = Math.min(MOST_STEPS, (int) Math.ceil(1.5 / stepSize));
        double angle = Math.min(stepSize, Math.PI / 2 / steps) * (0.7 + 0.3 * random.nextDouble());
        double sin = Math.sin(angle);
        double cos = Math.cos(angle);
        double[] position = z.clone();
        double before = remainder - (Vectors.dot(z, z) + Vectors.dot(momentum, momentum)) / 2;
        Vectors.addScaled(momentum, angle / 2, remainderGradient(position));
        for (int step = 1; step <= steps; step++) {
            for (int k = 0; k < position.length; k++) {
                double turned = cos * position[k] + sin * momentum[k];
                momentum[k] = cos * momentum[k] - sin * position[k];
                position[k] = turned;
            }
            Vectors.addScaled(momentum, step == steps ? angle / 2 : angle, remainderGradient(position));
        }
        double[] moved = conditional.at(position);
        double movedRemainder = remainder(moved);
        if (!(Math.log(random.nextDouble())
                < movedRemainder - (Vectors.dot(position, position) + Vectors.dot(momentum, momentum)) / 2 - before)) {
            return false;
        }
        z = position;
        x = moved;
        remainder = movedRemainder;
        return true;
    }
}
