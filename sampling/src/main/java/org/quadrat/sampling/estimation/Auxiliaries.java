package org.quadrat.sampling.estimation;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.internal.calibration.Calibrator;
import org.quadrat.sampling.internal.calibration.KnownTotals;

/**
 * Variables that are known for every unit of a frame, with their totals. A sample that reproduces those totals has no
 * error in whatever the variables explain. A variable may be counted separately in each of several domains.
 *
 * <p>The order matters: where a sample cannot reproduce all the totals, the variables added last are given up first.
 */
public final class Auxiliaries implements Serializable {
    private static final long serialVersionUID = 3L;

    /** Weights change by at most this factor, either way, to remove what is left of a sample's imbalance. */
    private static final double MOST_CHANGE = 4;

    private final KnownTotals given;
    /** Variables that were added one by one. They are laid out only for the rows that are asked for, which of a frame are few. */
    private final List<Added> added;

    /** The targets hold the number of each domain's total, or −1 if it has none. */
    private record Added(List<String> names, double[] totals, double[] values, Groups domains, int[] targets)
            implements Serializable {
        KnownTotals addTo(KnownTotals known, int[] rows) {
            IntUnaryOperator target = row -> targets[domains.groupOf(row)];
            return known.with(
                    names,
                    totals,
                    Arrays.stream(rows)
                            .map(row -> Math.max(0, target.applyAsInt(row)))
                            .toArray(),
                    Vectors.of(rows.length, k -> target.applyAsInt(rows[k]) < 0 ? 0 : values[rows[k]]));
        }
    }

    private Auxiliaries(KnownTotals given, List<Added> added) {
        this.given = given;
        this.added = added;
    }

    @Internal
    public static Auxiliaries of(KnownTotals known) {
        return new Auxiliaries(known, List.of());
    }

    /** No variables yet, for a frame of this many units. */
    public static Auxiliaries none(int units) {
        return of(KnownTotals.none(units));
    }

    /** Adds a variable, with its total over the whole frame. */
    public Auxiliaries with(String name, double[] values) {
        return with(name, values, Groups.single(rowCount()), domain -> true);
    }

    /** Adds a variable, with its total in each of the domains whose number passes the test. */
    public Auxiliaries with(String name, double[] values, Groups domains, IntPredicate wanted) {
        return sharing(name, values.clone(), domains, wanted);
    }

    /** The same without a copy, for values that nothing will change. */
    @Internal
    public Auxiliaries sharing(String name, double[] values, Groups domains, IntPredicate wanted) {
        Require.sameSize(rowCount(), values.length, "values of " + name);
        Require.sameSize(rowCount(), domains.rowCount(), "domain labels");
        Require.each(values, Double::isFinite, name, "a finite number");
        int[] counted = Vectors.where(domains.count(), wanted);
        if (counted.length == 0) {
            return this;
        }
        Added variable = new Added(
                Arrays.stream(counted)
                        .mapToObj(d -> domains.count() == 1 ? name : name + " in " + domains.label(d))
                        .toList(),
                Vectors.of(
                        counted.length,
                        k -> Vectors.sum(
                                domains.count() == 1 ? values : Vectors.select(values, domains.members(counted[k])))),
                values,
                domains,
                IntStream.range(0, domains.count())
                        .map(d -> Math.max(-1, Arrays.binarySearch(counted, d)))
                        .toArray());
        return new Auxiliaries(
                given, Stream.concat(added.stream(), Stream.of(variable)).toList());
    }

    /** The name of each total. */
    public List<String> names() {
        return Stream.concat(given.names().stream(), added.stream().flatMap(variable -> variable.names.stream()))
                .toList();
    }

    public int rowCount() {
        return given.rowCount();
    }

    /**
     * The given rows, which keep the frame's totals.
     *
     * @deprecated it is a step within {@code Sample.calibrated}, which takes the auxiliaries of the whole frame
     */
    @Deprecated(since = "0.3.0")
    @SuppressWarnings("InlineMeSuggester")
    public Auxiliaries select(int[] rows) {
        return of(known(rows));
    }

    @Internal
    public KnownTotals known() {
        return added.isEmpty() ? given : known(Vectors.indices(rowCount()));
    }

    /** The given rows, which keep the frame's totals. */
    @Internal
    public KnownTotals known(int[] rows) {
        KnownTotals known = given.select(rows);
        for (Added variable : added) {
            known = variable.addTo(known, rows);
        }
        return known;
    }

    /**
     * Weights near the given ones that reproduce the totals, if there are any. A unit always stands for itself, so only the part of its
     * weight above 1 is raked, and a unit that was certain keeps the weight 1.
     */
    Optional<double[]> rake(double[] weights) {
        if (names().isEmpty()) {
            return Optional.of(weights);
        }
        KnownTotals known = known();
        double[] totals = known.totals();
        double[] own = known.estimates(Vectors.filled(weights.length, 1));
        double[] rest = Vectors.of(
                totals.length,
                k -> Math.abs(totals[k] - own[k]) <= 1e-11 * Math.abs(totals[k]) ? 0 : totals[k] - own[k]);
        try {
            double[] others = Calibrator.RAKING
                    .within(1 / MOST_CHANGE, MOST_CHANGE)
                    .solve(Vectors.of(weights.length, row -> Math.max(0, weights[row] - 1)), known.withTotals(rest));
            return Optional.of(Vectors.of(weights.length, row -> 1 + others[row]));
        } catch (InputException noSolution) {
            return Optional.empty();
        }
    }
}
