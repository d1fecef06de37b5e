package org.quadrat.smallarea.bayes;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.rng.UniformRandomProvider;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;

/** The variances of Gaussian observations. They are either known, or updated by slice sampling of their logarithms. */
final class ResidualVariances {
    private final Responses.Observed observed;
    private final VariancePrior prior;
    private final Groups groups;
    private final double[] logs;
    private final boolean shrunk;

    /** The sum of each group's weights in the likelihood. */
    private final double[] counts;

    /**
     * The mean of the log variances, if they are shrunk. It has the variance prior, and their standard deviation has a
     * standard half-normal one.
     */
    private double level;

    private double logSpread = -1;

    ResidualVariances(Responses responses, VariancePrior prior, double start) {
        this.observed = responses.observed;
        this.prior = prior;
        Responses.Residuals kind = observed.residuals().orElse(Responses.Residuals.COMMON);
        groups = kind == Responses.Residuals.COMMON
                ? Groups.single(observed.y().length)
                : Groups.numbered(observed.area());
        shrunk = kind == Responses.Residuals.SHRUNK;
        counts = Vectors.of(
                groups.count(),
                group -> Arrays.stream(groups.members(group))
                        .mapToDouble(k -> 1 / observed.scale()[k])
                        .sum());
        level = Math.log(start);
        logs = Vectors.of(groups.count(), group -> Math.log(start));
    }

    boolean areUnknown() {
        return observed.residuals().isPresent();
    }

    double of(int observation) {
        return (areUnknown() ? Math.exp(logs[groups.groupOf(observation)]) : 1) * observed.scale()[observation];
    }

    /** Returns the variance in the area that has these observations, which may be none. */
    double inArea(int[] observations) {
        return observations.length == 0 ? typical() : Math.exp(logs[groups.groupOf(observations[0])]);
    }

    double[] precisions() {
        return Vectors.of(observed.y().length, k -> 1 / of(k));
    }

    /** Returns the common variance, or the geometric mean of the areas' variances. */
    double typical() {
        return Math.exp(Vectors.mean(logs));
    }

    void update(double[] eta, UniformRandomProvider random) {
        double[] squares = new double[logs.length];
        for (int k = 0; k < eta.length; k++) {
            squares[groups.groupOf(k)] += Vectors.square(observed.y()[k] - eta[k]) / observed.scale()[k];
        }
        for (int g = 0; g < logs.length; g++) {
            int group = g;
            logs[g] = slice(
                    logs[g],
                    value -> logLikelihood(group, value, squares)
                            + (shrunk
                                    ? -Vectors.square((value - level) / Math.exp(logSpread)) / 2
                                    : prior.logDensity(value)),
                    random);
        }
        if (shrunk) {
            updateHierarchy(squares, random);
        }
    }

    private double logLikelihood(int group, double logVariance, double[] squares) {
        return -(counts[group] * logVariance + squares[group] * Math.exp(-logVariance)) / 2;
    }

    /**
     * Updates the mean and the standard deviation of the log variances twice: first with the log variances held fixed,
     * and then with their standard scores held fixed. The second update still moves when the standard deviation is near
     * 0, where the first would stick.
     */
    private void updateHierarchy(double[] squares, UniformRandomProvider random) {
        DoubleUnaryOperator spreadPrior = value -> value - Math.exp(2 * value) / 2;
        DoubleBinaryOperator centred = (mean, spread) ->
                Vectors.sum(logs.length, g -> -spread - Vectors.square((logs[g] - mean) / Math.exp(spread)) / 2);
        level = slice(level, value -> prior.logDensity(value) + centred.applyAsDouble(value, logSpread), random);
        logSpread = slice(
                logSpread, value -> spreadPrior.applyAsDouble(value) + centred.applyAsDouble(level, value), random);
        double[] scores = Vectors.of(logs.length, g -> (logs[g] - level) / Math.exp(logSpread));
        DoubleBinaryOperator scored = (mean, spread) ->
                Vectors.sum(logs.length, g -> logLikelihood(g, mean + Math.exp(spread) * scores[g], squares));
        level = slice(level, value -> prior.logDensity(value) + scored.applyAsDouble(value, logSpread), random);
        logSpread = slice(
                logSpread, value -> spreadPrior.applyAsDouble(value) + scored.applyAsDouble(level, value), random);
        Arrays.setAll(logs, g -> level + Math.exp(logSpread) * scores[g]);
    }

    /**
     * Takes one step of Neal's (2003) slice sampler. A wide interval is placed at random around the current value, and
     * shrinks towards it until a candidate is accepted.
     */
    private static double slice(double current, DoubleUnaryOperator logDensity, UniformRandomProvider random) {
        double height = logDensity.applyAsDouble(current) + Math.log(random.nextDouble());
        double low = current - 10 * random.nextDouble();
        double high = low + 10;
        while (high - low > 1e-12) {
            double candidate = low + (high - low) * random.nextDouble();
            if (logDensity.applyAsDouble(candidate) > height) {
                return candidate;
            }
            low = candidate < current ? candidate : low;
            high = candidate < current ? high : candidate;
        }
        return current;
    }
}
