package org.quadrat.smallarea.bayes;

import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.NamedCall;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;

/** The prior of each variance in a model. */
public final class VariancePrior {
    /** The habit of BUGS users. */
    public static final VariancePrior DEFAULT = inverseGamma(0.001, 0.001);

    private final DoubleUnaryOperator logDensity;

    private VariancePrior(DoubleUnaryOperator logDensity) {
        this.logDensity = logDensity;
    }

    public static VariancePrior inverseGamma(double shape, double scale) {
        Require.positive(shape, "The prior's shape");
        Require.positive(scale, "The prior's scale");
        return new VariancePrior(logVariance -> -shape * logVariance - scale * Math.exp(-logVariance));
    }

    /** On the standard deviation. */
    public static VariancePrior halfCauchy(double scale) {
        Require.positive(scale, "The prior's scale");
        return new VariancePrior(logVariance -> logVariance / 2 - Math.log1p(Math.exp(logVariance) / (scale * scale)));
    }

    /** Reads {@code inverse-gamma(A, B)} or {@code half-cauchy(S)}. */
    public static VariancePrior parse(String text) {
        NamedCall call = NamedCall.parse(text, "prior", "inverse-gamma(0.001, 0.001) or half-cauchy(1)");
        double[] values = call.numbers();
        return switch (call.name().toLowerCase(Locale.ROOT) + "/" + values.length) {
            case "inverse-gamma/2" -> inverseGamma(values[0], values[1]);
            case "half-cauchy/1" -> halfCauchy(values[0]);
            default ->
                throw new InputException(
                        "Cannot read the prior " + Text.quote(text) + ". It should look like " + call.example() + ".");
        };
    }

    /** Of the log of the variance, up to a constant. */
    double logDensity(double logVariance) {
        return logDensity.applyAsDouble(logVariance);
    }
}
