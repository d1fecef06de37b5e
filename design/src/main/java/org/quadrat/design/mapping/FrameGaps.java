package org.quadrat.design.mapping;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.prediction.Predictions;

/**
 * Lets every unit of an untidy frame be predicted, by multiple imputation. A unit with a blank covariate, an unknown
 * category or no coordinates is predicted several times, with the values of different units in the gap. Its prediction is
 * the mean of those, and its error variance grows by their variance.
 */
final class FrameGaps {
    private static final int IMPUTATIONS = 8;

    /** An imputed unit's variance is at least this many times the model's. */
    private static final double LEAST_WIDENING = 1.1;

    private final int size;

    /** The units with any gap. Their further copies follow the frame's own rows, one imputation after another. */
    private final int[] incomplete;

    /** The units with a value that last round never saw, which may be like none of the values that replace it. */
    private final BitSet unseen = new BitSet();

    private final Table table;
    private final Locations locations;
    private final List<Notice> notices = new ArrayList<>();

    /**
     * Finds the gaps and fills them.
     *
     * @param places those of the frame; none if coordinates are not used
     * @param clusters each unit's cluster. A unit without coordinates then borrows them within its cluster if it can
     */
    FrameGaps(Regression model, Table frame, KnownPlaces places, Optional<Groups> clusters, RandomStreams random) {
        size = frame.rowCount();
        Map<String, BitSet> gaps = model.gapsIn(frame);
        BitSet unplaced = new BitSet();
        IntStream.range(0, places.isEmpty() ? 0 : size)
                .filter(row -> places.indexOf(row) < 0)
                .forEach(unplaced::set);
        BitSet any = (BitSet) unplaced.clone();
        gaps.values().forEach(any::or);
        incomplete = any.stream().toArray();
        int[] rows = IntStream.concat(
                        IntStream.range(0, size),
                        IntStream.range(1, IMPUTATIONS).flatMap(copy -> Arrays.stream(incomplete)))
                .toArray();
        UniformRandomProvider generator = random.stream("gaps").generator();

        Table filled = frame.only(model.formula().predictorColumns().toArray(String[]::new));
        filled = incomplete.length == 0 ? filled : filled.select(rows);
        for (Map.Entry<String, BitSet> gap : gaps.entrySet()) {
            Column column = frame.column(gap.getKey());
            int[] donors = IntStream.range(0, size)
                    .filter(row -> !gap.getValue().get(row))
                    .toArray();
            if (donors.length == 0) {
                throw new InputException(
                        column.describe(0)
                                + " cannot be used, and nor can any other of that column: they are blank, or unlike last round's. Leave it out of the formula.",
                        "formula");
            }
            int[] sources = Arrays.stream(rows)
                    .map(row -> gap.getValue().get(row) ? donors[generator.nextInt(donors.length)] : row)
                    .toArray();
            filled = filled.without(each -> each.name().equals(column.name()))
                    .withColumnsOf(frame.only(column.name()).select(sources));
            describe(column, gap.getValue());
        }
        table = filled;
        locations = places.isEmpty()
                ? PriorSample.nowhere(rows.length)
                : incomplete.length == 0 ? places.locations() : borrowedPlaces(places, rows, clusters, generator);
        if (!unplaced.isEmpty()) {
            notices.add(Notice.warning("No coordinates for " + Text.count(unplaced.cardinality(), "unit")
                    + ", the first being " + frame.describe(unplaced.nextSetBit(0))
                    + ". They keep their chance of selection, with a wider error."));
        }
    }

    private void describe(Column column, BitSet rows) {
        int[] blank = rows.stream().filter(column::isMissing).toArray();
        int[] strange = rows.stream().filter(row -> !column.isMissing(row)).toArray();
        String consequence = ". They keep their chance of selection, with a wider error.";
        if (blank.length > 0) {
            notices.add(Notice.warning(Text.quote(column.name()) + " is blank for " + Text.count(blank.length, "unit")
                    + " of the frame" + consequence));
        }
        if (strange.length > 0) {
            Arrays.stream(strange).forEach(unseen::set);
            notices.add(Notice.warning(Text.quote(column.name())
                    + " has a value that last round lacked, or that the formula cannot take, for "
                    + Text.count(strange.length, "unit") + " of the frame: "
                    + Text.list(Arrays.stream(strange)
                            .mapToObj(column::label)
                            .distinct()
                            .toList()) + consequence));
        }
    }

    private static Locations borrowedPlaces(
            KnownPlaces places, int[] rows, Optional<Groups> clusters, UniformRandomProvider generator) {
        Map<Integer, int[]> placedInCluster = new HashMap<>();
        return places.locations()
                .select(Arrays.stream(rows)
                        .map(row -> {
                            if (places.indexOf(row) >= 0) {
                                return places.indexOf(row);
                            }
                            int[] near = clusters.map(all -> placedInCluster.computeIfAbsent(
                                            all.groupOf(row),
                                            cluster -> Arrays.stream(all.members(cluster))
                                                    .map(places::indexOf)
                                                    .filter(index -> index >= 0)
                                                    .toArray()))
                                    .orElse(new int[0]);
                            return near.length > 0
                                    ? near[generator.nextInt(near.length)]
                                    : generator.nextInt(places.locations().size());
                        })
                        .toArray());
    }

    /** The formula's columns with no gaps: the frame's rows, and then the further copies. */
    Table table() {
        return table;
    }

    Locations locations() {
        return locations;
    }

    List<Notice> notices() {
        return notices;
    }

    /** From predictions of all the {@link #table}'s rows to one for each unit, by Rubin's rule. */
    Predictions combine(Predictions all) {
        if (incomplete.length == 0) {
            return all;
        }
        double[] means = all.means();
        double[] variances = all.variances();
        double betweenUnits = Vectors.variance(Arrays.copyOf(means, size));
        for (int k = 0; k < incomplete.length; k++) {
            int unit = incomplete[k];
            int first = size + k;
            int[] copies = IntStream.range(0, IMPUTATIONS)
                    .map(copy -> copy == 0 ? unit : first + (copy - 1) * incomplete.length)
                    .toArray();
            double[] own = Vectors.select(means, copies);
            double within = Vectors.mean(Vectors.select(variances, copies));
            means[unit] = Vectors.mean(own);
            variances[unit] =
                    Math.max(LEAST_WIDENING * within, within + (1 + 1.0 / IMPUTATIONS) * Vectors.variance(own))
                            + (unseen.get(unit) ? betweenUnits / 2 : 0);
        }
        return all.select(Vectors.indices(size))
                .withValues(Arrays.copyOf(means, size), Arrays.copyOf(variances, size), all.notices());
    }
}
