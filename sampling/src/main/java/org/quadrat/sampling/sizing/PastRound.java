package org.quadrat.sampling.sizing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;

/** Last round's microdata, from which the next round's variances are foreseen. */
public final class PastRound {
    private final Groups strata;
    private final Groups clusters;
    private final double[] weights;

    private PastRound(Groups strata, Groups clusters, double[] weights) {
        Require.sameSize(strata.rowCount(), clusters.rowCount(), "cluster labels");
        Require.sameSize(strata.rowCount(), weights.length, "weights");
        this.strata = strata;
        this.clusters = clusters;
        this.weights = Require.all(weights, w -> w > 0, "The weight", "above 0");
    }

    /**
     * Describes the last round, with one row for each responding unit.
     *
     * @param strata each row's stratum; the next round is sized for the same strata
     * @param clusters each row's cluster within its stratum. For a survey without clusters, give each row its own label
     * @param weights each row's weight, above 0. They must add up to the number of units in the population
     */
    public static PastRound of(Groups strata, Groups clusters, double[] weights) {
        return new PastRound(strata, clusters, weights);
    }

    public Groups strata() {
        return strata;
    }

    /** The stratum's estimated number of units. */
    double populationSize(int stratum) {
        return Vectors.sum(Vectors.select(weights, strata.members(stratum)));
    }

    /** The number of the stratum's clusters that the round had. */
    int clusterCount(int stratum) {
        return clusters.select(strata.members(stratum)).count();
    }

    /**
     * Estimates how many clusters a stratum has in all. The weights of a cluster with M households add up to M/π, so
     * Σ w/M over the rows is Σ 1/π over the clusters.
     *
     * @param households for each row, the M of its cluster
     */
    double estimatedClusters(int stratum, double[] households) {
        return Arrays.stream(strata.members(stratum))
                .mapToDouble(row -> weights[row] / households[row])
                .sum();
    }

    /** Measures a variable's design effects. Its values are NaN where they are missing. */
    Variable variable(String name, double[] values) {
        Require.sameSize(weights.length, values.length, "values of " + name);
        return new Variable(name, values);
    }

    /** What one variable shows of each stratum. */
    final class Variable {
        private final double[] values;
        private final List<Part> parts = new ArrayList<>();

        /** A stratum's rows with a value, their clusters, and the intraclass correlation and design effect in them. */
        private record Part(int[] rows, Groups clusters, double correlation, double designEffect) {
            /** Returns the mean number of respondents in a cluster. */
            double take() {
                return (double) rows.length / clusters.count();
            }
        }

        private Variable(String name, double[] values) {
            this.values = values;
            for (int h = 0; h < strata.count(); h++) {
                int[] rows = Arrays.stream(strata.members(h))
                        .filter(row -> !Double.isNaN(values[row]))
                        .toArray();
                Groups own = clusters.select(rows);
                if (own.count() < 2) {
                    throw new InputException(
                            "Stratum " + Text.quote(strata.label(h)) + " has " + Text.count(own.count(), "cluster")
                                    + " with a value of " + name
                                    + ", too few to show a variance. Merge it with another stratum.",
                            "strata");
                }
                double[] w = Vectors.select(weights, rows);
                double mean = mean(rows);
                double[] scores = Vectors.of(rows.length, i -> w[i] * (values[rows[i]] - mean));
                double clustered = betweenClusters(own, scores);
                // The variance with clusters, over that with the same weights but no clusters, is 1 + (take − 1)·ρ.
                // Solving for ρ gives the intraclass correlation, free of the effect of unequal weights.
                double unclustered = rows.length * Vectors.variance(scores);
                double take = (double) rows.length / own.count();
                double correlation = take > 1 && unclustered > 0
                        ? Math.max(0, Math.min(1, (clustered / unclustered - 1) / (take - 1)))
                        : 0;
                double simple = Vectors.sum(w)
                        * Vectors.sum(rows.length, i -> scores[i] * scores[i] / w[i])
                        / (rows.length - 1);
                parts.add(new Part(rows, own, correlation, simple > 0 ? clustered / simple : 1));
            }
        }

        /**
         * Returns the variance of Σ scores if the m clusters were drawn with replacement: m times the variance of their
         * totals.
         */
        private static double betweenClusters(Groups clusters, double[] scores) {
            double[] totals = new double[clusters.count()];
            IntStream.range(0, scores.length).forEach(i -> totals[clusters.groupOf(i)] += scores[i]);
            return totals.length * Vectors.variance(totals);
        }

        private double mean(int[] rows) {
            return Vectors.sum(rows.length, i -> weights[rows[i]] * values[rows[i]])
                    / Vectors.sum(Vectors.select(weights, rows));
        }

        /**
         * Returns the design effect foreseen in a stratum. Unless the fieldwork states one, it is the last round's,
         * with its clustering factor 1 + (b − 1)·ρ exchanged for that of the planned number of respondents b.
         */
        double designEffect(int stratum, Fieldwork plan) {
            Part part = parts.get(stratum);
            return plan.designEffect()
                    .orElse(part.designEffect
                            * (1 + (Math.max(1, plan.respondents()) - 1) * part.correlation)
                            / (1 + (part.take() - 1) * part.correlation));
        }

        /**
         * Returns what each stratum adds to the squared CV of a domain's mean.
         *
         * @param frameClusters each stratum's number of clusters, or infinity if that is unknown
         */
        List<Share> relativeVariances(IntPredicate inDomain, List<Fieldwork> plans, double[] frameClusters) {
            int[] rows = IntStream.range(0, values.length)
                    .filter(row -> inDomain.test(row) && !Double.isNaN(values[row]))
                    .toArray();
            if (Arrays.stream(rows)
                            .mapToObj(row -> List.of(strata.groupOf(row), clusters.groupOf(row)))
                            .distinct()
                            .count()
                    < 2) {
                throw new InputException(
                        "the last round has fewer than two clusters there, which cannot show a variance. Merge that domain with another.",
                        "by");
            }
            double mean = mean(rows);
            double total = mean * Vectors.sum(Vectors.select(weights, rows));
            if (!(Math.abs(total) > 0)) {
                throw new InputException("the mean is 0, so no CV exists. Leave that target out.");
            }
            return IntStream.range(0, parts.size())
                    .mapToObj(h -> {
                        Part part = parts.get(h);
                        double[] scores = Vectors.of(
                                part.rows.length,
                                i -> inDomain.test(part.rows[i])
                                        ? weights[part.rows[i]] * (values[part.rows[i]] - mean) / total
                                        : 0);
                        double lastRound = betweenClusters(part.clusters, scores);
                        double perCluster = lastRound > 0 && part.designEffect > 0
                                ? lastRound
                                        * part.rows.length
                                        / plans.get(h).respondents()
                                        * designEffect(h, plans.get(h))
                                        / part.designEffect
                                : 0;
                        double sampledWithin = Math.min(1, part.take() * frameClusters[h] / populationSize(h));
                        double between = part.clusters.count()
                                * (lastRound - (1 - sampledWithin) * withinClusters(part.clusters, scores));
                        // With one household a cluster, the two parts cannot be told apart, and none is counted as
                        // between.
                        return new Share(perCluster, part.take() > 1 ? Math.max(0, Math.min(perCluster, between)) : 0);
                    })
                    .toList();
        }

        /**
         * Returns the variance of Σ scores that is due to drawing households with replacement within the clusters:
         * Σ n·s² over clusters of n rows. Clusters of one row are given the others' mean.
         */
        private static double withinClusters(Groups clusters, double[] scores) {
            return clusters.count()
                    * IntStream.range(0, clusters.count())
                            .filter(c -> clusters.size(c) > 1)
                            .mapToDouble(c ->
                                    clusters.size(c) * Vectors.variance(Vectors.select(scores, clusters.members(c))))
                            .average()
                            .orElse(0);
        }
    }

    /**
     * With m of its N clusters, a stratum adds {@code total}/m − {@code between}/N to a squared CV.
     *
     * @param total the variance from one cluster, with the sampling of its households
     * @param between the part of that which would be left if all its households were surveyed
     */
    record Share(double total, double between) {}
}
