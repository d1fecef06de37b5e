package org.quadrat.smallarea.arealevel;

import java.util.function.Function;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.ModelFit;

/**
 * A model's answer for every row, on its own scale and without offsets.
 *
 * @param conditionalVariance what would remain uncertain if the parameters were known
 * @param simulate draws every row's true value, and then the sampled rows' direct estimates, from the fitted model
 */
record AreaPrediction(
        double[] mean,
        double[] conditionalVariance,
        double[] mse,
        ModelFit fit,
        Function<UniformRandomProvider, double[][]> simulate) {
    /** The simulation of independent area effects and sampling errors. */
    static Function<UniformRandomProvider, double[][]> independent(
            AreaData data, double[] synthetic, double areaVariance) {
        return random -> {
            ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
            double[] truth =
                    Vectors.of(synthetic.length, row -> synthetic[row] + Math.sqrt(areaVariance) * normal.sample());
            return new double[][] {
                truth, Vectors.of(data.y.length, k -> truth[data.sampled[k]] + Math.sqrt(data.psi[k]) * normal.sample())
            };
        };
    }
}
