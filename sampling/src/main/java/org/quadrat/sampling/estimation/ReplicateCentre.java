package org.quadrat.sampling.estimation;

/** What replicates' estimates are measured from, in a variance. */
public enum ReplicateCentre {
    /** Their own mean, as in R's survey package by default. */
    MEAN,
    /** The full sample's estimate, as most producers specify. It is {@code mse = TRUE} in R, and never gives less. */
    FULL
}
