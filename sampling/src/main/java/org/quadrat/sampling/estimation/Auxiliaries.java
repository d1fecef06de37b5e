package org.quadrat.sampling.estimation;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;

/**
 * Variables that are known for every unit of a frame, with their totals. A sample that reproduces those totals has no
 * error in whatever the variables explain. A variable may be counted separately in each of several domains.
 *
 * <p>The order matters: where a sample cannot reproduce all the totals, the variables added last are given up first.
 */
public final class Auxiliaries implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Weights change by at most this factor, either way, to remove what is left of a sample's imbalance. */
    private static final double MOST_CHANGE = 4;

    private final int rowCount;
    private final List<String> names;
    private final double[] totals;

    /** For each variable and row, the total that the row counts towards, and its amount. */
    private final int[][] targets;

    private final double[][] amounts;

    private Auxiliaries(int rowCount, List<String> names, double[] totals, int[][] targets, double[][] amounts) {
        this.rowCount = rowCount;
        this.names = List.copyOf(names);
        this.totals = totals;
        this.targets = targets;
        this.amounts = amounts;
    }

    /** No variables yet, for a frame of this many units. */
    public static Auxiliaries none(int units) {
        return new Auxiliaries(units, List.of(), new double[0], new int[0][], new double[0][]);
    }

    /** Those of a stored sample. Each array has a row for each variable, and the totals are what the weights make them. */
    @Internal
    public static Auxiliaries stored(List<String> names, int[][] targets, double[][] amounts, double[] weights) {
        for (int[] row : targets) {
            Arrays.stream(row)
                    .forEach(k -> Require.that(
                            k >= 0 && k < names.size(),
                            k,
                            "The number of an auxiliary total",
                            "below " + names.size()));
        }
        return new Auxiliaries(weights.length, names, new double[names.size()], targets, amounts).totalledBy(weights);
    }

    /** Adds a variable, with its total over the whole frame. */
    public Auxiliaries with(String name, double[] values) {
        return with(name, values, Groups.single(rowCount), domain -> true);
    }

    /** Adds a variable, with its total in each of the domains whose number passes the test. */
    public Auxiliaries with(String name, double[] values, Groups domains, IntPredicate wanted) {
        Require.sameSize(rowCount, values.length, "values of " + name);
        Require.sameSize(rowCount, domains.rowCount(), "domain labels");
        double[] amount = Require.allFinite(values, name);
        int[] target = new int[rowCount];
        List<String> allNames = new ArrayList<>(names);
        DoubleStream.Builder sums = DoubleStream.builder();
        for (int d = 0; d < domains.count(); d++) {
            int[] members = domains.members(d);
            boolean counted = wanted.test(d);
            for (int unit : members) {
                target[unit] = counted ? allNames.size() : names.size();
                amount[unit] = counted ? amount[unit] : 0;
            }
            if (counted) {
                allNames.add(domains.count() == 1 ? name : name + " in " + domains.label(d));
                sums.add(Vectors.sum(Vectors.select(values, members)));
            }
        }
        if (allNames.size() == names.size()) {
            return this;
        }
        return new Auxiliaries(
                rowCount,
                allNames,
                DoubleStream.concat(Arrays.stream(totals), sums.build()).toArray(),
                Stream.concat(Arrays.stream(targets), Stream.of(target)).toArray(int[][]::new),
                Stream.concat(Arrays.stream(amounts), Stream.of(amount)).toArray(double[][]::new));
    }

    /** The name of each total. */
    public List<String> names() {
        return names;
    }

    public int rowCount() {
        return rowCount;
    }

    /** For each variable, the number of the total that this row counts towards. */
    @Internal
    public int[] targetsOf(int row) {
        return Arrays.stream(targets).mapToInt(each -> each[row]).toArray();
    }

    /** The row's value of each variable. */
    @Internal
    public double[] amountsOf(int row) {
        return Vectors.of(amounts.length, k -> amounts[k][row]);
    }

    /** The given rows, which keep the frame's totals. */
    public Auxiliaries select(int[] rows) {
        return new Auxiliaries(
                rows.length,
                names,
                totals,
                Arrays.stream(targets).map(each -> Vectors.select(each, rows)).toArray(int[][]::new),
                Arrays.stream(amounts).map(each -> Vectors.select(each, rows)).toArray(double[][]::new));
    }

    /** Each row's amounts times its factor. */
    Auxiliaries times(double[] factors) {
        return new Auxiliaries(
                rowCount,
                names,
                totals,
                targets,
                Arrays.stream(amounts)
                        .map(each -> Vectors.of(rowCount, row -> each[row] * factors[row]))
                        .toArray(double[][]::new));
    }

    Auxiliaries totalledBy(double[] weights) {
        return new Auxiliaries(rowCount, names, benchmarks().estimates(weights), targets, amounts);
    }

    Benchmarks benchmarks() {
        return benchmarks(totals);
    }

    private Benchmarks benchmarks(double[] wanted) {
        return new Benchmarks(
                rowCount,
                names,
                wanted,
                IntStream.range(0, targets.length)
                        .mapToObj(k -> new Benchmarks.Variable(targets[k], amounts[k]))
                        .toList());
    }

    /** All but the variable that was added last. */
    Auxiliaries withoutLast() {
        int count = targets.length - 1;
        int kept = Arrays.stream(targets, 0, count)
                        .flatMapToInt(Arrays::stream)
                        .max()
                        .orElse(-1)
                + 1;
        return new Auxiliaries(
                rowCount,
                names.subList(0, kept),
                Arrays.copyOf(totals, kept),
                Arrays.copyOf(targets, count),
                Arrays.copyOf(amounts, count));
    }

    /**
     * Weights near the given ones that reproduce the totals, if there are any. A unit always stands for itself, so only
     * the part of its weight above 1 is raked, and a unit that was certain keeps the weight 1.
     */
    Optional<double[]> rake(double[] weights) {
        if (names.isEmpty()) {
            return Optional.of(weights);
        }
        double[] own = benchmarks().estimates(Vectors.of(rowCount, row -> 1));
        double[] rest = Vectors.of(
                totals.length,
                k -> Math.abs(totals[k] - own[k]) <= 1e-11 * Math.abs(totals[k]) ? 0 : totals[k] - own[k]);
        try {
            double[] others = Calibration.raking()
                    .withBounds(1 / MOST_CHANGE, MOST_CHANGE)
                    .solve(Vectors.of(rowCount, row -> Math.max(0, weights[row] - 1)), benchmarks(rest));
            return Optional.of(Vectors.of(rowCount, row -> 1 + others[row]));
        } catch (InputException noSolution) {
            return Optional.empty();
        }
    }
}
