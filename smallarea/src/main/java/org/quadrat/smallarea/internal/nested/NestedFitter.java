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
 * Fits the nested-error model by REML, with an effect at each level of a nesting. All that depends only on the survey's predictors is computed once, so that the
 * bootstrap can cheaply refit to many responses.
 */
public final class NestedFitter {

    public final SurveyUnits data;
    public final Nesting nesting;
    private final LeastSquares basis;
    private final NestedSums likelihoodSums;
    private final NestedSums estimatingSums;

    /** The error variance of a typical unit, as a multiple of σ_e². */
    private final double typical;

    public NestedFitter(SurveyUnits data, Nesting nesting) {
        this.data = data;
        this.nesting = nesting;
        basis = new LeastSquares(data.regression.predictors().columns());
        double[] precisions = Vectors.of(data.size(), unit -> 1 / Vectors.square(data.factors[unit]));
        likelihoodSums = new NestedSums(nesting, basis.basis(), precisions, data.factors);
        estimatingSums = data.weights
                .map(weights -> new NestedSums(nesting, basis.basis(), weights, data.factors))
                .orElse(likelihoodSums);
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
        int degrees = data.size() - basis.columnCount();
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
        double[] ratios = best.parameters();
        NestedSums.Solution solution = sums.solveByPrecisions(ratios);
        double unitVariance = solution.residualSquares() / degrees;
        NestedSums.Solution weighted =
                (data.weights.isPresent() ? estimatingSums.new Response(residuals) : sums).solve(ratios);
        double[] coordinates = basis.project(y);
        Vectors.addScaled(coordinates, 1, weighted.coefficients());
        double[] variances = Vectors.of(ratios.length, level -> ratios[level] * unitVariance);
        double[][] gamma = new double[ratios.length][];
        double[][] effects = new double[ratios.length][];
        double[][] effectVariances = new double[ratios.length][];
        for (int level = 0; level < ratios.length; level++) {
            NestedSums.Tier tier = weighted.tiers()[level];
            int[] parent = nesting.parents[level];
            double[] above = level == 0 ? new double[1] : effects[level - 1];
            double[] unsure = level == 0 ? new double[1] : effectVariances[level - 1];
            double[] own = tier.gamma();
            double variance = variances[level];
            gamma[level] = own;
            effects[level] = Vectors.of(
                    own.length,
                    d -> (1 - own[d]) * above[parent[d]]
                            + own[d]
                                    * (tier.responseMeans()[d]
                                            - Vectors.dot(tier.means()[d], weighted.coefficients())));
            effectVariances[level] =
                    Vectors.of(own.length, d -> (1 - own[d]) * (variance + (1 - own[d]) * unsure[parent[d]]));
        }
        return new Fit(
                basis.fromBasis(coordinates),
                variances,
                unitVariance,
                gamma,
                effects,
                effectVariances,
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
                                        "The coefficients use the survey weights, but their standard errors are those of the unweighted fit.")));
    }
}
