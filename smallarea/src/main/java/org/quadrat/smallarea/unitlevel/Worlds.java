package org.quadrat.smallarea.unitlevel;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;

/**
 * The real data, as world 0, and the simulated ones after it. A simulated world has true coefficients and area effects,
 * from which its census is drawn; for EB it also has a survey, and the model refitted to that. All of this is made
 * before the census is read, so that one pass over the census serves every world.
 */
final class Worlds implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The survey's areas. */
    final Groups areas;

    final NestedFitter.Fit fit;
    final WelfareScale scale;
    final boolean ell;
    final RandomStreams random;

    /** Each world's fit. ELL has only the real one. */
    final List<NestedFitter.Fit> fits = new ArrayList<>();

    /** Each world's responses for the surveyed units, if those keep their own values. */
    private final List<double[]> surveys = new ArrayList<>();

    /** By column and then by world: the fitted coefficients for EB, and the drawn ones for ELL. */
    final double[][] coefficients;

    private final int count;
    private final double[] unitResiduals;
    private final double[] areaResiduals;
    private final Map<String, double[]> effects = new ConcurrentHashMap<>();

    Worlds(
            NestedFitter fitter,
            double[] y,
            WelfareScale scale,
            PovertyMapper.Method method,
            boolean resample,
            int simulated,
            RandomStreams random,
            Execution execution) {
        this.areas = fitter.data.areas;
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
        unitResiduals = resample ? standardised(fitter.standardisedResiduals(fit, y)) : new double[0];
        areaResiduals = resample ? standardised(fit.effects()) : new double[0];
        fits.add(fit);

        int p = fit.coefficients().length;
        List<double[]> byWorld = new ArrayList<>(List.of(fit.coefficients()));
        if (ell) {
            for (int world = 1; world < count; world++) {
                double[] drawn = fit.coefficients().clone();
                var normal = ZigguratSampler.NormalizedGaussian.of(
                        random.stream("coefficients").stream(world).generator());
                Arrays.stream(fit.coefficientNoise())
                        .forEach(noise -> Vectors.addScaled(drawn, normal.sample(), noise));
                byWorld.add(drawn);
            }
        } else {
            double[] trend = fitter.trend(fit.coefficients());
            List<double[]> responses =
                    execution.silent().map("", count, world -> world == 0 ? y : survey(fitter.data, trend, world));
            fits.addAll(execution.map("Refitting to each replicate", simulated, r -> fitter.fit(responses.get(r + 1))));
            if (method == PovertyMapper.Method.EB) {
                Predictors predictors = fitter.data.regression.predictors();
                responses.forEach(
                        each -> surveys.add(Vectors.of(each.length, unit -> each[unit] + predictors.offset(unit))));
            }
            fits.stream().skip(1).forEach(each -> byWorld.add(each.coefficients()));
        }
        coefficients = IntStream.range(0, p)
                .mapToObj(c -> byWorld.stream().mapToDouble(each -> each[c]).toArray())
                .toArray(double[][]::new);
    }

    /** Residuals are shrunken, so they are brought back to a mean of 0 and a variance of 1. */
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

    /** Unit errors for k = 1. */
    DoubleSupplier errors(RandomStreams stream) {
        return draws(unitResiduals, fit.unitVariance(), stream);
    }

    /** An area's true effect in each world. It follows from the label, so the areas need not be known beforehand. */
    double[] effects(String area) {
        return effects.computeIfAbsent(
                area,
                label -> DoubleStream.generate(
                                draws(areaResiduals, fit.areaVariance(), random.stream("effects").stream(label)))
                        .limit(count)
                        .toArray());
    }

    private double[] survey(UnitData real, double[] trend, int world) {
        DoubleSupplier errors = errors(random.stream("survey").stream(world));
        return Vectors.of(
                trend.length,
                unit -> trend[unit] + effects(areas.labelOf(unit))[world] + real.factors[unit] * errors.getAsDouble());
    }

    int count() {
        return count;
    }

    /** A surveyed unit's welfare in a world. */
    double surveyed(int world, int unit) {
        return scale.back(surveys.get(world)[unit]);
    }
}
