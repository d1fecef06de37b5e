package org.quadrat.sampling.estimation;

/** How the R replicate weights of a public file were made, which fixes the scale in Σ scale·(θ_r − θ̄)². */
public enum ReplicateType {
    /** The scale is 1/(R − 1). */
    BOOTSTRAP,
    /** The jackknife without strata, known as JK1. The scale is (R − 1)/R. */
    JACKKNIFE,
    /** Balanced repeated replication. The scale is 1/R. */
    BRR,
    /** Fay's variant, which multiplies weights by ρ or 2 − ρ. The scale is 1/(R(1 − ρ)²). */
    FAY,
    /** Successive difference replication. The scale is 4/R. */
    SDR,
    /** The paired jackknife, with one replicate for each stratum of two clusters. The scale is 1. */
    JK2
}
