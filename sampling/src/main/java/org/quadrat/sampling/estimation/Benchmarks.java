package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/**
 * Known population totals for calibration, and what each row of a sample contributes to each of them.
 *
 * <p>The contributions form a matrix X with a row for each sampled unit and a column for each total. It is stored by
 * variable, since a categorical variable puts each row in only one of its columns.
 */
public final class Benchmarks {
    /** Names for the count of all units, unless the sample has such a column. */
    private static final Set<String> EVERYONE = Set.of("(intercept)", "population", "n");

    /** One variable's part of X: for each row, the column that it adds to and the amount that it adds. */
    record Variable(int[] benchmark, double[] amount) {}

    private final int rowCount;
    private final List<String> names = new ArrayList<>();
    private final List<Double> totals = new ArrayList<>();
    private final List<Variable> variables = new ArrayList<>();
    private final Map<String, Double> populationSizes = new LinkedHashMap<>();

    Benchmarks(int rowCount, List<String> names, double[] totals, List<Variable> variables) {
        this.rowCount = rowCount;
        this.names.addAll(names);
        Arrays.stream(totals).forEach(this.totals::add);
        this.variables.addAll(variables);
    }

    private Benchmarks(Table file, Table sample) {
        rowCount = sample.rowCount();
        Groups byVariable = file.column("variable").groups();
        file.column("total").numbers();
        for (int v = 0; v < byVariable.count(); v++) {
            Table own = file.select(byVariable.members(v));
            String name = byVariable.label(v);
            if (own.rowCount() == 1 && own.column("level").isMissing(0)) {
                addNumeric(name, own.column("total").numbers()[0], sample);
            } else {
                addCategories(sample.column(name), own);
            }
        }
        DoubleSummaryStatistics sizes = populationSizes.values().stream()
                .mapToDouble(Double::doubleValue)
                .summaryStatistics();
        if (sizes.getCount() > 1 && sizes.getMax() > sizes.getMin() * (1 + 1e-9)) {
            throw new InputException(
                    "The calibration has no solution, because its margins count different populations: "
                            + populationSizes.entrySet().stream()
                                    .map(size -> size.getKey() + " sums to " + Text.exact(size.getValue()))
                                    .collect(Collectors.joining(", "))
                            + ". Make them agree.");
        }
    }

    /**
     * Matches known totals to a sample's columns.
     *
     * @param totals a table with the columns {@code variable, level, total}. A numeric variable has one row with an
     *     empty level; a categorical one has a count for each of its levels. The variable {@code population} stands for
     *     the count of all units
     * @param sample a column for each variable, and a row for each row of the design to be calibrated: after a
     *     nonresponse adjustment, the respondents only
     * @throws InputException if a level has a total but no sampled unit, or the reverse, or if the margins add up to
     *     different populations
     */
    public static Benchmarks of(Table totals, Table sample) {
        return new Benchmarks(totals, sample);
    }

    private void addNumeric(String name, double total, Table sample) {
        boolean everyone = !sample.has(name) && EVERYONE.contains(name.toLowerCase(Locale.ROOT));
        if (everyone) {
            populationSizes.put(name, total);
        }
        int[] benchmark = new int[rowCount];
        Arrays.fill(benchmark, names.size());
        variables.add(new Variable(
                benchmark,
                everyone ? Vectors.of(rowCount, row -> 1) : sample.column(name).numbers()));
        names.add(name);
        totals.add(total);
    }

    private void addCategories(Column column, Table own) {
        List<String> levels = own.column("level").identifiers();
        double[] counts = own.column("total").numbers(count -> count > 0, "a count above 0");
        Groups present = column.groups();
        int[] benchmarkOfGroup = present.labels().stream()
                .mapToInt(label -> levels.contains(label) ? names.size() + levels.indexOf(label) : -1)
                .toArray();
        for (String level : levels) {
            if (present.indexOf(level) < 0) {
                throw new InputException("The calibration has no solution, because no sampled unit has " + column.name()
                        + " = " + Text.quote(level) + ". Merge that level with another."
                        + Spelling.lookalike(level, present.labels()));
            }
            names.add(column.name() + " = " + level);
        }
        column.refuseAny(
                row -> benchmarkOfGroup[present.groupOf(row)] < 0,
                "has no total in " + own.source() + ". Give every level a total");
        Arrays.stream(counts).forEach(totals::add);
        variables.add(new Variable(
                IntStream.range(0, rowCount)
                        .map(row -> benchmarkOfGroup[present.groupOf(row)])
                        .toArray(),
                Vectors.of(rowCount, row -> 1)));
        populationSizes.put(column.name(), Vectors.sum(counts));
    }

    /** Returns a name for each total, such as {@code income} or {@code region = north}. */
    public List<String> names() {
        return List.copyOf(names);
    }

    /** Returns the known totals, in the order of {@link #names}. */
    public double[] totals() {
        return Vectors.of(totals);
    }

    /**
     * Returns the totals as the given weights estimate them, X'w, in the order of {@link #names}.
     *
     * @param weights a weight for each row of the sample
     */
    public double[] estimates(double[] weights) {
        Require.sameSize(rowCount, weights.length, "weights");
        double[] sums = new double[names.size()];
        for (Variable variable : variables) {
            for (int row = 0; row < rowCount; row++) {
                sums[variable.benchmark[row]] += weights[row] * variable.amount[row];
            }
        }
        return sums;
    }

    int rowCount() {
        return rowCount;
    }

    /** Returns Xb: a value for each row, from a coefficient b for each total. */
    double[] times(double[] coefficients) {
        double[] products = new double[rowCount];
        for (Variable variable : variables) {
            for (int row = 0; row < rowCount; row++) {
                products[row] += variable.amount[row] * coefficients[variable.benchmark[row]];
            }
        }
        return products;
    }

    /** Returns X'WX, where W is the diagonal matrix of the weights. */
    double[][] crossProducts(double[] weights) {
        double[][] sums = new double[names.size()][names.size()];
        Variable[] all = variables.toArray(Variable[]::new);
        int[] columns = new int[all.length];
        double[] amounts = new double[all.length];
        for (int row = 0; row < rowCount; row++) {
            // Counts of persons by age and sex are mostly 0 in any one household, and are passed over.
            int filled = 0;
            for (Variable variable : all) {
                if (variable.amount[row] != 0) {
                    columns[filled] = variable.benchmark[row];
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
    UnaryOperator<double[]> solver(double[] weights) {
        double[][] products = crossProducts(weights);
        int size = products.length;
        double[] scale = scaleOf(products);
        LeastSquares system = scaled(products, scale);
        return right -> {
            double[] solution = system.coefficients(Vectors.of(size, k -> right[k] * scale[k]));
            return Vectors.of(size, k -> solution[k] * scale[k]);
        };
    }

    /** The number of benchmarks that the others do not imply. */
    int rank(double[] weights) {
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

    List<Variable> variables() {
        return variables;
    }

    static Benchmarks of(WeightingStep.ToTotals step, int rowCount) {
        Require.sameSize(step.names().size(), step.totals().length, "totals");
        Require.sameSize(step.targets().size(), step.amounts().size(), "benchmark variables");
        List<Variable> variables = new ArrayList<>();
        for (int v = 0; v < step.targets().size(); v++) {
            Require.sameSize(rowCount, step.targets().get(v).length, "targets");
            Require.sameSize(rowCount, step.amounts().get(v).length, "amounts");
            Arrays.stream(step.targets().get(v))
                    .forEach(k -> Require.that(
                            k >= 0 && k < step.totals().length, k, "The number of a total", "that of a listed total"));
            variables.add(new Variable(step.targets().get(v), step.amounts().get(v)));
        }
        return new Benchmarks(rowCount, step.names(), step.totals(), variables);
    }

    /** No totals yet, for this many rows. */
    @Internal
    public static Benchmarks none(int rowCount) {
        return new Benchmarks(rowCount, List.of(), new double[0], List.of());
    }

    /**
     * These benchmarks of households, and others of their members. A household contributes the sum over its members, so
     * that one weight meets both kinds of total.
     *
     * @param householdOf for each row of the members' benchmarks, its row among these
     */
    @Internal
    public Benchmarks withMembers(Benchmarks members, int[] householdOf) {
        Benchmarks both = new Benchmarks(rowCount, names, totals(), variables);
        double[][] sums = new double[members.names.size()][rowCount];
        for (Variable variable : members.variables) {
            for (int person = 0; person < householdOf.length; person++) {
                sums[variable.benchmark[person]][householdOf[person]] += variable.amount[person];
            }
        }
        for (int k = 0; k < sums.length; k++) {
            int[] benchmark = new int[rowCount];
            Arrays.fill(benchmark, both.names.size());
            both.variables.add(new Variable(benchmark, sums[k]));
            both.names.add("persons: " + members.names.get(k));
            both.totals.add(members.totals.get(k));
        }
        return both;
    }
}
