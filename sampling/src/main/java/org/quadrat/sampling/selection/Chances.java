package org.quadrat.sampling.selection;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;

/**
 * Each unit's chance of selection, given the samples that were drawn before.
 *
 * <p>Their sum in a stratum varies a little from one history to another, and so then does the sample's size. To hold the size, the odds of the undecided
 * units are multiplied by one factor near 1. That is done only where it can hardly move a probability, and where the stratum would else show no variance.
 *
 * @param held the strata whose size is held
 */
@Internal
public record Chances(double[] ofUnits, Set<String> held) implements Serializable {
    /** The share by which holding a size may move a unit's chance of entering, by its first-order estimate. */
    private static final double MOST_BIAS = 0.01;

    /**
     * Finds the strata whose size can be held. A unit that is free adds d = min(1, need/(1 − taken)) to the sum. Its own state therefore moves the common
     * factor by about (d − mean d)/Σneed, and its chance by that times the variance of its state and 1 − d. This depends on no earlier sample.
     *
     * @param needs each unit's probability of entering now
     * @param taken each unit's probability of being in the samples that are to be avoided
     * @param panels the units are drawn in this many parts
     */
    public static Set<String> steadyStrata(Groups strata, double[] needs, double[] taken, int panels) {
        return IntStream.range(0, strata.count())
                .filter(h -> {
                    int[] open = Arrays.stream(strata.members(h))
                            .filter(unit -> taken[unit] < 1)
                            .toArray();
                    double[] adds = Vectors.of(open.length, k -> Math.min(1, needs[open[k]] / (1 - taken[open[k]])));
                    double[] own = Vectors.select(needs, open);
                    double total = Vectors.sum(own);
                    double usual = total > 0 ? Vectors.dot(adds, own) / total : 0;
                    return IntStream.range(0, open.length)
                            .allMatch(k -> Math.abs(adds[k] - usual)
                                            * Math.min(taken[open[k]], 1 - taken[open[k]])
                                            * (1 - adds[k])
                                    <= MOST_BIAS * Math.max(1, total / panels));
                })
                .mapToObj(strata::label)
                .collect(Collectors.toSet());
    }

    /** The chances of one stratum, whose planned sample is n. */
    double[] in(String stratum, int[] units, int n) {
        double[] chances = Vectors.select(ofUnits, units);
        int wanted = held.contains(stratum) ? n : Math.min(2, n);
        int certain = Vectors.where(chances.length, k -> chances[k] == 1).length;
        int possible = Vectors.where(chances.length, k -> chances[k] > 0).length;
        if (wanted < certain || (!held.contains(stratum) && Vectors.sum(chances) >= wanted)) {
            return chances;
        }
        if (wanted == certain || wanted >= possible) {
            return Vectors.of(chances.length, k -> chances[k] == 1 || (wanted > certain && chances[k] > 0) ? 1 : 0);
        }
        DoubleFunction<double[]> scaled = factor -> Vectors.of(
                chances.length,
                k -> chances[k] == 1 ? 1 : factor * chances[k] / (1 - chances[k] + factor * chances[k]));
        double low = 1e-12;
        double high = 1e12;
        for (int halving = 0; halving < 60; halving++) {
            double middle = Math.sqrt(low * high);
            boolean enough = Vectors.sum(scaled.apply(middle)) >= wanted;
            low = enough ? low : middle;
            high = enough ? middle : high;
        }
        return scaled.apply(low);
    }
}
