package org.quadrat.sampling.allocation;

import java.util.OptionalDouble;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;

/**
 * What allocation needs to know of a stratum.
 *
 * @param sd the standard deviation of the study variable, with divisor size − 1
 * @param mean needed only for a coefficient of variation
 * @param cost of observing one unit
 */
public record Stratum(String label, int size, double sd, OptionalDouble mean, double cost) {
    public Stratum {
        String where = " of stratum " + Text.quote(label);
        Require.atLeast(1, size, "The size" + where);
        Require.that(sd >= 0 && sd < 1e150, sd, "The sd" + where, "0 or more, and below 1e150");
        mean.ifPresent(value -> Require.finite(value, "The mean" + where));
        Require.positive(cost, "The cost" + where);
    }

    /** Returns a stratum of {@code size} population units, with no mean and a cost of 1 for each unit observed. */
    public static Stratum of(String label, int size, double sd) {
        return new Stratum(label, size, sd, OptionalDouble.empty(), 1);
    }

    public Stratum withMean(double value) {
        return new Stratum(label, size, sd, OptionalDouble.of(value), cost);
    }

    public Stratum withCost(double value) {
        return new Stratum(label, size, sd, mean, value);
    }
}
