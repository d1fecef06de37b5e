package org.quadrat.sampling.estimation;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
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
    private static final long serialVersionUID = 2L;

    /** Weights change by at most this factor, either way, to remove what is left of a sample's imbalance. */
    private static final double MOST_CHANGE = 4;

    private final KnownTotals known;

    private Auxiliaries(KnownTotals known) {
        this.known = known;
    }

    @Internal
    public static Auxiliaries of(KnownTotals known) {
        return new Auxiliaries(known);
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
        Require.sameSize(rowCount(), values.length, "values of " + name);
        Require.sameSize(rowCount(), domains.rowCount(), "domain labels");
        Require.allFinite(values, name);
        int[] counted = Vectors.where(domains.count(), wanted);
        int[] targets = new int[values.length];
        double[] amounts = new double[values.length];
        for (int k = 0; k < counted.length; k++) {
            for (int unit : domains.members(counted[k])) {
                targets[unit] = k;
                amounts[unit] = values[unit];
            }
        }
        return counted.length == 0
                ? this
                : of(known.with(
                        Arrays.stream(counted)
                                .mapToObj(d -> domains.count() == 1 ? name : name + " in " + domains.label(d))
                                .toList(),
                        Vectors.of(
                                counted.length, k -> Vectors.sum(Vectors.select(values, domains.members(counted[k])))),
                        targets,
                        amounts));
    }

    /** The name of each total. */
    public List<String> names() {
        return known.names();
    }

    public int rowCount() {
        return known.rowCount();
    }

    /**
     * The given rows, which keep the frame's totals.
     *
     * @deprecated it is a step within {@code Sample.calibrated}, which takes the auxiliaries of the whole frame
     */
    @Deprecated(since = "0.3.0")
    public Auxiliaries select(int[] rows) {
        return of(known.select(rows));
    }

    @Internal
    public KnownTotals known() {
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
