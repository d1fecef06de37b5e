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
 * Estimates area means from a survey's units and the population means of their covariates, by the EBLUP under the
 * nested-error model.
 *
 * <p>The estimate is f·ȳ + (X̄ − f·x̄)'β + (1 − f)·û. Here ȳ and x̄ are the area's sample means, X̄ its population
 * means, û its predicted effect, and f its sampling fraction, which is 0 if its size is not given. Variances are fitted
 * by REML, and the MSE comes from a parametric bootstrap. The response cannot be transformed; for that, use {@link
 * PovertyMapper} with a census.
 *
 * <p>See Battese, Harter and Fuller (1988), "An error-components model for prediction of county crop areas using survey
 * and satellite data", Journal of the American Statistical Association 83.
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

    /**
     * Returns the estimator with the given number of bootstrap replicates.
     *
     * @param replicates at least 2, or 0 for estimates without an MSE
     */
    public static NestedError withBootstrap(int replicates) {
        return new NestedError(requireReplicates(replicates), Execution.standard());
    }

    static int requireReplicates(int count) {
        return (int)
                Require.that(count == 0 || count >= 2, count, "The number of bootstrap replicates", "0, or at least 2");
    }

    /** Sets the threads and the progress listener, neither of which changes a result. */
    public NestedError with(Execution how) {
        return new NestedError(replicates, how);
    }

    /**
     * Estimates the mean of every area of the population, whether or not it has a sample.
     *
     * @param means a row for each area, and a column named like each coefficient but the intercept; the mean of a log
     *     is not the log of the mean, so a term {@code log(x)} needs a column of that name
     * @param labels the area of each row of {@code means}
     * @param sizes each area's number of units; if empty, the sampling fractions are taken to be negligible
     * @throws org.quadrat.core.InputException if a surveyed area is not listed, an area is listed twice, an area is
     *     smaller than its sample, or the formula has a transformed response or an offset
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

    /**
     * The areas to be estimated.
     *
     * @param inSurvey each area's number in the survey, or −1 if it has no sample
     * @param means the covariates' population means, indexed by predictor and then by area
     * @param sizes each area's number of units, which is infinite if it was not given
     */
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

        /**
         * Draws one bootstrap population and its survey, refits the model, and returns each area's squared error. The
         * variance factors of unsampled units are unknown, so their mean square is taken to be the sample's.
         */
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
