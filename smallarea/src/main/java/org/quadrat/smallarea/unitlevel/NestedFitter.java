package org.quadrat.smallarea.unitlevel;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.smallarea.ModelFit;

/**
 * Fits the nested-error model by REML. All that depends only on the survey's predictors is computed once, so that the
 * bootstrap can cheaply refit to many responses.
 */
final class NestedFitter {
    /**
     * The ratio of the area variance to a typical unit's error variance is searched on the log scale, from e⁻¹⁴ to e¹⁰.
     */
    private static final int LEAST_LOG_RATIO = -14;

    private static final int MOST_LOG_RATIO = 10;

    final UnitData data;
    private final LeastSquares basis;
    private final AreaSums likelihoodSums;
    private final AreaSums estimatingSums;

    /**
     * For each area, the variance of the weighted mean of its units' errors, as a multiple of the unit variance σ_e².
     */
    private final double[] errorShares;

    NestedFitter(UnitData data) {
        this.data = data;
        basis = new LeastSquares(data.regression.predictors().columns());
        double[] precisions = Vectors.of(data.size(), unit -> 1 / Vectors.square(data.factors[unit]));
        double[] weights = data.weights.orElse(precisions);
        likelihoodSums = new AreaSums(data.areas, basis.basis(), precisions);
        estimatingSums = data.weights.isPresent() ? new AreaSums(data.areas, basis.basis(), weights) : likelihoodSums;
        errorShares = Vectors.of(
                data.areas.count(),
                d -> Arrays.stream(data.areas.members(d))
                        .mapToDouble(
                                unit -> Vectors.square(weights[unit] * data.factors[unit] / estimatingSums.totals[d]))
                        .sum());
    }

    /**
     * The fitted model.
     *
     * @param gamma for each surveyed area, the shrinkage factor γ, which is the weight of the area's own sample
     * @param effects for each surveyed area, the predicted effect γ·(ȳ − x̄'β)
     * @param deviance −2 times the restricted log likelihood, up to a constant
     * @param coefficientNoise the columns of a square root of the coefficients' covariance; their sum, weighted by
     *     standard normal values, is a draw of the coefficients' error
     */
    record Fit(
            double[] coefficients,
            double areaVariance,
            double unitVariance,
            double[] gamma,
            double[] effects,
            double deviance,
            boolean converged,
            double[][] coefficientNoise)
            implements Serializable {
        /**
         * Returns the predicted effect of the area with this number in the survey. An area without a sample has the
         * number −1 and the effect 0.
         */
        double effect(int area) {
            return area < 0 ? 0 : effects[area];
        }

        /** Returns the variance of the area's effect given its sample, which is (1 − γ) times the area variance. */
        double effectVariance(int area) {
            return areaVariance * (area < 0 ? 1 : 1 - gamma[area]);
        }
    }

    /**
     * Fits the model to a response from which any offsets have been subtracted. The coefficients and the unit variance
     * are profiled out, which leaves a search over the variance ratio alone.
     */
    Fit fit(double[] y) {
        double[] residuals = basis.residuals(y);
        AreaSums.Response sums = likelihoodSums.new Response(residuals);
        double[] totals = likelihoodSums.totals;
        int degrees = data.size() - basis.columnCount();
        double typical = data.size() / Vectors.sum(totals);
        DoubleFunction<AreaSums.Solution> solve =
                ratio -> sums.solve(Vectors.of(totals.length, d -> ratio * totals[d] / (1 + ratio * totals[d])));
        DoubleUnaryOperator deviance = ratio -> {
            AreaSums.Solution solution = solve.apply(ratio);
            return degrees * Math.log(solution.residualSquares())
                    + solution.logDeterminant()
                    + Vectors.sum(totals.length, d -> Math.log1p(ratio * totals[d]));
        };
        ToDoubleFunction<double[]> onLogScale = point -> deviance.applyAsDouble(typical * Math.exp(point[0]));
        double[] start = IntStream.rangeClosed(LEAST_LOG_RATIO / 2, MOST_LOG_RATIO / 2)
                .mapToObj(k -> new double[] {2.0 * k})
                .map(point -> new Minimiser.Minimum(point, onLogScale.applyAsDouble(point), false))
                .min(Comparator.comparingDouble(Minimiser.Minimum::value))
                .orElseThrow()
                .point();
        Minimiser.Minimum best = Minimiser.minimise(
                onLogScale, start, new double[] {LEAST_LOG_RATIO}, new double[] {MOST_LOG_RATIO}, 0.7, 1e-7);
        double ratio = deviance.applyAsDouble(0) <= best.value() + 1e-9 ? 0 : typical * Math.exp(best.point()[0]);
        AreaSums.Solution solution = solve.apply(ratio);
        double unitVariance = solution.residualSquares() / degrees;
        double[] gamma = Vectors.of(totals.length, d -> ratio / (ratio + errorShares[d]));
        AreaSums.Response weighted = data.weights.isPresent() ? estimatingSums.new Response(residuals) : sums;
        double[] correction = weighted.solve(gamma).coefficients();
        double[] coordinates = basis.project(y);
        Vectors.addScaled(coordinates, 1, correction);
        return new Fit(
                basis.fromBasis(coordinates),
                ratio * unitVariance,
                unitVariance,
                gamma,
                Vectors.of(
                        totals.length,
                        d -> gamma[d] * (weighted.responseMeans[d] - Vectors.dot(estimatingSums.means[d], correction))),
                best.value(),
                best.converged() && best.point()[0] < MOST_LOG_RATIO - 0.01,
                IntStream.range(0, coordinates.length)
                        .mapToObj(k -> {
                            double[] noise = Vectors.of(coordinates.length, c -> c == k ? Math.sqrt(unitVariance) : 0);
                            solution.factor().solveTransposed(noise);
                            return basis.fromBasis(noise);
                        })
                        .toArray(double[][]::new));
    }

    /** Returns x'β for each unit, without offsets. */
    double[] trend(double[] coefficients) {
        Predictors predictors = data.regression.predictors();
        return Vectors.of(data.size(), unit -> Vectors.dot(predictors.row(unit), coefficients));
    }

    /**
     * Returns each unit's residual from the trend and its area's effect, divided by the standard deviation of its
     * error.
     */
    double[] standardisedResiduals(Fit fit, double[] y) {
        double[] trend = trend(fit.coefficients);
        return Vectors.of(
                y.length,
                unit -> (y[unit] - trend[unit] - fit.effects[data.areas.groupOf(unit)])
                        / data.factors[unit]
                        / Math.sqrt(fit.unitVariance));
    }

    ModelFit describe(Fit fit, double[] y, Map<String, Double> more) {
        int p = fit.coefficients.length;
        double[] trend = trend(fit.coefficients);
        Map<String, Double> parameters = new LinkedHashMap<>(Map.of("area_variance", fit.areaVariance));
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
                Vectors.of(y.length, unit -> trend[unit] + fit.effects[data.areas.groupOf(unit)]),
                standardisedResiduals(fit, y),
                fit.converged,
                data.weights.isEmpty()
                        ? List.of()
                        : List.of(
                                Notice.approximation(
                                        "The coefficients use the survey weights, but their standard errors are those of the unweighted fit.")));
    }
}
