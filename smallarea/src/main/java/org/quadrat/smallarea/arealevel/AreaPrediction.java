package org.quadrat.smallarea.arealevel;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.ModelFit;

/**
 * What an {@link AreaModel} makes of its data. Every array has a value for each area, with or without a sample. All are
 * on the scale of {@link AreaData#responses()}, which is the formula's scale less any offset; Quadrat adds the offsets
 * and transforms the results back.
 */
public final class AreaPrediction {
    /** One draw from a fitted model: the true value of every area, and the direct estimates of the sampled ones. */
    record BootstrapPopulation(double[] truth, double[] direct, Optional<double[][]> surveyCovariates) {
        BootstrapPopulation(double[] truth, double[] direct) {
            this(truth, direct, Optional.empty());
        }
    }

    /** Draws bootstrap populations for the data to which a model was fitted. */
    interface Simulation extends BiFunction<AreaData, UniformRandomProvider, BootstrapPopulation> {}

    private final double[] mean;
    private final double @Nullable [] conditionalVariance;
    private final double @Nullable [] mse;
    private final ModelFit fit;
    private final @Nullable Simulation simulation;
    private boolean joint;

    AreaPrediction(
            double[] mean,
            double @Nullable [] conditionalVariance,
            double @Nullable [] mse,
            ModelFit fit,
            @Nullable Simulation simulation) {
        this.mean = mean;
        this.conditionalVariance = conditionalVariance;
        this.mse = mse;
        this.fit = fit;
        this.simulation = simulation;
    }

    /**
     * Returns a prediction that consists of the areas' estimates alone.
     *
     * @throws InputException if an estimate is not finite
     */
    public static AreaPrediction of(double[] estimates) {
        ModelFit undescribed = new ModelFit(Map.of(), Map.of(), Map.of(), List.of(), List.of(), true, List.of());
        return new AreaPrediction(Require.allFinite(estimates, "The model's estimate"), null, null, undescribed, null);
    }

    /**
     * Adds each estimate's analytic mean squared error. Without it, only a bootstrap gives MSEs and intervals.
     *
     * @throws InputException unless there is a finite value of 0 or more for each area
     */
    public AreaPrediction withMse(double[] values) {
        return new AreaPrediction(mean, conditionalVariance, variances(values, "MSE"), fit, simulation);
    }

    /**
     * Adds the variance of each area's true value given the data, with the parameters taken as known; this is the term
     * g1 of the MSE. It matters only for a transformed response: from the log scale, the estimate is exp(mean + g1/2).
     * By default the analytic MSE stands in for it, or 0 if there is none.
     *
     * @throws InputException unless there is a finite value of 0 or more for each area
     */
    public AreaPrediction withConditionalVariances(double[] values) {
        return new AreaPrediction(mean, variances(values, "conditional variance"), mse, fit, simulation);
    }

    /** Adds the coefficients, parameters, convergence and notices that are reported with the estimates. */
    public AreaPrediction with(ModelFit description) {
        return new AreaPrediction(mean, conditionalVariance, mse, description, simulation);
    }

    /**
     * Allows a parametric bootstrap in which each area's true value is its synthetic value plus an independent normal
     * effect.
     *
     * @param synthetic what the model expects of each area before it sees that area's own sample
     * @param areaVariance the fitted variance of the effects
     * @throws InputException unless there is a finite synthetic value for each area, and the variance is 0 or more
     */
    public AreaPrediction withBootstrap(double[] synthetic, double areaVariance) {
        Require.sameSize(mean.length, synthetic.length, "synthetic values");
        return new AreaPrediction(
                mean,
                conditionalVariance,
                mse,
                fit,
                independent(
                        Require.allFinite(synthetic, "The synthetic value"),
                        Require.nonNegative(areaVariance, "The area variance")));
    }

    /**
     * Allows a parametric bootstrap with any distribution of true values. Quadrat makes the direct estimates from them,
     * by adding independent normal errors with the known sampling variances.
     *
     * @param trueValues draws every area's true value from the fitted model, with no other source of randomness than
     *     the generator that it is given; it is called from several threads at once
     */
    public AreaPrediction withBootstrap(Function<UniformRandomProvider, double[]> trueValues) {
        return new AreaPrediction(mean, conditionalVariance, mse, fit, withSamplingErrors(random -> {
            double[] truth = trueValues.apply(random);
            Require.sameSize(mean.length, truth.length, "simulated true values");
            return Require.allFinite(truth, "The simulated true value");
        }));
    }

    private double[] variances(double[] values, String name) {
        Require.sameSize(mean.length, values.length, name + "s");
        return Require.all(values, value -> value >= 0, "The model's " + name, "finite and 0 or more");
    }

    /** Simulates independent normal area effects and sampling errors. */
    static Simulation independent(double[] synthetic, double areaVariance) {
        return withSamplingErrors(random -> {
            ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
            return Vectors.of(synthetic.length, row -> synthetic[row] + Math.sqrt(areaVariance) * normal.sample());
        });
    }

    private static Simulation withSamplingErrors(Function<UniformRandomProvider, double[]> trueValues) {
        return (data, random) -> {
            double[] truth = trueValues.apply(random);
            ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
            return new BootstrapPopulation(
                    truth,
                    Vectors.of(data.y.length, k -> truth[data.sampled[k]] + Math.sqrt(data.psi[k]) * normal.sample()));
        };
    }

    /** Marks a finished prediction as one that has allowed for the sampling errors of covariates from the survey. */
    AreaPrediction allowingForSurveyCovariates() {
        AreaPrediction copy = new AreaPrediction(mean, conditionalVariance, mse, fit, simulation);
        copy.joint = true;
        return copy;
    }

    boolean allowsForSurveyCovariates() {
        return joint;
    }

    double[] mean() {
        return mean;
    }

    double conditionalVariance(int row) {
        return conditionalVariance != null ? conditionalVariance[row] : mse != null ? mse[row] : 0;
    }

    /** Returns the analytic MSE of a row, or NaN if the model has none. */
    double mse(int row) {
        return mse == null ? Double.NaN : mse[row];
    }

    /** Lets a bootstrap's MSE stand in for a missing analytic one, without moving the back-transformed estimates. */
    AreaPrediction orMse(double[] bootstrapped) {
        return mse != null
                ? this
                : new AreaPrediction(
                        mean, Vectors.of(mean.length, this::conditionalVariance), bootstrapped, fit, simulation);
    }

    ModelFit fit() {
        return fit;
    }

    Simulation simulation() {
        if (simulation == null) {
            throw new InputException(
                    "This model does not say how to simulate from it, so it has no bootstrap. Call withBootstrap on its AreaPrediction.",
                    "bootstrap");
        }
        return simulation;
    }
}
