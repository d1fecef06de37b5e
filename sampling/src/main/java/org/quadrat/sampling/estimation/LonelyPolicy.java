package org.quadrat.sampling.estimation;

/** What to do when only one unit was drawn at random from a stratum, so that its variance cannot be estimated. */
public enum LonelyPolicy {
    /** Refuse, naming the strata. */
    REFUSE,
    /** Count no variance at that stage, as if the unit had been certain. The standard error comes out too small. */
    CERTAINTY,
    /** Measure the unit's total from the mean of all first-stage units. The standard error comes out too large. */
    CENTRE,
    /** Pair such strata in the order of their labels. The standard error comes out somewhat too large. */
    COLLAPSE
}
