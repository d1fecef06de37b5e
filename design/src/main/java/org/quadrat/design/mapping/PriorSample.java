package org.quadrat.design.mapping;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.kriging.Observations;

/**
 * The rows of last round that one formula can use.
 *
 * @param all the observations before rows that only repeat another were dropped; the variogram's fit drops them itself
 * @param rows the table's row for each of the other observations, which the weights and clusters follow too
 */
record PriorSample(
        Observations all,
        Observations observations,
        Table rows,
        double[] weights,
        Optional<Groups> clusters,
        List<Notice> notices) {
    /** Unless {@code placed}, coordinates are ignored. */
    static PriorSample of(PriorRound round, Formula formula, boolean placed) {
        Table table = round.table();
        KnownPlaces places = round.places();
        Map<String, IntPredicate> blanks = new LinkedHashMap<>();
        Stream.concat(formula.responseColumns().stream(), formula.predictorColumns().stream())
                .map(table::column)
                .forEach(column -> blanks.put(column.name(), column::isMissing));
        round.weightColumn().map(table::column).ifPresent(column -> {
            double[] values = column.numbersOrNaN();
            blanks.put(column.name(), row -> Double.isNaN(values[row]) || values[row] == 0);
        });
        round.clusterColumn()
                .map(table::column)
                .ifPresent(column ->
                        blanks.put(column.name(), row -> column.label(row).isEmpty()));
        blanks.put("coordinates", row -> placed && places.indexOf(row) < 0);
        blanks.values().removeIf(blank -> IntStream.range(0, table.rowCount()).noneMatch(blank));
        int[] kept = IntStream.range(0, table.rowCount())
                .filter(row -> blanks.values().stream().noneMatch(blank -> blank.test(row)))
                .toArray();
        if (kept.length == 0) {
            throw new InputException(
                    "Every row of " + table.source() + " has a blank in " + Text.list(blanks.keySet())
                            + ". Leave the emptiest of those out of the model.",
                    "formula");
        }
        List<Notice> notices = kept.length == table.rowCount()
                ? List.of()
                : List.of(Notice.warning("Left out of " + table.source() + ", for a blank"
                        + (round.weightColumn()
                                        .map(table::column)
                                        .filter(column -> blanks.containsKey(column.name()))
                                        .isPresent()
                                ? " or a weight of 0"
                                : "")
                        + " in "
                        + Text.list(blanks.keySet()) + ": " + Text.count(table.rowCount() - (long) kept.length, "row")
                        + " of " + Text.rounded(table.rowCount()) + "."));

        Table usable = table.select(kept);
        Observations all =
                Observations.of(usable, formula, placed ? places.select(kept).locations() : nowhere(kept.length));
        Observations distinct = placed ? all.withoutRepeats() : all;
        Table rows = usable.select(distinct.sourceRows());
        return new PriorSample(
                all,
                distinct,
                rows,
                round.weightColumn()
                        .map(name -> rows.column(name).numbers(w -> w > 0, "a weight above 0"))
                        .orElseGet(() -> Vectors.of(rows.rowCount(), row -> 1)),
                round.clusterColumn().map(rows::groups),
                notices);
    }

    /** The same, with any covariate that has wild values limited to its ordinary range. */
    PriorSample reinedIn() {
        Observations tamed = all.reinedIn();
        return tamed.equals(all)
                ? this
                : new PriorSample(
                        tamed,
                        observations.size() < all.size() ? tamed.withoutRepeats() : tamed,
                        rows,
                        weights,
                        clusters,
                        notices);
    }

    /** Placeholders for units without coordinates. */
    static Locations nowhere(int size) {
        return Locations.planar(new double[size], new double[size]);
    }

    /** The clusters, or else each observation by itself. */
    Groups independentParts() {
        return clusters.orElseGet(() -> Groups.numbered(Vectors.indices(weights.length)));
    }

    /** The observations on their original scale. */
    double[] values() {
        ResponseScale scale = observations.formula().responseScale();
        return Arrays.stream(observations.regression().response())
                .map(scale::original)
                .toArray();
    }
}
