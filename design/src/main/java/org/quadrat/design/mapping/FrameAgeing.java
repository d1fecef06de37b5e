package org.quadrat.design.mapping;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.NonNegativeFit;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/**
 * What the field will list in each area of a frame whose counts are years old.
 *
 * @param expected each area's expected number of households
 * @param variances the variance of the listed number around that
 * @param drift the root mean squared difference from the frame's count, after overall growth, as a share of the mean count
 */
@Internal
public record FrameAgeing(double[] expected, double[] variances, double drift) {
    private static final int LEAST_CLUSTERS = 20;

    /** Every area may have gained or lost as many households, whatever its size. */
    public static FrameAgeing stated(double[] counts, double drift) {
        return new FrameAgeing(
                counts, Vectors.filled(counts.length, Vectors.square(drift * Vectors.mean(counts))), drift);
    }

    /** A frame of dwellings is not listed again, and has no variances. */
    public static FrameAgeing none(double[] counts) {
        return new FrameAgeing(counts, new double[0], 0);
    }

    /**
     * Learns from last round's listing. With N an area's count as a share of the mean one, its listed count has the mean
     * a/(N + 0.2) + b + cN and the variance d/(N + 0.2) + e + fN², with no negative coefficient. The first terms let areas that
     * were nearly empty grow most, as new housing does.
     *
     * @param labels each area's label, which last round has in its column of clusters
     */
    public static FrameAgeing learnt(PriorRound round, Groups labels, double[] counts, Release release) {
        Table table = round.table();
        Groups clusters = table.groups(round.clusterColumn()
                .orElseThrow(() -> new InputException(
                        "The listed counts need last round's column of clusters, with the frame's labels.",
                        "prior-cluster")));
        Column column = table.column(round.listedColumn().orElseThrow());
        double[] given = column.numbersOrNaN();
        double[] listed = Vectors.of(
                clusters.count(),
                c -> Arrays.stream(clusters.members(c))
                        .mapToDouble(row -> given[row])
                        .filter(count -> !Double.isNaN(count))
                        .findFirst()
                        .orElse(Double.NaN));
        column.refuseAny(
                row -> given[row] < 0 || (!Double.isNaN(given[row]) && given[row] != listed[clusters.groupOf(row)]),
                "is not the one count of its cluster. Give every row the number of households that were listed there");
        int[] usable =
                Vectors.where(listed.length, c -> !Double.isNaN(listed[c]) && labels.indexOf(clusters.label(c)) >= 0);
        if (usable.length < LEAST_CLUSTERS) {
            throw new InputException(
                    "Only " + usable.length
                            + " of last round's clusters have a listed count and a label of the frame, and the frame's ageing needs "
                            + LEAST_CLUSTERS + ". State it instead" + Settings.see("frame-drift") + ".",
                    "prior-listed");
        }
        double unit = Vectors.mean(counts);
        double[] all = Arrays.stream(counts).map(count -> count / unit).toArray();
        double[] then = Arrays.stream(usable)
                .mapToDouble(c -> all[labels.firstRowOf(clusters.label(c))])
                .toArray();
        double[] now = Arrays.stream(usable).mapToDouble(c -> listed[c] / unit).toArray();
        DoubleUnaryOperator mean = fitted(then, now, 1, release);
        DoubleUnaryOperator variance = fitted(
                then, Vectors.of(now.length, c -> Vectors.square(now[c] - mean.applyAsDouble(then[c]))), 2, release);
        double growth = Arrays.stream(all).map(mean).average().orElseThrow();
        if (!(growth > 0.5 && growth < 2)) {
            throw new InputException(
                    "By " + Text.quote(column.name()) + ", the frame's areas hold " + Text.rounded(growth)
                            + " times their counts. Name the column with all the households that were listed in a cluster, not those that were selected.",
                    "prior-listed");
        }
        return new FrameAgeing(
                Arrays.stream(all).map(size -> unit * mean.applyAsDouble(size)).toArray(),
                Arrays.stream(all)
                        .map(size -> unit * unit * variance.applyAsDouble(size))
                        .toArray(),
                Math.sqrt(Arrays.stream(all)
                                .map(size -> variance.applyAsDouble(size)
                                        + Vectors.square(mean.applyAsDouble(size) - growth * size))
                                .average()
                                .orElseThrow())
                        / growth);
    }

    private static DoubleUnaryOperator fitted(double[] sizes, double[] values, int power, Release release) {
        List<DoubleUnaryOperator> terms =
                List.of(size -> 1 / (size + 0.2), size -> 1, size -> power == 1 ? size : size * size);
        // Last round took large areas more often, and they change by more.
        double[] coefficients = Arrays.stream(NonNegativeFit.of(
                        terms.stream()
                                .map(term -> Arrays.stream(sizes).map(term).toArray())
                                .toArray(double[][]::new),
                        k -> true,
                        release.tie(),
                        values,
                        Arrays.stream(sizes).map(size -> 1 / (size + 0.2)).toArray()))
                .map(release::settled)
                .toArray();
        return size ->
                Vectors.sum(terms.size(), k -> coefficients[k] * terms.get(k).applyAsDouble(size));
    }
}
