package org.quadrat.sampling.allocation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/** A population cut into strata: a summary of each and, where a frame is at hand, which units are in which. */
public interface Strata extends Tabular {
    /** Returns each stratum's size, standard deviation, mean and cost. Allocations list their sizes in this order. */
    List<Stratum> summaries();

    /** The stratum of each frame unit, under the labels of the summaries. */
    Optional<Groups> membership();

    /** Returns strata known only by their summaries. They can be allocated to, but have no frame to draw from. */
    static Strata of(List<Stratum> summaries) {
        return new SummarisedStrata(summaries, Optional.empty());
    }

    /**
     * Returns strata that also know their units, so that a sample can be drawn.
     *
     * @param membership the stratum of each unit of the frame
     * @throws org.quadrat.core.InputException if its labels and counts are not those of the summaries
     */
    static Strata of(List<Stratum> summaries, Groups membership) {
        return new SummarisedStrata(summaries, Optional.of(membership));
    }

    /** Strata whose means and standard deviations are those of a variable known for every unit. */
    static Strata of(Groups membership, double[] values) {
        Require.sameSize(membership.rowCount(), values.length, "values");
        List<Stratum> summaries = new ArrayList<>();
        for (int h = 0; h < membership.count(); h++) {
            double[] own = Vectors.select(values, membership.members(h));
            summaries.add(Stratum.of(membership.label(h), own.length, Math.sqrt(Vectors.variance(own)))
                    .withMean(Vectors.mean(own)));
        }
        return of(summaries, membership);
    }

    /**
     * Reads a row for each stratum, from the columns {@code stratum, size, sd}, and {@code mean} and {@code cost} if
     * they are present. Without costs, each unit costs 1.
     */
    static Strata from(Table table) {
        List<String> labels = table.column("stratum").identifiers();
        int[] sizes = table.column("size").counts(1);
        double[] sds = table.column("sd").numbers(sd -> sd >= 0, "0 or more");
        Optional<double[]> means = table.has("mean")
                        && !Arrays.stream(table.column("mean").numbersOrNaN()).allMatch(Double::isNaN)
                ? Optional.of(table.column("mean").numbers())
                : Optional.empty();
        double[] costs = table.has("cost")
                ? table.column("cost").numbers(cost -> cost > 0, "above 0")
                : Vectors.of(sizes.length, h -> 1);
        return of(IntStream.range(0, sizes.length)
                .mapToObj(h -> new Stratum(
                        labels.get(h),
                        sizes[h],
                        sds[h],
                        means.stream().mapToDouble(all -> all[h]).findFirst(),
                        costs[h]))
                .toList());
    }

    /** The number of units in all strata. */
    default long populationSize() {
        return summaries().stream().mapToLong(Stratum::size).sum();
    }

    /** The population's mean, if every stratum has one. */
    default OptionalDouble mean() {
        if (summaries().stream().anyMatch(stratum -> stratum.mean().isEmpty())) {
            return OptionalDouble.empty();
        }
        return OptionalDouble.of(summaries().stream()
                        .mapToDouble(s -> s.size() * s.mean().orElseThrow())
                        .sum()
                / populationSize());
    }

    /** The variance among all units, with divisor N − 1, if every stratum has a mean. */
    default OptionalDouble populationVariance() {
        return mean().stream()
                .map(mean -> summaries().stream()
                                .mapToDouble(s -> (s.size() - 1) * s.sd() * s.sd()
                                        + s.size() * Vectors.square(s.mean().orElseThrow() - mean))
                                .sum()
                        / Math.max(1, populationSize() - 1))
                .findFirst();
    }

    /** The columns {@code stratum, size, mean, sd}, and {@code cost} unless all are 1. */
    @Override
    default Table toTable() {
        List<Stratum> all = summaries();
        Table table = Table.ofRows("strata", all.size())
                .with("stratum", all.stream().map(Stratum::label).toList())
                .with("size", all.stream().mapToInt(Stratum::size).toArray())
                .withGaps("mean", all.stream().map(Stratum::mean).toList())
                .with("sd", all.stream().mapToDouble(Stratum::sd).toArray());
        return all.stream().allMatch(stratum -> stratum.cost() == 1)
                ? table
                : table.with("cost", all.stream().mapToDouble(Stratum::cost).toArray());
    }
}
