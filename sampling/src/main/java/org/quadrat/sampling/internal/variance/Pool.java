package org.quadrat.sampling.internal.variance;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The units that were drawn at random from one stratum at one stage, which together give one term of the variance.
 * Units taken with certainty add no variance at their stage, and are in no pool.
 *
 * @param name where the pool is, for messages
 * @param stage the stage of selection, from 0
 * @param units the sample's rows in each unit; a cluster has several
 * @param inclusionProbabilities each unit's probability at this stage, given the earlier stages. It is 0 for units
 *     drawn with replacement, which makes their finite-population correction 1
 * @param parentProbability the inclusion probability of the cluster within which the pool was drawn, over all earlier
 *     stages; 1 at the first stage. The pool's term of the variance is multiplied by it
 * @param hasSubsampling whether later stages sampled within these units
 * @param isOrdered whether the units were taken systematically from a sorted list, in the order that they have here
 */
public record Pool(
        String name,
        int stage,
        List<int[]> units,
        double[] inclusionProbabilities,
        double parentProbability,
        boolean hasSubsampling,
        boolean isOrdered) {
    public int size() {
        return units.size();
    }

    /** Returns the sum of the scores in each unit. */
    public double[] totals(double[] scores) {
        double[] totals = new double[size()];
        for (int u = 0; u < totals.length; u++) {
            for (int row : units.get(u)) {
                totals[u] += scores[row];
            }
        }
        return totals;
    }

    public Pool mergedWith(Pool other) {
        return new Pool(
                name,
                stage,
                Stream.concat(units.stream(), other.units.stream()).toList(),
                DoubleStream.concat(Arrays.stream(inclusionProbabilities), Arrays.stream(other.inclusionProbabilities))
                        .toArray(),
                Math.max(parentProbability, other.parentProbability),
                hasSubsampling || other.hasSubsampling,
                isOrdered);
    }
}
