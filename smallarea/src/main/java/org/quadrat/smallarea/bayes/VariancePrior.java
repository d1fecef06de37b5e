package org.quadrat.smallarea.bayes;

import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.NamedCall;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** The prior of each variance in a model. */
public final class VariancePrior {
    /** The default prior, written as {@link #parse} reads it. */
    public static final String DEFAULT_SPEC = "inverse-gamma(0.001, 0.001)";

    /** The prior that {@link #DEFAULT_SPEC} describes, which is customary among users of BUGS. */
    public static final VariancePrior DEFAULT = parse(DEFAULT_SPEC);

    private final DoubleUnaryOperator logDensity;

    /**
     * The shape of an inverse gamma prior. It and the scale are 0 for the half-Cauchy, which does not keep a variance
     * away from 0.
     */
    private final double shape;

    private final double scale;

    private VariancePrior(DoubleUnaryOperator logDensity, double shape, double scale) {
        this.logDensity = logDensity;
        this.shape = shape;
        this.scale = scale;
    }

    /**
     * Returns the prior whose density for a variance v is proportional to v^(−shape − 1)·exp(−scale/v).
     *
     * @param shape above 0
     * @param scale above 0, in the squared units of the linear predictor, so that no value is vague for all data
     */
    public static VariancePrior inverseGamma(double shape, double scale) {
        Require.positive(shape, "The prior's shape");
        Require.positive(scale, "The prior's scale");
        return new VariancePrior(logVariance -> -shape * logVariance - scale * Math.exp(-logVariance), shape, scale);
    }

    /**
     * Returns a half-Cauchy prior on the standard deviation, not on the variance.
     *
     * @param scale the prior's median, above 0, in the units of the linear predictor
     */
    public static VariancePrior halfCauchy(double scale) {
        Require.positive(scale, "The prior's scale");
        return new VariancePrior(
                logVariance -> logVariance / 2 - Math.log1p(Math.exp(logVariance) / (scale * scale)), 0, 0);
    }

    /**
     * Reads {@code inverse-gamma(SHAPE, SCALE)} or {@code half-cauchy(SCALE)}.
     *
     * @throws InputException if the text is neither, or a number is not above 0
     */
    public static VariancePrior parse(String text) {
        NamedCall call = NamedCall.parse(text, "prior", DEFAULT_SPEC + " or half-cauchy(1)");
        double[] values = call.numbers();
        return switch (call.name().toLowerCase(Locale.ROOT) + "/" + values.length) {
            case "inverse-gamma/2" -> inverseGamma(values[0], values[1]);
            case "half-cauchy/1" -> halfCauchy(values[0]);
            default ->
                throw new InputException(
                        "Cannot read the prior " + Text.quote(text) + ". It should look like " + call.example() + ".");
        };
    }

    /** Returns the log density of the logarithm of the variance, up to a constant. The Jacobian is included. */
    double logDensity(double logVariance) {
        return logDensity.applyAsDouble(logVariance);
    }

    /**
     * Returns the share of a variance's posterior that is due to the prior's scale b. Given k effects whose squares sum
     * to S, the variance is inverse gamma(a + k/2, b + S/2). The share is the mean of b/(b + S/2), which equals
     * b·E(1/variance)/(a + k/2).
     */
    double share(double[] draws, int effects) {
        return scale * Vectors.sum(draws.length, k -> 1 / draws[k]) / draws.length / (shape + effects / 2.0);
    }
}
