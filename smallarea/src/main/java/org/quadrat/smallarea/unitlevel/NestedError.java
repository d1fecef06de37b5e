package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.internal.AreaMeans;

/**
 * The EBLUP of area means: f·ȳ + (X̄ − f·x̄)'β + (1 − f)·û, where f is the area's sampling fraction, or 0 if its size is
 * not given. The MSE is from a parametric bootstrap.
 */
public final class NestedError {
    /** The number of bootstrap replicates that {@link #create()} uses. */
    public static final int DEFAULT_BOOTSTRAP = 200;

    private final int replicates;
    private final Execution execution;

    private NestedError(int replicates, Execution execution) {
        this.replicates = replicates;
        this.execution = execution;
    }

    /** Returns the estimator with {@link #DEFAULT_BOOTSTRAP} bootstrap replicates. */
    public static NestedError create() {
        return withBootstrap(DEFAULT_BOOTSTRAP);
    }

    /** With 0 replicates there is no MSE. */
    public static NestedError withBootstrap(int replicates) {
        return new NestedError(requireReplicates(replicates), Execution.standard());
    }

    static int requireReplicates(int count) {
        return (int)
                Require.that(count == 0 || count >= 2, count, "The number of bootstrap replicates", "0, or at least 2");
    }

    public NestedError with(Execution how) {
        return new NestedError(replicates, how);
    }

    /**
     * Estimates every area of {@code means}, which needs a column named like each coefficient but the intercept: the
     * mean of a log is not the log of the mean, so such a column must be given as {@code log(x)}.
     */
    public AreaEstimates estimate(
            UnitData survey, Table means, List<String> labels, Optional<double[]> sizes, RandomStreams random) {
        double[][] columns = AreaMeans.columns(survey.regression, survey.areas, means, labels);
        Population areas = new Population(
                survey,
                labels.stream().mapToInt(survey.areas::indexOf).toArray(),
                columns,
                sizes.orElseGet(() -> Vectors.of(labels.size(), d -> Double.POSITIVE_INFINITY)));
        IntStream.range(0, labels.size())
                .forEach(d -> Require.that(
                        areas.sizes[d] >= Math.max(1, areas.units(d).length),
                        areas.sizes[d],
                        "The size of area " + Text.quote(labels.get(d)),
                        "at least that of its sample, and 1"));
        NestedFitter fitter = new NestedFitter(survey);
        double[] y = survey.regression.response();
        NestedFitter.Fit fit = fitter.fit(y);
        double[] estimates = areas.estimates(fitter, fit, y);
        double[] mse = Vectors.of(labels.size(), d -> replicates == 0 ? Double.NaN : 0);
        execution
                .map(
                        "Bootstrapping",
                        replicates,
                        r -> areas.squaredErrors(
                                fitter,
                                fit,
                                random.stream("bootstrap").stream(r).generator()))
                .forEach(squares -> Vectors.addScaled(mse, 1.0 / replicates, squares));
        List<AreaEstimate> results = IntStream.range(0, labels.size())
                .mapToObj(d -> {
                    double[] direct = areas.inSurvey[d] < 0
                            ? new double[] {Double.NaN, Double.NaN}
                            : survey.directMean(areas.inSurvey[d], unit -> y[unit]);
                    return AreaEstimate.of(
                            labels.get(d), direct[0], direct[1], estimates[d], mse[d], areas.inSurvey[d] >= 0);
                })
                .toList();
        return new AreaEstimates(results, fitter.describe(fit, y, Map.of()));
    }

    /** The population's areas: each one's number in the survey or −1, its covariate means by column, and its size. */
    private record Population(UnitData survey, int[] inSurvey, double[][] means, double[] sizes) {
        int[] units(int d) {
            return inSurvey[d] < 0 ? new int[0] : survey.areas.members(inSurvey[d]);
        }

        double trend(int d, double[] coefficients) {
            return Vectors.sum(coefficients.length, c -> means[c][d] * coefficients[c]);
        }

        double[] estimates(NestedFitter fitter, NestedFitter.Fit fit, double[] y) {
            double[] trend = fitter.trend(fit.coefficients());
            return Vectors.of(
                    sizes.length,
                    d -> trend(d, fit.coefficients())
                            + fit.effect(inSurvey[d])
                            + Arrays.stream(units(d))
                                            .mapToDouble(unit -> y[unit] - trend[unit] - fit.effect(inSurvey[d]))
                                            .sum()
                                    / sizes[d]);
        }

        /** Units outside the sample are taken to have the sample's mean squared variance factor. */
        double[] squaredErrors(NestedFitter fitter, NestedFitter.Fit fit, UniformRandomProvider random) {
            ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
            double[] y = fitter.trend(fit.coefficients());
            double[] truth = new double[sizes.length];
            double otherVariance = fit.unitVariance() * Vectors.dot(survey.factors, survey.factors) / y.length;
            for (int d = 0; d < truth.length; d++) {
                double effect = Math.sqrt(fit.areaVariance()) * normal.sample();
                truth[d] = trend(d, fit.coefficients())
                        + effect
                        + normal.sample() * Math.sqrt(otherVariance * (1 - units(d).length / sizes[d]) / sizes[d]);
                for (int unit : units(d)) {
                    double error = survey.factors[unit] * Math.sqrt(fit.unitVariance()) * normal.sample();
                    y[unit] += effect + error;
                    truth[d] += error / sizes[d];
                }
            }
            double[] estimates = estimates(fitter, fitter.fit(y), y);
            return Vectors.of(truth.length, d -> Vectors.square(estimates[d] - truth[d]));
        }
    }
}
