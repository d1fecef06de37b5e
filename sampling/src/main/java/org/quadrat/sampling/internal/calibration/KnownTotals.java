package org.quadrat.sampling.internal.calibration;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;

/**
 * Population totals, and what each row contributes to each of them.
 *
 * <p>The contributions form a matrix X with a row for each unit and a column for each total. It is stored by variable, since a
 * categorical variable puts each row in only one of its columns. The arrays are shared, and must not be changed.
 */
public record KnownTotals(int rowCount, List<String> names, double[] totals, List<Variable> variables)
        implements Serializable {
    /** One variable's part of X: for each row, the number of the total that it adds to, and the amount that it adds. */
    public record Variable(int[] target, double[] amount) implements Serializable {
        Variable select(int[] rows) {
            return new Variable(Vectors.select(target, rows), Vectors.select(amount, rows));
        }
    }

    public KnownTotals {
        names = List.copyOf(names);
        variables = List.copyOf(variables);
    }

    public static KnownTotals none(int rowCount) {
        return new KnownTotals(rowCount, List.of(), new double[0], List.of());
    }

    /** Totals from a stored file, whose parts may not fit together. */
    public static KnownTotals checked(int rowCount, List<String> names, double[] totals, List<Variable> variables) {
        Require.sameSize(names.size(), totals.length, "totals");
        for (Variable variable : variables) {
            Require.sameSize(rowCount, variable.target.length, "targets");
            Require.sameSize(rowCount, variable.amount.length, "amounts");
            for (int k : variable.target) {
                Require.that(k >= 0 && k < totals.length, k, "The number of a total", "that of a listed total");
            }
        }
        return new KnownTotals(rowCount, names, totals, variables);
    }

    /** Adds a variable with one total. */
    public KnownTotals with(String name, double total, double[] amounts) {
        return with(List.of(name), new double[] {total}, new int[rowCount], amounts);
    }

    /** Adds a variable with several totals. Each row's target is numbered from 0 among those. */
    public KnownTotals with(List<String> moreNames, double[] moreTotals, int[] targets, double[] amounts) {
        return and(new KnownTotals(rowCount, moreNames, moreTotals, List.of(new Variable(targets, amounts))));
    }

    /** These totals, followed by others of the same rows. */
    public KnownTotals and(KnownTotals others) {
        Require.sameSize(rowCount, others.rowCount, "rows with known totals");
        return new KnownTotals(
                rowCount,
                Stream.concat(names.stream(), others.names.stream()).toList(),
                Vectors.joined(totals, others.totals),
                Stream.concat(
                                variables.stream(),
                                others.variables.stream()
                                        .map(variable -> new Variable(
                                                Arrays.stream(variable.target)
                                                        .map(k -> names.size() + k)
                                                        .toArray(),
                                                variable.amount)))
                        .toList());
    }

    /** All but the variable that was added last. */
    public KnownTotals withoutLast() {
        List<Variable> kept = variables.subList(0, variables.size() - 1);
        int count = kept.stream()
                        .flatMapToInt(variable -> Arrays.stream(variable.target))
                        .max()
                        .orElse(-1)
                + 1;
        return new KnownTotals(rowCount, names.subList(0, count), Arrays.copyOf(totals, count), kept);
    }

    public KnownTotals withTotals(double[] others) {
        return new KnownTotals(rowCount, names, others, variables);
    }

    /** What each row adds to one total. */
    public double[] column(int total) {
        return times(Vectors.of(totals.length, k -> k == total ? 1 : 0));
    }

    /** The same variables, with nothing added to the totals that fail the test. Those totals become 0. */
    public KnownTotals keeping(IntPredicate wanted) {
        return new KnownTotals(
                rowCount,
                names,
                Vectors.of(totals.length, k -> wanted.test(k) ? totals[k] : 0),
                variables.stream()
                        .map(variable -> new Variable(
                                variable.target,
                                Vectors.of(
                                        rowCount, row -> wanted.test(variable.target[row]) ? variable.amount[row] : 0)))
                        .toList());
    }

    /** The same variables, with the totals that these weights give them. */
    public KnownTotals totalledBy(double[] weights) {
        return withTotals(estimates(weights));
    }

    /** The given rows, which keep the totals. */
    public KnownTotals select(int[] rows) {
        return new KnownTotals(
                rows.length,
                names,
                totals,
                variables.stream().map(variable -> variable.select(rows)).toList());
    }

    /** Each row's amounts times its factor. */
    public KnownTotals scaledBy(double[] factors) {
        return new KnownTotals(
                rowCount,
                names,
                totals,
                variables.stream()
                        .map(variable -> new Variable(
                                variable.target, Vectors.of(rowCount, row -> variable.amount[row] * factors[row])))
                        .toList());
    }

    /**
     * The same totals for groups of rows, such as households of persons. A group contributes the sum over its rows.
     *
     * @param prefix goes before each total's name
     */
    public KnownTotals summedBy(int[] groupOfRow, int groupCount, String prefix) {
        double[][] sums = new double[names.size()][groupCount];
        for (Variable variable : variables) {
            for (int row = 0; row < rowCount; row++) {
                sums[variable.target[row]][groupOfRow[row]] += variable.amount[row];
            }
        }
        return new KnownTotals(
                groupCount,
                names.stream().map(name -> prefix + name).toList(),
                totals,
                IntStream.range(0, sums.length)
                        .mapToObj(k -> new Variable(
                                IntStream.range(0, groupCount).map(group -> k).toArray(), sums[k]))
                        .toList());
    }

    /** Returns the totals as the given weights estimate them, X'w. */
    public double[] estimates(double[] weights) {
        Require.sameSize(rowCount, weights.length, "weights");
        double[] sums = new double[names.size()];
        for (Variable variable : variables) {
            for (int row = 0; row < rowCount; row++) {
                sums[variable.target[row]] += weights[row] * variable.amount[row];
            }
        }
        return sums;
    }

    /** Returns Xb: a value for each row, from a coefficient b for each total. */
    public double[] times(double[] coefficients) {
        double[] products = new double[rowCount];
        for (Variable variable : variables) {
            for (int row = 0; row < rowCount; row++) {
                products[row] += variable.amount[row] * coefficients[variable.target[row]];
            }
        }
        return products;
    }

    /** Returns X'WX, where W is the diagonal matrix of the weights. */
    public double[][] crossProducts(double[] weights) {
        double[][] sums = new double[names.size()][names.size()];
        Variable[] all = variables.toArray(Variable[]::new);
        int[] columns = new int[all.length];
        double[] amounts = new double[all.length];
        for (int row = 0; row < rowCount; row++) {
            // Counts of persons by age and sex are mostly 0 in any one household, and are passed over.
            int filled = 0;
            for (Variable variable : all) {
                if (variable.amount[row] != 0) {
                    columns[filled] = variable.target[row];
                    amounts[filled++] = variable.amount[row];
                }
            }
            for (int j = 0; j < filled; j++) {
                for (int k = 0; k < filled; k++) {
                    sums[columns[j]][columns[k]] += weights[row] * amounts[j] * amounts[k];
                }
            }
        }
        return sums;
    }

    /**
     * Returns a function that solves X'WX·b = r for b, given r. A total that the others imply, such as the last level
     * of a second margin, makes the system singular; its coefficient is set to 0.
     */
    public UnaryOperator<double[]> solver(double[] weights) {
        double[][] products = crossProducts(weights);
        int size = products.length;
        double[] scale = scaleOf(products);
        LeastSquares system = scaled(products, scale);
        return right -> {
            double[] solution = system.coefficients(Vectors.of(size, k -> right[k] * scale[k]));
            return Vectors.of(size, k -> solution[k] * scale[k]);
        };
    }

    /** The number of totals that the others do not imply. */
    public int rank(double[] weights) {
        double[][] products = crossProducts(weights);
        LeastSquares system = scaled(products, scaleOf(products));
        return (int) IntStream.range(0, products.length)
                .filter(k -> !system.isAliased(k))
                .count();
    }

    private static double[] scaleOf(double[][] products) {
        return Vectors.of(products.length, k -> products[k][k] > 0 ? 1 / Math.sqrt(products[k][k]) : 0);
    }

    private static LeastSquares scaled(double[][] products, double[] scale) {
        return new LeastSquares(IntStream.range(0, scale.length)
                .mapToObj(j -> Vectors.of(scale.length, k -> products[j][k] * scale[j] * scale[k]))
                .toArray(double[][]::new));
    }
}
