package org.quadrat.sampling.estimation;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Groups;

/**
 * One stage of selection, described by labels on the sample's rows. Labels are nested: a cluster is known by its label
 * together with its stratum and the clusters above it. Without probabilities or population sizes the stage counts as
 * drawn with replacement, and later stages then add nothing to the variance.
 */
public final class Stage {
    private final int rowCount;
    private final @Nullable Groups strata;
    private final @Nullable Groups clusters;
    private final double @Nullable [] probabilities;
    private final double @Nullable [] populationSizes;

    private Stage(
            int rowCount,
            @Nullable Groups strata,
            @Nullable Groups clusters,
            double @Nullable [] probabilities,
            double @Nullable [] populationSizes) {
        this.rowCount = rowCount;
        this.strata = strata;
        this.clusters = clusters;
        this.probabilities = probabilities;
        this.populationSizes = populationSizes;
    }

    /** Returns a stage at which each of the sample's rows was selected by itself, not as part of a cluster. */
    public static Stage ofUnits(int rowCount) {
        return new Stage(rowCount, null, null, null, null);
    }

    /** Returns a stage at which whole clusters were selected, given the cluster of each of the sample's rows. */
    public static Stage ofClusters(Groups clusters) {
        return new Stage(clusters.rowCount(), null, clusters, null, null);
    }

    /** Says that selection at this stage was separate within strata, given the stratum of each of the sample's rows. */
    public Stage within(Groups stageStrata) {
        Require.sameSize(rowCount, stageStrata.rowCount(), "stratum labels");
        return new Stage(rowCount, stageStrata, clusters, probabilities, populationSizes);
    }

    /**
     * Says that this stage was drawn without replacement, with known probabilities. They replace any population sizes.
     *
     * @param inclusionProbabilities for each row, the probability that its unit was selected at this stage, given the
     *     earlier stages: above 0 and at most 1, and the same for all rows of a cluster
     */
    public Stage withProbabilities(double[] inclusionProbabilities) {
        Require.sameSize(rowCount, inclusionProbabilities.length, "probabilities");
        return new Stage(
                rowCount,
                strata,
                clusters,
                Require.all(inclusionProbabilities, p -> p > 0 && p <= 1, "The probability", "above 0 and at most 1"),
                null);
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
        return new Stage(
                rowCount,
                strata,
                clusters,
                null,
                Require.all(counts, size -> size >= 1, "The population size", "a count of 1 or more"));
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
}
