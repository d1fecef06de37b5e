package org.quadrat.smallarea.arealevel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.internal.Block;
import org.quadrat.smallarea.internal.Sparse;
import org.quadrat.smallarea.internal.SparseFactor;
import org.quadrat.smallarea.internal.VarianceSearch;

/**
 * The area-level model with correlated effects or sampling errors, which covers spatial, temporal and multivariate
 * Fay–Herriot. Its MSE takes a time that grows as the square of the number of rows, and it refuses more than
 * 20,000. With independent effects and errors, {@link FayHerriot} gives the same estimates much faster.
 */
public final class MixedModel extends AreaModel {
    private static final int MOST_ROWS = 20_000;

    /** Up to this many rows, a full matrix of them is cheap to hold and to factor once. */
    static final int MOST_DENSE_ROWS = 2500;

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

    /** Refuses more rows than can be served in reasonable time. */
    @Internal
    public static void requireFeasible(int rows) {
        if (rows > MOST_ROWS) {
            throw new InputException(
                    "Correlated effects or errors are limited to " + Text.rounded(MOST_ROWS) + " rows, and there are "
                            + Text.rounded(rows) + ". Fit regions apart, or use independent effects.",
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
        Block observed =
                Block.of(Stream.concat(Arrays.stream(x), Stream.of(data.y)).toArray(double[][]::new));
        SamplingErrors errors = SamplingErrors.of(samplingCovariance(data), data);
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
                        theta -> deviance(observed, errors, theta))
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
                predictor.standardisedResiduals(),
                best.converged(),
                notices);
        return new AreaPrediction(
                predictor.means(),
                predictor.g1(),
                mse,
                fit,
                simulation(
                        synthetic,
                        predictor.effects().simulation(Vectors.min(Vectors.select(units, effects.variances()))),
                        errors.factor()));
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
            double[] synthetic, Optional<UnaryOperator<double[]>> factor, SparseFactor errors) {
        return (data, random) -> {
            ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
            double[] truth = factor.orElseThrow(() -> new InputException(
                            "The fitted correlations are inconsistent, so no bootstrap is possible.", "bootstrap"))
                    .apply(normal.samples(data.size()).toArray());
            Vectors.addScaled(truth, 1, synthetic);
            double[] direct =
                    errors.withCovariance(normal.samples(data.y.length).toArray());
            Vectors.addScaled(direct, 1, Vectors.select(truth, data.sampled));
            return new AreaPrediction.BootstrapPopulation(truth, direct);
        };
    }

    private Sparse samplingCovariance(AreaData data) {
        Map<List<Integer>, Double> converted = new LinkedHashMap<>();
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
                converted.put(
                        List.of(Math.min(i, j), Math.max(i, j)),
                        pair.covariance / product * Math.sqrt(data.psi[i] * data.psi[j]));
            }
        }
        Sparse upper = Sparse.of(
                data.psi.length,
                entries -> converted.forEach((pair, value) -> entries.add(pair.get(0), pair.get(1), value)));
        return Sparse.diagonal(data.psi).plus(1, upper).plus(1, upper.transposed());
    }

    /** @param observed the predictors, and then the response */
    private double deviance(Block observed, SamplingErrors errors, double[] theta) {
        int response = observed.width() - 1;
        return effects.at(theta)
                .plus(errors)
                .map(total -> {
                    Block whitened = total.whitened(observed);
                    LeastSquares fit = MixedPredictor.leastSquares(whitened, response);
                    double[] residuals = fit.residuals(whitened.vector(response));
                    return total.logDeterminant()
                            + Vectors.dot(residuals, residuals)
                            + (restricted ? fit.logDeterminant() : 0);
                })
                .orElse(Double.POSITIVE_INFINITY);
    }

    static boolean isAtLimit(double correlation) {
        return Math.abs(correlation) > VarianceSearch.MOST_CORRELATION - 1e-4;
    }
}
