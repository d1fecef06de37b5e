package org.quadrat.smallarea.unitlevel;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.internal.nested.NestedFitter;
import org.quadrat.smallarea.internal.nested.Nesting;
import org.quadrat.smallarea.internal.nested.SurveyUnits;
import org.quadrat.smallarea.internal.scale.WelfareScale;

/**
 * The simulated populations from which a poverty map's errors are estimated. Replicate 0 stands for the real data, and
 * the bootstrap populations are numbered from 1.
 *
 * <p>Each population has true coefficients and true effects at every level, from which the welfare of every census unit is drawn.
 * For EB it also has a simulated survey, and the model that was refitted to that survey. For ELL the populations are
 * the method's simulated censuses, and nothing is refitted. All of this is prepared before the census is read, so that
 * one pass over the census serves every replicate.
 */
final class BootstrapPopulations implements Serializable {
    private static final long serialVersionUID = 1L;

    final Nesting nesting;

    final NestedFitter.Fit fit;
    final WelfareScale scale;
    final boolean ell;
    final RandomStreams random;

    /** The fit to each replicate's survey, starting with the real one. ELL has only the real one. */
    final List<NestedFitter.Fit> fits = new ArrayList<>();

    /** The surveyed units' welfare in each replicate. It stays on the machine that fitted the model. */
    private final transient List<double[]> surveys = new ArrayList<>();

    /** The same for linked EB, where the pass over the census needs it because those units are not predicted. */
    private final List<double[]> linkedSurveys = new ArrayList<>();

    /**
     * The coefficients, indexed by predictor and then by replicate. EB holds the refitted ones, and ELL holds draws
     * from their sampling distribution.
     */
    final double[][] coefficients;

    private final int count;
    private final double[] unitResiduals;
    private final double[][] effectResiduals;

    BootstrapPopulations(
            NestedFitter fitter,
            double[] welfare,
            double[] y,
            WelfareScale scale,
            PovertyMapper.Method method,
            boolean resample,
            int simulated,
            RandomStreams random,
            Execution execution) {
        this.nesting = fitter.nesting;
        this.fit = fitter.fit(y);
        this.scale = scale;
        this.ell = method == PovertyMapper.Method.ELL;
        this.random = random;
        this.count = simulated + 1;
        Require.memory(
                8.0 * count * y.length,
                Text.count(simulated, "replicate") + " of the survey",
                "use fewer",
                "bootstrap");
        unitResiduals = resample
                ? standardised(fitter.data.evenlyWeighted(fitter.standardisedResiduals(fit, y)))
                : new double[0];
        effectResiduals = IntStream.range(0, nesting.depth())
                .mapToObj(level -> resample ? standardised(fitter.ownEffects(fit, level)) : new double[0])
                .toArray(double[][]::new);
        fits.add(fit);

        int p = fit.coefficients().length;
        List<double[]> byReplicate = new ArrayList<>(List.of(fit.coefficients()));
        if (ell) {
            for (int replicate = 1; replicate < count; replicate++) {
                double[] drawn = fit.coefficients().clone();
                var normal = ZigguratSampler.NormalizedGaussian.of(
                        random.stream("coefficients").stream(replicate).generator());
                Arrays.stream(fit.coefficientNoise())
                        .forEach(noise -> Vectors.addScaled(drawn, normal.sample(), noise));
                byReplicate.add(drawn);
            }
        } else {
            double[] trend = fitter.trend(fit.coefficients());
            List<double[]> effects = IntStream.range(0, nesting.finest().count())
                    .mapToObj(group -> effects(nesting.placeOfFinest(group)))
                    .toList();
            List<double[]> responses = execution
                    .silent()
                    .map("", count, replicate -> replicate == 0 ? y : survey(fitter.data, trend, effects, replicate));
            fits.addAll(execution.map(
                    "Refitting to each replicate", simulated, r -> fitter.refit(responses.get(r + 1), fit)));
            Predictors predictors = fitter.data.regression.predictors();
            surveys.add(welfare);
            for (double[] response : responses.subList(1, count)) {
                Arrays.setAll(response, unit -> scale.back(response[unit] + predictors.offset(unit)));
                surveys.add(response);
            }
            if (method == PovertyMapper.Method.EB) {
                linkedSurveys.addAll(surveys);
            }
            fits.stream().skip(1).forEach(each -> byReplicate.add(each.coefficients()));
        }
        coefficients = IntStream.range(0, p)
                .mapToObj(c -> byReplicate.stream().mapToDouble(each -> each[c]).toArray())
                .toArray(double[][]::new);
    }

    /**
     * Rescales residuals to a mean of 0 and a variance of 1. Predicted effects and residuals vary less than the true
     * ones, so resampling them as they are would understate the errors.
     */
    private static double[] standardised(double[] values) {
        double mean = Vectors.mean(values);
        double sd = Math.sqrt(Vectors.variance(values) * (values.length - 1) / values.length);
        return Vectors.of(values.length, k -> sd > 0 ? (values[k] - mean) / sd : 0);
    }

    private static DoubleSupplier draws(double[] residuals, double variance, RandomStreams stream) {
        UniformRandomProvider generator = stream.generator();
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(generator);
        double sd = Math.sqrt(variance);
        return residuals.length == 0
                ? () -> sd * normal.sample()
                : () -> sd * residuals[generator.nextInt(residuals.length)];
    }

    /** Returns a source of unit errors for a variance factor of 1. The caller multiplies each by its unit's factor. */
    DoubleSupplier errors(RandomStreams stream) {
        return draws(unitResiduals, fit.unitVariance(), stream);
    }

    /**
     * Returns the sum of the true effects at a place, in each replicate. Each random stream is named after its group, so
     * the census's groups need not be known beforehand, and every executor draws the same effects.
     */
    double[] effects(Nesting.Place place) {
        double[] sums = new double[count];
        addEffects(sums, place, 0, nesting.depth());
        return sums;
    }

    /** Adds the true effects of the levels from {@code from} up to, but not including, {@code to}. */
    void addEffects(double[] sums, Nesting.Place place, int from, int to) {
        for (int level = from; level < to; level++) {
            String label = place.labels().get(level);
            if (!label.isEmpty()) {
                RandomStreams streams =
                        level == nesting.areaLevel ? random.stream("effects") : random.stream("levels").stream(level);
                DoubleSupplier draws = draws(effectResiduals[level], fit.variances()[level], streams.stream(label));
                for (int replicate = 0; replicate < count; replicate++) {
                    sums[replicate] += draws.getAsDouble();
                }
            }
        }
    }

    /**
     * Returns a source of cluster effects for units whose cluster is not known, each of which is taken to lie in one of
     * its own. It gives 0 if the model has no such effects.
     */
    DoubleSupplier unknownClusters(RandomStreams stream) {
        int last = nesting.depth() - 1;
        return nesting.hasClusters()
                ? draws(effectResiduals[last], fit.variances()[last], stream.stream("cluster"))
                : () -> 0;
    }

    private double[] survey(SurveyUnits real, double[] trend, List<double[]> effects, int replicate) {
        DoubleSupplier errors = errors(random.stream("survey").stream(replicate));
        return Vectors.of(
                trend.length,
                unit -> trend[unit]
                        + effects.get(nesting.finest().groupOf(unit))[replicate]
                        + real.factors[unit] * errors.getAsDouble());
    }

    int count() {
        return count;
    }

    /** Returns a surveyed unit's welfare in a replicate, on the original scale. */
    double surveyed(int replicate, int unit) {
        return (linkedSurveys.isEmpty() ? surveys : linkedSurveys).get(replicate)[unit];
    }
}
