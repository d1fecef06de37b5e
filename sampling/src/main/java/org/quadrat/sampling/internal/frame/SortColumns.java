package org.quadrat.sampling.internal.frame;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.selection.ClusterFrame;

/**
 * Orders a frame's units or clusters by some columns, the first column first. Numbers and labels both go upwards, missing
 * values come last, and ties keep the frame's order.
 */
public final class SortColumns {
    private SortColumns() {}

    /** Each unit's place in the sorted list. */
    public static double[] ofUnits(Table frame, List<String> columns, List<Notice> notices) {
        return ranks(columns.stream()
                .map(name -> values(frame.column(name), notices))
                .toList());
    }

    /** Each cluster's place. A cluster has its units' mean of a column of numbers, and their commonest label of any other. */
    public static double[] ofClusters(Table frame, List<String> columns, ClusterFrame clusters, List<Notice> notices) {
        List<double[]> keys = new ArrayList<>();
        for (String name : columns) {
            double[] values = values(frame.column(name), notices);
            boolean numeric = frame.column(name).isMostlyNumeric();
            keys.add(Vectors.of(clusters.clusterCount(), c -> {
                double[] own = Arrays.stream(Vectors.select(values, clusters.members(c)))
                        .filter(value -> !Double.isNaN(value))
                        .sorted()
                        .toArray();
                // A code that all the units share must stay exact, or rounding would break the ties for the next
                // column.
                return own.length == 0
                        ? Double.NaN
                        : numeric && own[0] < own[own.length - 1] ? Vectors.mean(own) : commonest(own);
            }));
        }
        return ranks(keys);
    }

    private static double commonest(double[] sorted) {
        double best = sorted[0];
        for (int k = 0, run = 0, longest = 0; k < sorted.length; k++) {
            run = k > 0 && sorted[k] == sorted[k - 1] ? run + 1 : 1;
            if (run > longest) {
                longest = run;
                best = sorted[k];
            }
        }
        return best;
    }

    private static double[] values(Column column, List<Notice> notices) {
        double[] values;
        if (column.isMostlyNumeric()) {
            values = column.numbersOrNaN();
        } else {
            IntPredicate blank = row -> column.text(row).isBlank();
            Groups labels = Groups.of(column.size(), row -> blank.test(row) ? "" : column.label(row));
            values = Vectors.of(column.size(), row -> blank.test(row) ? Double.NaN : labels.groupOf(row));
        }
        long missing = Arrays.stream(values).filter(Double::isNaN).count();
        if (missing > 0) {
            notices.add(Notice.warning(Text.quote(column.name()) + " is missing in " + Text.count(missing, "row")
                    + ". What has no value to sort by comes last, and keeps its chance of selection."));
        }
        return values;
    }

    private static double[] ranks(List<double[]> keys) {
        Comparator<Integer> order = keys.stream()
                .map(values -> Comparator.<Integer>comparingDouble(row -> values[row]))
                .reduce(Comparator::thenComparing)
                .orElseThrow();
        double[] ranks = new double[keys.get(0).length];
        List<Integer> sorted =
                IntStream.range(0, ranks.length).boxed().sorted(order).toList();
        IntStream.range(0, ranks.length).forEach(place -> ranks[sorted.get(place)] = place);
        return ranks;
    }
}
