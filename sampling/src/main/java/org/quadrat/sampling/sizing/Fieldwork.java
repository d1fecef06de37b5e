package org.quadrat.sampling.sizing;

import java.util.OptionalDouble;
import org.quadrat.core.internal.Require;

/**
 * How a stratum will be surveyed.
 *
 * @param householdsACluster selected in each cluster; 1 for a survey without clusters
 * @param responseRate the share of them expected to respond
 * @param clusterCost of visiting a cluster
 * @param householdCost of each selected household
 * @param designEffect replaces the one measured in the last round
 * @param mostClusters a limit below the stratum's own size
 */
public record Fieldwork(
        int householdsACluster,
        double responseRate,
        double clusterCost,
        double householdCost,
        OptionalDouble designEffect,
        int mostClusters) {
    public Fieldwork {
        Require.atLeast(1, householdsACluster, "The number of households in a cluster");
        Require.that(
                responseRate > 0 && responseRate <= 1,
                responseRate,
                "The response rate",
                "a share above 0 and at most 1");
        Require.positive(
                Require.nonNegative(clusterCost, "The cost of a cluster")
                        + Require.nonNegative(householdCost, "The cost of a household"),
                "The cost of a cluster with its households");
        designEffect.ifPresent(value -> Require.positive(value, "The design effect"));
        Require.atLeast(1, mostClusters, "The greatest number of clusters");
    }

    /**
     * Returns fieldwork with full response, a cost of 1 for each household and none for a cluster, and no upper limit.
     *
     * @param householdsACluster the number selected in each cluster; 1 for a survey without clusters
     */
    public static Fieldwork of(int householdsACluster) {
        return new Fieldwork(householdsACluster, 1, 0, 1, OptionalDouble.empty(), Integer.MAX_VALUE);
    }

    double costOfACluster() {
        return clusterCost + householdsACluster * householdCost;
    }

    double respondents() {
        return householdsACluster * responseRate;
    }

    /**
     * Sets the expected response rate.
     *
     * @param share the share of selected households that respond: above 0 and at most 1, not a percentage
     */
    public Fieldwork withResponseRate(double share) {
        return new Fieldwork(householdsACluster, share, clusterCost, householdCost, designEffect, mostClusters);
    }

    /**
     * Sets the costs, in any one unit. A cluster costs {@code ofACluster + householdsACluster·ofAHousehold} in all.
     *
     * @param ofACluster the cost of visiting a cluster, apart from its interviews
     * @param ofAHousehold the cost of each selected household, whether or not it responds
     */
    public Fieldwork withCosts(double ofACluster, double ofAHousehold) {
        return new Fieldwork(householdsACluster, responseRate, ofACluster, ofAHousehold, designEffect, mostClusters);
    }

    /**
     * Uses this design effect (a ratio of variances) for every variable, in place of the one foreseen from the last
     * round.
     */
    public Fieldwork withDesignEffect(double value) {
        return new Fieldwork(
                householdsACluster, responseRate, clusterCost, householdCost, OptionalDouble.of(value), mostClusters);
    }

    /** Limits the number of clusters that the stratum may be given. */
    public Fieldwork withMostClusters(int count) {
        return new Fieldwork(householdsACluster, responseRate, clusterCost, householdCost, designEffect, count);
    }
}
