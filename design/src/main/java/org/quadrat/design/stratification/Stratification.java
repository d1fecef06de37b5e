package org.quadrat.design.stratification;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.allocation.Stratum;

/**
 * A frame's strata, each with its mean prediction and the standard deviation that its true values are expected to
 * have: O_h/sqrt(N_h·(N_h − 1)).
 */
public final class Stratification implements Strata {
    private final Groups groups;
    private final List<Stratum> summaries;
    private final double objective;
    private final List<Notice> notices;

    private Stratification(Groups groups, List<Stratum> summaries, double objective, List<Notice> notices) {
        this.groups = groups;
        this.summaries = List.copyOf(summaries);
        this.objective = objective;
        this.notices = List.copyOf(notices);
    }

    static Stratification of(Groups groups, double[] predictions, double[] pairSums, List<Notice> notices) {
        List<Stratum> summaries = new ArrayList<>();
        for (int h = 0; h < groups.count(); h++) {
            double size = groups.size(h);
            double sd = size > 1 ? Math.sqrt(pairSums[h] / size / (size - 1)) : 0;
            summaries.add(Stratum.of(groups.label(h), groups.size(h), sd)
                    .withMean(Vectors.mean(Vectors.select(predictions, groups.members(h)))));
        }
        return new Stratification(
                groups,
                summaries,
                Vectors.sum(pairSums.length, h -> Math.sqrt(pairSums[h])) / groups.rowCount(),
                notices);
    }

    /** Numbers a partition's strata by increasing mean prediction. */
    static Stratification of(Partition partition, GeneralisedDistance distance, List<Notice> notices) {
        int[] labels = partition.labels();
        double[] predictions = distance.map().means();
        Groups unordered = Groups.numbered(labels);
        int[] order = Vectors.order(
                Vectors.of(unordered.count(), h -> Vectors.mean(Vectors.select(predictions, unordered.members(h)))));
        int[] rank = new int[order.length];
        IntStream.range(0, order.length).forEach(position -> rank[order[position]] = position);
        return of(
                Groups.numbered(Vectors.select(rank, labels)),
                predictions,
                Vectors.select(partition.pairSums(), order),
                Stream.concat(distance.notices().stream(), notices.stream()).toList());
    }

    /** Checks that a frame can hold so many strata. */
    static void requireRoom(int strata, int units) {
        if (strata > units) {
            throw new InputException(
                    "Cannot make " + strata + " strata from " + units + " units. Ask for fewer.", "strata");
        }
    }

    /** Each frame unit's stratum. */
    public Groups groups() {
        return groups;
    }

    @Override
    public List<Stratum> summaries() {
        return summaries;
    }

    @Override
    public Optional<Groups> membership() {
        return Optional.of(groups);
    }

    /**
     * Returns the OSPATS objective Σ O_h/N, in the variable's unit; see {@link GeneralisedDistance}. Under Neyman
     * allocation of n units, the mean's standard error is about this divided by √n.
     */
    public double objective() {
        return objective;
    }

    @Override
    public List<Notice> notices() {
        return notices;
    }
}
