package org.quadrat.smallarea.internal.checks;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.internal.StandardNormal;

/**
 * Tests whether residuals are normal, by the greatest distance between their distribution function and the normal one.
 * That distance is the error in a share that the wrong shape could cause.
 */
public final class ResidualShape {
    private static final String SUBJECT = "Shape of the residuals";

    /** Over √n, this is the 1% point of Lilliefors's distance. */
    private static final double BY_CHANCE = 1.035;

    private static final double NOTABLE = 0.06;
    private static final double GROSS = 0.12;

    private ResidualShape() {}

    /**
     * Returns a caution for a distance above 0.06, if chance does not explain it.
     *
     * @param isRelied whether the estimates themselves rest on the shape; if so, a distance above 0.12 withdraws the
     *     mark
     */
    public static Finding of(double[] residuals, boolean isRelied, String remedy) {
        int n = residuals.length;
        double mean = Vectors.mean(residuals);
        double sd = Math.sqrt(Vectors.variance(residuals));
        double[] sorted =
                Arrays.stream(residuals).map(r -> (r - mean) / sd).sorted().toArray();
        double distance = IntStream.range(0, n)
                .mapToDouble(k -> Math.abs(StandardNormal.cdf(sorted[k]) - (k + 0.5) / n) + 0.5 / n)
                .max()
                .orElse(0);
        double chance = BY_CHANCE / Math.sqrt(n);
        String found = "The residuals' distribution is up to " + Text.fixed(100 * distance, 1)
                + " percentage points from the normal one, with a skewness of "
                + Text.fixed(Vectors.sum(n, k -> Math.pow(sorted[k], 3)) / n, 1) + ".";
        if (!(distance > Math.max(NOTABLE, chance))) {
            return Finding.passed(SUBJECT, found);
        }
        return isRelied && distance > Math.max(GROSS, NOTABLE + chance)
                ? Finding.withdrawn(SUBJECT, found + " No figure is marked publishable. " + remedy)
                : Finding.caution(
                        SUBJECT, found + " Single areas may be further off than their intervals say. " + remedy);
    }
}
