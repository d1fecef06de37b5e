package org.quadrat.design.mapping;

import java.util.Arrays;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.kriging.prediction.Predictions;

/**
 * Steadies a map's error variances from domain to domain. A forest finds regions where last round's errors were large, and
 * much of that is chance. So only a part is kept of each domain's difference from other units with like predictions.
 */
@Internal
public final class DomainLevels {
    /** The part that came true over repeated last rounds from real populations. */
    private static final double KEPT = 0.6;

    private static final int BANDS = 20;

    private DomainLevels() {}

    /** The map with steadier variances. The households' mean standard deviation stays as it is. */
    public static Predictions steadied(Predictions map, Groups domains, double[] households) {
        if (domains.count() == 1) {
            return map;
        }
        double[] sd = Arrays.stream(map.variancesInPlace()).map(Math::sqrt).toArray();
        int[] band = bands(map.meansInPlace());
        double[] sums = new double[BANDS];
        double[] counts = new double[BANDS];
        for (int row = 0; row < sd.length; row++) {
            sums[band[row]] += households[row] * sd[row];
            counts[band[row]] += households[row];
        }
        double[] factors = Vectors.of(domains.count(), d -> {
            double own = Arrays.stream(domains.members(d))
                    .mapToDouble(row -> households[row] * sd[row])
                    .sum();
            double usual = Arrays.stream(domains.members(d))
                    .filter(row -> households[row] > 0)
                    .mapToDouble(row -> households[row] * sums[band[row]] / counts[band[row]])
                    .sum();
            return own > 0 ? StrictMath.pow(usual / own, 1 - KEPT) : 1;
        });
        double level = Vectors.dot(households, sd)
                / Math.max(
                        1e-150,
                        Vectors.sum(sd.length, row -> households[row] * sd[row] * factors[domains.groupOf(row)]));
        return map.besideWithVariances(
                Vectors.of(sd.length, row -> Vectors.square(level * factors[domains.groupOf(row)] * sd[row])));
    }

    /** Cuts the values into bands of equal counts. Equal values stay in the lower one. */
    private static int[] bands(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        double[] tops = Vectors.of(BANDS - 1, b -> sorted[(int) (((b + 1L) * sorted.length - 1) / BANDS)]);
        return Arrays.stream(values)
                .mapToInt(value -> Vectors.countBelow(tops, value))
                .toArray();
    }
}
