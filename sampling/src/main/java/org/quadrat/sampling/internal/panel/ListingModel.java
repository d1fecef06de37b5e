package org.quadrat.sampling.internal.panel;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/**
 * How a few questions at the listing predict a household's values, as learnt from last round.
 *
 * <p>Every figure is taken as a deviation from its mean over the cluster's listed households. Its total is then known
 * to be 0, so calibrating a sample to it is calibrating to the listing, and the usual variance of calibration holds. A
 * poor model costs only precision.
 *
 * @param terms the right-hand side of a formula, in the listing's columns
 * @param columns the names of those terms' columns that have a coefficient
 */
public record ListingModel(String terms, List<String> columns, List<Variable> variables) {
    /** How a household's prediction follows from its cluster's mean m and its own deviation d = β'(x − x̄). */
    public enum Link {
        /** m + d. */
        IDENTITY,
        /** m·exp(d). */
        LOG,
        /** The share whose odds are exp(d) times those of m. */
        LOGIT
    }

    public record Variable(String name, Link link, List<Double> coefficients) {
        public Variable {
            coefficients = List.copyOf(coefficients);
        }

        /** A wild answer may multiply a prediction or its odds by no more than e³. */
        double predict(double mean, double deviation) {
            double factor = StrictMath.exp(Math.max(-3, Math.min(3, deviation)));
            double share = Math.max(0.01, Math.min(0.99, mean));
            return switch (link) {
                case IDENTITY -> mean + deviation;
                case LOG -> mean * factor;
                case LOGIT -> share * factor / (1 - share + share * factor);
            };
        }
    }

    public ListingModel {
        columns = List.copyOf(columns);
        variables = List.copyOf(variables);
        Require.atLeast(1, variables.size(), "The number of variables in a listing's model");
        for (Variable variable : variables) {
            Require.sameSize(columns.size(), variable.coefficients.size(), "coefficients of " + variable.name);
        }
    }

    private Formula formula() {
        return Formula.parse("y ~ " + terms);
    }

    /** The questions that the listing must have. */
    public List<String> questions() {
        return formula().predictorColumns();
    }

    /** The names of the {@link #deviations}. */
    public List<String> names() {
        return Stream.concat(
                        variables.stream().map(each -> "listing's predicted " + each.name),
                        columns.stream().map(name -> "listing's " + name))
                .toList();
    }

    /**
     * Each variable's predictions and then each column, less their means in the cluster. A blank counts as that mean.
     *
     * @param means gives each variable's predicted mean in a cluster, by its number
     */
    public double[][] deviations(
            Table households, Groups clusters, IntFunction<List<Double>> means, Consumer<Notice> told) {
        Map<String, double[]> coded = formula().columnsIn(households);
        int size = households.rowCount();
        List<String> absent =
                columns.stream().filter(name -> !coded.containsKey(name)).toList();
        if (!absent.isEmpty()) {
            told.accept(Notice.warning(households.source() + " has nothing for " + Text.list(absent)
                    + ", which last round had. Check that both use the same codes."));
        }
        long blank = IntStream.range(0, size)
                .filter(row -> coded.values().stream().anyMatch(values -> Double.isNaN(values[row])))
                .count();
        if (blank > 0) {
            told.accept(Notice.approximation(
                    "With a blank or unusable answer to a listing question, and so given their cluster's mean of it: "
                            + Text.count(blank, "household") + " of " + households.source() + "."));
        }
        // Single precision drops the digits in which machines' logarithms differ.
        List<double[]> centred = columns.stream()
                .map(name -> centred(
                        Arrays.stream(coded.getOrDefault(name, new double[size]))
                                .map(value -> (float) value)
                                .toArray(),
                        clusters))
                .toList();
        Stream<double[]> predicted = IntStream.range(0, variables.size()).mapToObj(k -> {
            Variable variable = variables.get(k);
            return centred(
                    Vectors.of(
                            size,
                            row -> variable.predict(
                                    means.apply(clusters.groupOf(row)).get(k),
                                    Vectors.sum(
                                            columns.size(), c -> variable.coefficients.get(c) * centred.get(c)[row]))),
                    clusters);
        });
        return Stream.concat(predicted, centred.stream()).toArray(double[][]::new);
    }

    /** The values less their group's mean. NaN becomes 0, and so does a group without variation. */
    public static double[] centred(double[] values, Groups groups) {
        double[] deviations = new double[values.length];
        for (int g = 0; g < groups.count(); g++) {
            DoubleSummaryStatistics known = Arrays.stream(groups.members(g))
                    .mapToDouble(row -> values[row])
                    .filter(value -> !Double.isNaN(value))
                    .summaryStatistics();
            for (int row : groups.members(g)) {
                deviations[row] = Double.isNaN(values[row]) || known.getMin() == known.getMax()
                        ? 0
                        : values[row] - known.getAverage();
            }
        }
        return deviations;
    }
}
