package org.quadrat.sampling.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Units that were drawn at random from one stratum at one stage. Units taken with certainty are in no pool.
 *
 * @param units the rows of each unit
 * @param chances each unit's probability; 0 when drawn with replacement
 * @param reach the probability of the stages above, by which this pool's variance counts
 * @param hasSubsampling whether later stages sampled within these units
 */
record Pool(String name, int stage, List<int[]> units, double[] chances, double reach, boolean hasSubsampling) {
    int size() {
        return units.size();
    }

    double[] totals(double[] scores) {
        double[] totals = new double[size()];
        for (int u = 0; u < totals.length; u++) {
            for (int row : units.get(u)) {
                totals[u] += scores[row];
            }
        }
        return totals;
    }

    Pool mergedWith(Pool other) {
        return new Pool(
                name,
                stage,
                Stream.concat(units.stream(), other.units.stream()).toList(),
                DoubleStream.concat(Arrays.stream(chances), Arrays.stream(other.chances))
                        .toArray(),
                Math.max(reach, other.reach),
                hasSubsampling || other.hasSubsampling);
    }
}
