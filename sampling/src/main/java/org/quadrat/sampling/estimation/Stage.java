package org.quadrat.sampling.estimation;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;

/**
 * One stage of selection, described by labels on the sample's rows. Labels are nested: a cluster is known by its label
 * together with its stratum and the clusters above it. Without probabilities or population sizes the stage counts as
 * drawn with replacement, and later stages then add nothing to the variance.
 */
public final class Stage extends CopyOnChange<Stage> {
    private final int rowCount;
    private @Nullable Groups strata;
    private final @Nullable Groups clusters;
    private double @Nullable [] probabilities;
    private double @Nullable [] populationSizes;

    private double @Nullable [] order;

    private Stage(int rowCount, @Nullable Groups clusters) {
        this.rowCount = rowCount;
        this.clusters = clusters;
    }

    /** Returns a stage at which each of the sample's rows was selected by itself, not as part of a cluster. */
    public static Stage ofUnits(int rowCount) {
        return new Stage(rowCount, null);
    }

    /** Returns a stage at which whole clusters were selected, given the cluster of each of the sample's rows. */
    public static Stage ofClusters(Groups clusters) {
        return new Stage(clusters.rowCount(), clusters);
    }

    /** Says that selection at this stage was separate within strata, given the stratum of each of the sample's rows. */
    public Stage within(Groups stageStrata) {
        Require.sameSize(rowCount, stageStrata.rowCount(), "stratum labels");
        return changed(copy -> copy.strata = stageStrata);
    }

    /**
     * Says that this stage was drawn without replacement, with known probabilities. They replace any population sizes.
     *
     * @param inclusionProbabilities for each row, the probability that its unit was selected at this stage, given the
     *     earlier stages: above 0 and at most 1, and the same for all rows of a cluster
     */
    public Stage withProbabilities(double[] inclusionProbabilities) {
        Require.sameSize(rowCount, inclusionProbabilities.length, "probabilities");
        return changed(copy -> {
            copy.probabilities = Require.all(
                    inclusionProbabilities, p -> p > 0 && p <= 1, "The probability", "above 0 and at most 1");
            copy.populationSizes = null;
        });
    }

    /**
     * Says that this stage was a simple random sample without replacement. The sizes replace any probabilities.
     *
     * @param counts for each row, the number of this stage's units in the stratum from which its own was drawn: of
     *     clusters, if the stage drew clusters. Unlike {@code fpc} in R's survey package, it is never a sampling
     *     fraction
     */
    public Stage withPopulationSizes(double[] counts) {
        Require.sameSize(rowCount, counts.length, "population sizes");
        return changed(copy -> {
            copy.populationSizes =
                    Require.all(counts, size -> size >= 1, "The population size", "a count of 1 or more");
            copy.probabilities = null;
        });
    }

    /**
     * Says that this stage was systematic, from a list sorted by these values. Its variance then comes from differences
     * between successive units, and so shows the gain of that implicit stratification.
     *
     * @param sortValues for each row, its unit's place in the list, or any value that sorts alike
     */
    public Stage inOrder(double[] sortValues) {
        Require.sameSize(rowCount, sortValues.length, "values to sort by");
        return changed(copy -> copy.order = Require.allFinite(sortValues, "The value to sort by"));
    }

    /** The values that the list was sorted by, if the stage was drawn {@link #inOrder}. */
    public Optional<double[]> order() {
        return Optional.ofNullable(order).map(double[]::clone);
    }

    boolean isOrdered() {
        return order != null;
    }

    /** The units of one stratum, each given by its rows, in the order in which they were listed. */
    List<int[]> listed(List<int[]> units) {
        double[] values = order;
        return values == null
                ? units
                : units.stream()
                        .sorted(Comparator.comparingDouble(rows -> values[rows[0]]))
                        .toList();
    }

    /** This stage for other rows, each of which lies within one of its own rows. */
    Stage select(int[] rows) {
        return select(rows, clusters == null ? null : clusters.select(rows));
    }

    /** The same, where this stage's rows become clusters with these labels. */
    Stage select(int[] rows, @Nullable Groups labels) {
        Stage stage = new Stage(rows.length, labels);
        stage.strata = strata == null ? null : strata.select(rows);
        stage.probabilities = probabilities == null ? null : Vectors.select(probabilities, rows);
        stage.populationSizes = populationSizes == null ? null : Vectors.select(populationSizes, rows);
        stage.order = order == null ? null : Vectors.select(order, rows);
        return stage;
    }

    public int rowCount() {
        return rowCount;
    }

    public Optional<Groups> strata() {
        return Optional.ofNullable(strata);
    }

    public Optional<Groups> clusters() {
        return Optional.ofNullable(clusters);
    }

    /**
     * Returns each row's inclusion probability at this stage, if the stage was given {@link #withProbabilities them}.
     */
    public Optional<double[]> probabilities() {
        return Optional.ofNullable(probabilities).map(double[]::clone);
    }

    /** Whether the row's unit was left to chance, given how many were drawn from its stratum. */
    boolean isRandom(int row, int drawn) {
        return probabilities != null ? probabilities[row] < 1 : populationSizes == null || populationSizes[row] > drawn;
    }

    boolean isWithoutReplacement() {
        return probabilities != null || populationSizes != null;
    }

    /**
     * Returns the inclusion probability, at this stage, of each unit sampled from one stratum. All are 0 if the stage
     * was drawn with replacement.
     *
     * @param units the rows of each unit
     * @param pool the stratum's name, for messages
     */
    double[] inclusionProbabilities(List<int[]> units, String pool) {
        double[] given = probabilities != null ? probabilities : populationSizes;
        if (given == null) {
            return new double[units.size()];
        }
        boolean areSizes = probabilities == null;
        for (int[] rows : units) {
            double expected = given[areSizes ? units.get(0)[0] : rows[0]];
            for (int row : rows) {
                if (given[row] != expected) {
                    throw new InputException(
                            "In " + pool + ", the " + (areSizes ? "population size" : "probability of one cluster")
                                    + " is both " + Text.exact(expected) + " and " + Text.exact(given[row]) + " (row "
                                    + (row + 1) + "). It must be the same throughout; check the strata and clusters.",
                            "population-size");
                }
            }
        }
        if (areSizes && given[units.get(0)[0]] < units.size()) {
            throw new InputException(
                    "In " + pool + ", " + units.size() + " units were sampled from a population of "
                            + Text.exact(given[units.get(0)[0]])
                            + ". Population sizes must be counts of this stage's units.",
                    "population-size");
        }
        return units.stream()
                .mapToDouble(rows -> areSizes ? units.size() / given[rows[0]] : given[rows[0]])
                .toArray();
    }

    /** Returns each row's population size at this stage, if the stage was given {@link #withPopulationSizes them}. */
    @Internal
    public Optional<double[]> populationSizes() {
        return Optional.ofNullable(populationSizes).map(double[]::clone);
    }
}
