package org.quadrat.kriging;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Places;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;

/** Measured units: their places, and a formula bound to their values. */
public final class Observations {
    private final Locations locations;
    private final Regression regression;
    private final List<Notice> notices;
    private final int[] sourceRows;

    private Observations(Locations locations, Regression regression, int[] sourceRows, List<Notice> notices) {
        this.sourceRows = sourceRows;
        this.notices = notices;
        this.locations = locations;
        this.regression = regression;
    }

    /**
     * Binds a formula to a table whose coordinates are in the columns {@code x, y} or {@code lon, lat}.
     *
     * @throws org.quadrat.core.InputException if coordinates or values are missing, predictors are aliased, or the
     *     response does not vary beyond what they explain
     */
    public static Observations of(Table table, Formula formula) {
        return of(table, formula, Locations.from(table));
    }

    /** Like {@link #of(Table, Formula)}, with a location given for each row of the table. */
    public static Observations of(Table table, Formula formula, Locations locations) {
        Require.sameSize(table.rowCount(), locations.size(), "locations");
        Regression regression = Regression.of(table, formula);
        regression.requireVariation();
        return new Observations(locations, regression, Vectors.indices(locations.size()), List.of());
    }

    /**
     * These observations without rows that only repeat another, in place and in values. Such a pair says that units at
     * one place never differ, which would pull the nugget to 0. They are dropped only if over 80% of the shared places
     * are like that; otherwise they are ordinary ties, and the other places show the nugget.
     */
    public Observations withoutRepeats() {
        Places places = Places.of(Embedding.pointsOf(locations));
        double[] response = regression.response();
        int[] first = new int[places.count()];
        Arrays.fill(first, -1);
        BitSet shared = new BitSet();
        BitSet varied = new BitSet();
        for (int row = 0; row < size(); row++) {
            int place = places.placeOf(row);
            if (first[place] < 0) {
                first[place] = row;
            } else {
                shared.set(place);
                varied.set(
                        place,
                        varied.get(place)
                                || response[row] != response[first[place]]
                                || !Arrays.equals(
                                        regression.predictors().row(row),
                                        regression.predictors().row(first[place])));
            }
        }
        if (5 * varied.cardinality() >= shared.cardinality()) {
            return this;
        }
        IntPredicate repeats = row -> first[places.placeOf(row)] != row && !varied.get(places.placeOf(row));
        int[] kept = IntStream.range(0, size()).filter(repeats.negate()).toArray();
        List<String> dropped = IntStream.range(0, size())
                .filter(repeats)
                .mapToObj(row -> "row " + (row + 1))
                .toList();
        return new Observations(
                locations.select(kept),
                regression.select(kept),
                Vectors.select(sourceRows, kept),
                List.of(Notice.warning("Left out as repeats of an earlier observation, in place and in values: "
                        + Text.list(dropped) + ". They would make it seem that units at one place never differ.")));
    }

    /** Returns a warning that names the rows which {@link #withoutRepeats} left out, if it left out any. */
    public List<Notice> notices() {
        return notices;
    }

    public int size() {
        return locations.size();
    }

    public Locations locations() {
        return locations;
    }

    public Regression regression() {
        return regression;
    }

    public Formula formula() {
        return regression.formula();
    }

    /** Each observation's row in the table that it came from, which differs from its own only after {@link #withoutRepeats}. */
    @Internal
    public int[] sourceRows() {
        return sourceRows.clone();
    }

    /** These observations with {@link Regression#reinedIn wild covariates reined in}. */
    @Internal
    public Observations reinedIn() {
        Regression tamed = regression.reinedIn();
        return tamed.equals(regression) ? this : new Observations(locations, tamed, sourceRows, notices);
    }
}
