package org.quadrat.io.report;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;

/** Values or groups as a few coloured classes, with a key. */
record Classes(IntUnaryOperator colourOfUnit, String legend) {

    private static final int MOST_IN_KEY = 24;
    private static final int MOST_SORTED = 30_000;

    /** Classes of about equal count, which show a skewed variable as well as a symmetric one. */
    static Classes ofValues(double[] values, boolean percent) {
        double[] copy = Require.allFinite(values, "A mapped value");
        double[] sorted = Vectors.select(
                copy,
                Vectors.randomSubset(
                        copy.length,
                        Math.min(copy.length, MOST_SORTED),
                        RandomStreams.of(0).generator()));
        Arrays.sort(sorted);
        Breaks breaks = Breaks.of(sorted, percent);
        double[] limits = breaks.values();
        int[] colours = IntStream.rangeClosed(0, limits.length)
                .map(k -> Palette.ramp(k, limits.length + 1))
                .toArray();
        double least = Vectors.min(copy);
        double most = Vectors.max(copy);
        List<String> labels = limits.length > 0
                ? breaks.labels()
                : List.of(Html.number(least, percent) + (most > least ? " to " + Html.number(most, percent) : ""));
        return new Classes(
                unit -> colours[Vectors.countBelow(limits, Math.nextUp(copy[unit]))],
                Html.legend(labels, k -> colours[k]));
    }

    static Classes ofGroups(Groups groups) {
        IntUnaryOperator colour =
                k -> groups.count() > MOST_IN_KEY ? Palette.series(k) : Palette.ramp(k, groups.count());
        return new Classes(
                unit -> colour.applyAsInt(groups.groupOf(unit)),
                groups.count() > MOST_IN_KEY ? "" : Html.legend(groups.labels(), colour));
    }
}
