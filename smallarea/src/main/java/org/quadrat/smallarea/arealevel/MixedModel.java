package org.quadrat.smallarea.arealevel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.internal.Dense;
import org.quadrat.smallarea.internal.VarianceSearch;

/**
 * The area-level model with correlated effects or sampling errors, which covers spatial, temporal and multivariate
 * Fay–Herriot. It uses dense matrices, so its time grows as the cube of the number of rows, and it refuses more than
 * 2,500. With independent effects and errors, {@link FayHerriot} gives the same estimates much faster.
 */
public final class MixedModel extends AreaModel {
    private static final int MOST_ROWS = 2500;

    /**
     * The covariance of the sampling errors of two direct estimates.
     *
     * @param first one row of the data, counted from 0
     * @param second the other row
     * @param covariance the covariance on the original scale
     */
    public record SamplingCovariance(int first, int second, double covariance) {}

    private final EffectCovariance effects;
    private final boolean restricted;
    private final List<SamplingCovariance> covariances;

    private MixedModel(EffectCovariance effects, boolean restricted, List<SamplingCovariance> covariances) {
        this.effects = effects;
        this.restricted = restricted;
        this.covariances = covariances;
    }

    /**
     * Returns the model with the given covariance of effects, and independent sampling errors.
     *
     * @throws InputException unless the fit is REML or ML
     */
    public static MixedModel of(EffectCovariance effects, FayHerriot.Fit fit) {
        return new MixedModel(effects, isRestricted(fit), List.of());
    }

    static boolean isRestricted(FayHerriot.Fit fit) {
        if (fit != FayHerriot.Fit.REML && fit != FayHerriot.Fit.ML) {
            throw new InputException("Correlated effects or errors can be fitted only by reml or ml.", "fit");
        }
        return fit == FayHerriot.Fit.REML;
    }

    /**
     * Makes sampling errors correlated. Each pair needs to be listed once, and those that are not listed have the
     * covariance 0.
     */
    public MixedModel withSamplingCovariances(List<SamplingCovariance> pairs) {
        return new MixedModel(effects, restricted, List.copyOf(pairs));
    }

    /**
     * The same from a table with the columns {@code from, to, covariance}.
     *
     * @param rowLabels the label of each row of the data, which the table's first two columns use
     */
    public MixedModel withSamplingCovariances(Table pairs, List<String> rowLabels) {
        return withSamplingCovariances(CovarianceTable.pairs(pairs, rowLabels));
    }

    /** Refuses more rows than dense matrices can serve. */
    @Internal
    public static void requireFeasible(int rows) {
        if (rows > MOST_ROWS) {
            throw new InputException(
                    "Correlated effects or errors are limited to " + MOST_ROWS + " rows, and there are " + rows
                            + ". Fit regions apart, or use independent effects.",
                    "effects");
        }
    }

    @Override
    boolean isBest() {
        return true;
    }

    @Override
    protected AreaPrediction predict(AreaData data) {
        requireFeasible(data.size());
        double[][] x = data.predictors.select(data.sampled).columns();
        DMatrixRMaj errors = samplingCovariance(data);
        Cholesky errorFactor = Dense.factor(errors)
                .orElseThrow(() -> new InputException(
                        "The sampling variances and covariances are not those of any real errors: some correlation is too strong.",
                        "sampling-covariances"));
        int count = effects.names().size();
        if (effects.hasSeveralResponses() && data.smoothed) {
            throw new InputException(
                    "One curve cannot smooth the variances of several responses. Smooth each beforehand.",
                    "smooth-variances");
        }
        double[] residuals = new LeastSquares(x).residuals(data.y);
        double[] units = Vectors.of(count, k -> effects.isVariance(k) ? typicalVariance(data, residuals, k) : 1);
        VarianceSearch.Found best = new VarianceSearch(
                        IntStream.range(0, count)
                                .mapToObj(k -> effects.isVariance(k)
                                        ? VarianceSearch.Axis.variance(units[k])
                                        : VarianceSearch.Axis.correlation())
                                .toList(),
                        theta -> deviance(data, x, errors, theta))
                .from(
                        List.of(
                                Vectors.of(count, k -> effects.isVariance(k) ? 0.6 : 0),
                                Vectors.of(count, k -> effects.isVariance(k) ? 0.25 : 0.6)),
                        count == 1 ? 1 : 0.2,
                        1e-7);
        double[] theta = best.parameters();
        List<Notice> notices = new ArrayList<>();
        IntStream.range(0, count)
                .filter(k -> !effects.isVariance(k) && isAtLimit(theta[k]))
                .forEach(k -> notices.add(Notice.warning(
                        "This is a boundary fit: " + effects.names().get(k) + " is at its limit.")));
        MixedPredictor predictor = new MixedPredictor(data, effects, theta, errors, restricted, units);
        double[] mse = predictor.mse(notices);
        Map<String, Double> named = new LinkedHashMap<>();
        IntStream.range(0, count).forEach(k -> named.put(effects.names().get(k), theta[k]));
        double[] synthetic = predictor.synthetic();
        ModelFit fit = ModelFit.of(
                data.predictors.names(),
                predictor.coefficients(),
                predictor.standardErrors(),
                named,
                Vectors.select(synthetic, data.sampled),
                predictor.whitenedResiduals(),
                best.converged(),
                notices);
        return new AreaPrediction(
                predictor.means(),
                predictor.g1(),
                mse,
                fit,
                simulation(
                        data.size(),
                        synthetic,
                        effects.covariance(theta),
                        Vectors.min(Vectors.select(units, effects.variances())),
                        errorFactor));
    }

    /**
     * Returns the unit in which a variance parameter is searched, which is about the residual variance of the response
     * that it belongs to.
     */
    private double typicalVariance(AreaData data, double[] residuals, int parameter) {
        int[] own = IntStream.range(0, residuals.length)
                .filter(k -> effects.concerns(parameter, data.sampled[k]))
                .toArray();
        Require.atLeast(
                2,
                own.length,
                "The number of direct estimates behind " + effects.names().get(parameter));
        return Vectors.variance(Vectors.select(residuals, own)) + Vectors.mean(Vectors.select(data.psi, own)) / 100;
    }

    private static AreaPrediction.Simulation simulation(
            int size, double[] synthetic, DMatrixRMaj covariance, double unit, Cholesky errors) {
        // The covariance of a boundary fit is singular. A tiny addition to its diagonal lets it be factored.
        Optional<Cholesky> factor = Dense.factor(Dense.plus(
                covariance, 1e-9, CommonOps_DDRM.diag(Vectors.of(size, row -> unit + covariance.get(row, row)))));
        return (data, random) -> {
            ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
            double[] truth = factor.orElseThrow(() -> new InputException(
                            "The fitted correlations are inconsistent, so no bootstrap is possible.", "bootstrap"))
                    .coloured(normal.samples(data.size()).toArray());
            Vectors.addScaled(truth, 1, synthetic);
            double[] direct = errors.coloured(normal.samples(data.y.length).toArray());
            Vectors.addScaled(direct, 1, Vectors.select(truth, data.sampled));
            return new AreaPrediction.BootstrapPopulation(truth, direct);
        };
    }

    private DMatrixRMaj samplingCovariance(AreaData data) {
        DMatrixRMaj matrix = CommonOps_DDRM.diag(data.psi);
        int[] places = data.placeInSample();
        Map<List<Integer>, Double> given = new HashMap<>();
        for (SamplingCovariance pair : covariances) {
            for (int row : new int[] {pair.first, pair.second}) {
                Require.that(
                        row >= 0 && row < data.size(),
                        row,
                        "The row of a sampling covariance",
                        "from 0 to " + (data.size() - 1));
            }
            double product = Math.sqrt(data.givenVariance(pair.first) * data.givenVariance(pair.second));
            double earlier = given.computeIfAbsent(
                    List.of(Math.min(pair.first, pair.second), Math.max(pair.first, pair.second)),
                    key -> pair.first == pair.second ? product : pair.covariance);
            if (Math.abs(pair.covariance - earlier) > 1e-6 * Math.abs(earlier)) {
                throw new InputException(
                        "The sampling covariance of " + Text.quote(data.labels.get(pair.first)) + " and "
                                + Text.quote(data.labels.get(pair.second)) + " is given as both " + Text.exact(earlier)
                                + " and " + Text.exact(pair.covariance) + ". Correct one.",
                        "sampling-covariances");
            }
            int i = places[pair.first];
            int j = places[pair.second];
            if (i >= 0 && j >= 0 && i != j && pair.covariance != 0) {
                // The covariance is converted through its correlation, which stays the same on another scale and with
                // smoothed variances.
                matrix.set(i, j, pair.covariance / product * Math.sqrt(data.psi[i] * data.psi[j]));
                matrix.set(j, i, matrix.get(i, j));
            }
        }
        return matrix;
    }

    private double deviance(AreaData data, double[][] x, DMatrixRMaj errors, double[] theta) {
        DMatrixRMaj covariance = Dense.part(effects.covariance(theta), data.sampled, data.sampled);
        // With three or more responses, pairwise correlations can be jointly impossible. Such parameters are ruled out
        // here, because adding the sampling errors could still give a positive definite total.
        if (theta.length > 3
                && Dense.factor(Dense.plus(covariance, 1e-8, errors)).isEmpty()) {
            return Double.POSITIVE_INFINITY;
        }
        return Dense.factor(Dense.plus(covariance, 1, errors))
                .map(factor -> {
                    LeastSquares fit = new LeastSquares(
                            Arrays.stream(x).map(factor::whitened).toArray(double[][]::new));
                    double[] residuals = fit.residuals(factor.whitened(data.y));
                    return factor.logDeterminant()
                            + Vectors.dot(residuals, residuals)
                            + (restricted ? fit.logDeterminant() : 0);
                })
                .orElse(Double.POSITIVE_INFINITY);
    }

    static boolean isAtLimit(double correlation) {
        return Math.abs(correlation) > VarianceSearch.MOST_CORRELATION - 1e-4;
    }
}
