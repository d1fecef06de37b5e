package org.quadrat.kriging.prediction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.quadrat.kriging.Lucas;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.VariogramModel;

/** What the comparisons with gstat 2.1-0 share. {@link Lucas} gives p, F and the targets t. */
final class Gstat {
    static final Observations P = Observations.of(Lucas.SUBSET, Lucas.F);

    /** In R, {@code m <- vgm(.3, "Sph", 4000, add.to = vgm(.2, "Exp", 300, .05))}. */
    static final VariogramModel M =
            VariogramModel.exponential(0.05, 0.2, 300).plus(VariogramModel.spherical(0, 0.3, 4000));

    private Gstat() {}

    /** The expected text holds the means, then the variances. */
    static void assertMatches(double[] means, double[] variances, String expected, double tolerance) {
        assertThat(DoubleStream.concat(Arrays.stream(means), Arrays.stream(variances))
                        .toArray())
                .containsExactly(
                        Arrays.stream(expected.split(" ", -1))
                                .mapToDouble(Double::parseDouble)
                                .toArray(),
                        within(tolerance));
    }
}
