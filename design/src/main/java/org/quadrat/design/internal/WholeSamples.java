package org.quadrat.design.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.allocation.Stratum;
import org.quadrat.sampling.internal.planning.Shares;
import org.quadrat.sampling.selection.SelectionMethod;

/** Rounds expected visits to a whole sample for each stratum, so that every draw has the same size there. */
final class WholeSamples {

    /** A unit that is left to chance stays below this, so that no stratum ends with a single one to show its variance. */
    private static final double MOST_RANDOM = 0.98;

    private final VarianceTerms stage;
    private final SelectionMethod method;
    private final Allocator allocator;

    WholeSamples(VarianceTerms stage, SelectionMethod method, int minimum) {
        this.stage = stage;
        this.method = method;
        this.allocator = Allocator.by(AllocationMethod.NEYMAN).withMinimum(minimum);
    }

    /** Where {@code mayGrow}, a part whose count is too small for its strata gets more, and otherwise it is refused. */
    OptimalPlan of(double[] visits, Strata strata, Groups parts, int[] counts, boolean mayGrow) {
        IntPredicate certain = unit -> visits[unit] >= 1;
        int[] takes = IntStream.range(0, visits.length)
                .map(unit -> stage.take * (int) Math.max(1, Math.round(visits[unit])))
                .toArray();

        Groups membership = strata.membership().orElseThrow();
        double[] probabilities = Vectors.of(visits.length, unit -> 1);
        List<List<int[]>> open = Stream.<List<int[]>>generate(ArrayList::new)
                .limit(parts.count())
                .toList();
        for (int h = 0; h < membership.count(); h++) {
            int[] units = Arrays.stream(membership.members(h))
                    .filter(certain.negate())
                    .toArray();
            if (units.length > 0) {
                open.get(parts.groupOf(units[0])).add(units);
            }
        }
        for (int part = 0; part < parts.count(); part++) {
            int[] sure = Arrays.stream(parts.members(part)).filter(certain).toArray();
            int left = counts[part]
                    - Arrays.stream(sure).map(unit -> takes[unit] / stage.take).sum();
            int least = open.get(part).stream()
                    .mapToInt(units -> Math.min(units.length, allocator.minimum()))
                    .sum();
            int most = parts.size(part) - sure.length;
            if (!mayGrow) {
                left -= changeTakes(sure, left - Math.max(least, Math.min(most, left)), visits, takes);
            }
            if (left < least && !mayGrow) {
                throw new InputException(
                        "The sample is too small: with at least " + allocator.minimum()
                                + (stage.take > 1 ? " clusters" : " units")
                                + " in each stratum of each domain, it takes "
                                + Text.count((long) stage.take * (counts[part] + least - left), "household")
                                + (parts.count() > 1 ? " in " + Text.quote(parts.label(part)) : "")
                                + ". Ask for more, or for fewer domains or strata.",
                        "n");
            }
            share(open.get(part), Math.max(left, least), visits, probabilities);
        }
        int[] sizes = strata.summaries().stream()
                .mapToInt(stratum -> (int) Math.round(Vectors.sum(
                        Vectors.select(probabilities, membership.members(membership.indexOf(stratum.label()))))))
                .toArray();
        return new OptimalPlan(stage, method, Allocation.of(strata, sizes), probabilities, takes);
    }

    /**
     * Adds visits to certain units, or takes them away if the change is negative, where rounding went furthest the other
     * way. Returns the change that was possible.
     */
    private int changeTakes(int[] units, int change, double[] visits, int[] takes) {
        int step = Integer.signum(change);
        int made = 0;
        while (made != change) {
            Optional<Integer> next = Arrays.stream(units)
                    .boxed()
                    .filter(unit -> step < 0 ? takes[unit] > stage.take : takes[unit] < stage.households[unit])
                    .max(Comparator.comparingDouble(unit -> step * (visits[unit] * stage.take - takes[unit])));
            if (next.isEmpty()) {
                break;
            }
            takes[next.get()] += step * stage.take;
            made += step;
        }
        return made;
    }

    /** Gives each stratum a whole number near its sum of visits, and scales its units' probabilities to that number. */
    private void share(List<int[]> strata, int count, double[] visits, double[] probabilities) {
        if (strata.isEmpty()) {
            return;
        }
        // Neyman's allocation follows size times sd, so this sd makes it follow the sum of visits.
        Strata summaries = Strata.of(IntStream.range(0, strata.size())
                .mapToObj(h -> Stratum.of(
                        Integer.toString(h), strata.get(h).length, Vectors.mean(Vectors.select(visits, strata.get(h)))))
                .toList());
        int[] sizes = allocator
                .allocate(summaries, Goal.sampleSize((int) Math.min(count, summaries.populationSize())))
                .sizes();
        double[] floors = Vectors.of(
                sizes.length, h -> Vectors.min(Vectors.select(visits, strata.get(h))) * strata.get(h).length);
        raiseToFloors(sizes, floors);
        for (int h = 0; h < sizes.length; h++) {
            int[] units = strata.get(h);
            double rate = (double) sizes[h] / units.length;
            double[] wanted = Vectors.select(visits, units);
            // Rounding down must not take the least probability below the limit on weights.
            double least = stage.weightLimit == 1 ? 0 : Math.min(rate, Vectors.min(wanted));
            double[] shares = rate >= MOST_RANDOM
                    ? Vectors.of(units.length, k -> rate)
                    : Shares.of(wanted, sizes[h], least, MOST_RANDOM);
            IntStream.range(0, units.length).forEach(k -> probabilities[units[k]] = shares[k]);
        }
    }

    /** A stratum whose units are all at the limit on weights must round up. The stratum with most to spare gives the unit. */
    private void raiseToFloors(int[] sizes, double[] floors) {
        for (int h = 0; h < sizes.length; h++) {
            if (sizes[h] < floors[h] - 1e-6) {
                int[] order = Vectors.order(
                        Vectors.of(sizes.length, k -> Math.max(floors[k], allocator.minimum()) - sizes[k]));
                int donor = order[0];
                if (sizes[donor] - 1 >= Math.max(floors[donor], allocator.minimum())) {
                    sizes[donor]--;
                    sizes[h]++;
                }
            }
        }
    }
}
