package org.quadrat.io.report;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;

/** Values or groups as a few coloured classes, with a key. */
record Classes(IntUnaryOperator colourOfUnit, String legend) {
    private static final int VALUE_CLASSES = 7;
    private static final int MOST_IN_KEY = 24;
    private static final int MOST_SORTED = 30_000;

    /** Classes of equal count, which show a skewed variable as well as a symmetric one. */
    static Classes ofValues(double[] values) {
        double[] copy = Require.allFinite(values, "A mapped value");
        double[] sorted = Vectors.select(
                copy,
                Vectors.randomSubset(
                        copy.length,
                        Math.min(copy.length, MOST_SORTED),
                        RandomStreams.of(0).generator()));
        Arrays.sort(sorted);
        sorted[0] = Vectors.min(copy);
        sorted[sorted.length - 1] = Vectors.max(copy);
        double[] lower = IntStream.range(0, VALUE_CLASSES)
                .mapToDouble(k -> sorted[k * sorted.length / VALUE_CLASSES])
                .distinct()
                .toArray();
        List<String> labels = IntStream.range(0, lower.length)
                .mapToObj(k -> Text.rounded(lower[k]) + " to "
                        + Text.rounded(k + 1 < lower.length ? lower[k + 1] : sorted[sorted.length - 1]))
                .toList();
        int[] colours = IntStream.range(0, lower.length)
                .map(k -> Palette.ramp(k, lower.length))
                .toArray();
        return new Classes(
                unit -> colours[Vectors.countBelow(lower, Math.nextUp(copy[unit])) - 1],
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
