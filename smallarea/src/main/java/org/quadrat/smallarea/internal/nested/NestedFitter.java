package org.quadrat.smallarea.internal.nested;

import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.internal.VarianceSearch;

/**
 * Fits the nested-error model by REML, with an effect at each level of a nesting. All that depends only on the survey's predictors is computed once, so that the bootstrap can cheaply refit to many responses.
 *
 * <p>With survey weights, the likelihood is that of the finest groups' weighted means, whose variances the weights imply, and of
 * the weighted squares within those groups. The clusters' variance is then moved to where their weights put it. The coefficients
 * and effects are You and Rao's, with each weight times its unit's precision. Equal weights change nothing.
 */
public final class NestedFitter {

    public final SurveyUnits data;
    public final Nesting nesting;
    private final LeastSquares basis;
    private final NestedSums likelihoodSums;
    private final NestedSums estimatingSums;

    /** The degrees of freedom of the restricted likelihood. */
    public final double degrees;

    /** The error variance of a typical unit, as a multiple of σ_e². */
    private final double typical;

    public NestedFitter(SurveyUnits data, Nesting nesting) {
        this.data = data;
        this.nesting = nesting;
        basis = new LeastSquares(data.regression.predictors().columns());
        double[] precisions = Vectors.of(data.size(), unit -> 1 / Vectors.square(data.factors[unit]));
        if (data.weights.isPresent()) {
            double[] shares = data.shares();
            double effective = data.effectiveSize();
            double[] weights = Vectors.of(shares.length, unit -> effective * shares[unit] * precisions[unit]);
            likelihoodSums = new NestedSums(nesting, basis.basis(), weights, data.factors, true);
            estimatingSums = new NestedSums(nesting, basis.basis(), weights, data.factors, false);
            degrees = Math.max(
                    1,
                    likelihoodSums.degreesWithin(data.factors)
                            + nesting.finest().count()
                            - basis.columnCount());
        } else {
            likelihoodSums = new NestedSums(nesting, basis.basis(), precisions, data.factors, false);
            estimatingSums = likelihoodSums;
            degrees = data.size() - basis.columnCount();
        }
        Groups finest = nesting.finest();
        typical = data.size()
                / Vectors.sum(
                        Vectors.of(finest.count(), d -> Vectors.sum(Vectors.select(precisions, finest.members(d)))));
    }

    /**
     * The fitted model. Its arrays of effects are indexed by level, and then by surveyed group.
     *
     * @param variances the variance of each level's effects
     * @param gamma each group's shrinkage factor γ, which is the weight of its own sample
     * @param effects the predicted sum of a group's effect and those of the groups that hold it; if that of its parent
     *     is a, it is a + γ·(ȳ − x̄'β − a)
     * @param effectVariances the variance of that sum given the survey; if its parent's is V, it is (1 − γ)·σ² +
     *     (1 − γ)²·V
     * @param deviance −2 times the restricted log likelihood, up to a constant
     * @param coefficientNoise the columns of a square root of the coefficients' covariance; their sum, weighted by
     *     standard normal values, is a draw of the coefficients' error
     */
    public record Fit(
            double[] coefficients,
            double[] variances,
            double unitVariance,
            double[][] gamma,
            double[][] effects,
            double[][] effectVariances,
            double deviance,
            boolean converged,
            double[][] coefficientNoise)
            implements Serializable {
        /** Returns the predicted sum of the effects at a place. A group without a sample adds nothing to it. */
        public double effect(Nesting.Place place) {
            for (int level = variances.length - 1; level >= 0; level--) {
                if (place.nodes()[level] >= 0) {
                    return effects[level][place.nodes()[level]];
                }
            }
            return 0;
        }

        /** Returns the variance of that sum given the survey. A group without a sample adds its whole variance. */
        public double effectVariance(Nesting.Place place) {
            double unsampled = 0;
            for (int level = variances.length - 1; level >= 0; level--) {
                if (place.nodes()[level] >= 0) {
                    return effectVariances[level][place.nodes()[level]] + unsampled;
                }
                unsampled += variances[level];
            }
            return unsampled;
        }

        /** Returns the standard deviation of a unit around its trend, for a variance factor of 1. */
        public double totalSd() {
            return Math.sqrt(unitVariance + Vectors.sum(variances));
        }
    }

    /** Fits the model to a response from which any offsets have been subtracted. */
    public Fit fit(double[] y) {
        return fit(y, Optional.empty());
    }

    /** Fits a bootstrap response. The search starts at the real fit, and finds the variances to 1 part in 1,000. */
    public Fit refit(double[] y, Fit real) {
        return fit(y, Optional.of(Vectors.of(nesting.depth(), level -> real.variances[level] / real.unitVariance)));
    }

    /** The coefficients and the unit variance are profiled out, which leaves a search over the variance ratios. */
    private Fit fit(double[] y, Optional<double[]> near) {
        double[] residuals = basis.residuals(y);
        NestedSums.Response sums = likelihoodSums.new Response(residuals);
        ToDoubleFunction<double[]> deviance = ratios -> {
            NestedSums.Solution solution = sums.solveByPrecisions(ratios);
            double value = degrees * Math.log(solution.residualSquares()) + solution.logDeterminant();
            for (int level = 0; level < ratios.length; level++) {
                double ratio = ratios[level];
                double[] totals = solution.tiers()[level].totals();
                value += Vectors.sum(totals.length, d -> Math.log1p(ratio * totals[d]));
            }
            return value;
        };
        VarianceSearch.Found best = VarianceSearch.ratios(nesting.depth(), typical, deviance, near);
        NestedSums.Solution solution = sums.solveByPrecisions(best.parameters());
        double unitVariance = solution.residualSquares() / degrees;
        double[] ratios = withWeightedClusters(best.parameters(), solution);
        NestedSums.Solution weighted =
                (data.weights.isPresent() ? estimatingSums.new Response(residuals) : sums).solve(ratios);
        double[] coordinates = basis.project(y);
        Vectors.addScaled(coordinates, 1, weighted.coefficients());
        double[] variances = Vectors.of(ratios.length, level -> ratios[level] * unitVariance);
        double[][][] predicted = predict(weighted, variances);
        return new Fit(
                basis.fromBasis(coordinates),
                variances,
                unitVariance,
                Arrays.stream(weighted.tiers()).map(NestedSums.Tier::gamma).toArray(double[][]::new),
                predicted[0],
                predicted[1],
                best.deviance(),
                best.converged(),
                IntStream.range(0, coordinates.length)
                        .mapToObj(k -> {
                            double[] noise = Vectors.of(coordinates.length, c -> c == k ? Math.sqrt(unitVariance) : 0);
                            solution.factor().solveTransposed(noise);
                            return basis.fromBasis(noise);
                        })
                        .toArray(double[][]::new));
    }

    /**
     * The likelihood counts every cluster alike, so a design that favours unpredictable clusters inflates their variance. This moves
     * it by one step of Fisher's scoring in which each cluster counts by its units' mean weight, less the same step without weights.
     */
    private double[] withWeightedClusters(double[] ratios, NestedSums.Solution solution) {
        if (data.weights.isEmpty() || !nesting.hasClusters()) {
            return ratios;
        }
        int last = ratios.length - 1;
        double unitVariance = solution.residualSquares() / degrees;
        double[][][] predicted = predict(solution, ratios);
        NestedSums.Tier clusters = solution.tiers()[last];
        int count = clusters.totals().length;
        double[] scores = new double[count];
        double[] information = new double[count];
        for (int c = 0; c < count; c++) {
            int area = nesting.parents[last][c];
            double precision = 1 / (ratios[last] + clusters.errorShares()[c]);
            double deviation = clusters.responseMeans()[c]
                    - Vectors.dot(clusters.means()[c], solution.coefficients())
                    - predicted[0][last - 1][area];
            double kept = precision * (1 - precision * predicted[1][last - 1][area]);
            scores[c] = Vectors.square(precision * deviation) / unitVariance - kept;
            information[c] = precision * kept;
        }
        double[] weights = Vectors.of(
                count,
                c -> Vectors.mean(
                        Vectors.select(data.weights.get(), nesting.finest().members(c))));
        double step = Vectors.dot(weights, scores) / Vectors.dot(weights, information)
                - Vectors.sum(scores) / Vectors.sum(information);
        return Vectors.of(
                ratios.length,
                level -> level == last && Double.isFinite(step) ? Math.max(0, ratios[last] + step) : ratios[level]);
    }

    /** The predicted sums of effects, and then their variances given the survey, by level and group. The variances are in the units of those given. */
    private double[][][] predict(NestedSums.Solution solution, double[] variances) {
        double[][] effects = new double[variances.length][];
        double[][] effectVariances = new double[variances.length][];
        for (int level = 0; level < variances.length; level++) {
            NestedSums.Tier tier = solution.tiers()[level];
            int[] parent = nesting.parents[level];
            double[] above = level == 0 ? new double[1] : effects[level - 1];
            double[] unsure = level == 0 ? new double[1] : effectVariances[level - 1];
            double[] own = tier.gamma();
            double variance = variances[level];
            effects[level] = Vectors.of(
                    own.length,
                    d -> (1 - own[d]) * above[parent[d]]
                            + own[d]
                                    * (tier.responseMeans()[d]
                                            - Vectors.dot(tier.means()[d], solution.coefficients())));
            effectVariances[level] =
                    Vectors.of(own.length, d -> (1 - own[d]) * (variance + (1 - own[d]) * unsure[parent[d]]));
        }
        return new double[][][] {effects, effectVariances};
    }

    /** Returns each unit's trend plus its predicted effects, down to those of the given level. */
    public double[] fitted(Fit fit, int level) {
        double[] trend = trend(fit.coefficients);
        return Vectors.of(
                trend.length,
                unit -> trend[unit] + fit.effects[level][nesting.groups(level).groupOf(unit)]);
    }

    /** Returns the predicted effects of one level's groups, without those of the groups that hold them. */
    public double[] ownEffects(Fit fit, int level) {
        int[] parent = nesting.parents[level];
        return Vectors.of(
                parent.length, d -> fit.effects[level][d] - (level == 0 ? 0 : fit.effects[level - 1][parent[d]]));
    }

    /** Returns x'β for each unit, without offsets. */
    public double[] trend(double[] coefficients) {
        Predictors predictors = data.regression.predictors();
        return Vectors.of(data.size(), unit -> Vectors.dot(predictors.row(unit), coefficients));
    }

    /**
     * Returns each unit's residual from the trend and its effects, divided by the standard deviation of its
     * error.
     */
    public double[] standardisedResiduals(Fit fit, double[] y) {
        double[] trend = trend(fit.coefficients);
        return Vectors.of(
                y.length,
                unit -> (y[unit]
                                - trend[unit]
                                - fit.effects[nesting.depth() - 1][
                                        nesting.finest().groupOf(unit)])
                        / data.factors[unit]
                        / Math.sqrt(fit.unitVariance));
    }

    public ModelFit describe(Fit fit, double[] y, Map<String, Double> more) {
        int p = fit.coefficients.length;
        Map<String, Double> parameters = new LinkedHashMap<>();
        IntStream.range(0, nesting.depth())
                .forEach(level -> parameters.put(nesting.parameter(level), fit.variances[level]));
        parameters.put("unit_variance", fit.unitVariance);
        parameters.putAll(new TreeMap<>(more));
        return ModelFit.of(
                data.regression.predictors().names(),
                fit.coefficients,
                Vectors.of(
                        p,
                        c -> Math.sqrt(Arrays.stream(fit.coefficientNoise)
                                .mapToDouble(noise -> noise[c] * noise[c])
                                .sum())),
                parameters,
                fitted(fit, nesting.depth() - 1),
                standardisedResiduals(fit, y),
                fit.converged,
                data.weights.isEmpty()
                        ? List.of()
                        : List.of(
                                Notice.approximation(
                                        "The model is fitted with the survey weights. The coefficients' standard errors allow for their spread, but not for the rest of the design.")));
    }
}
