package org.quadrat.sampling.allocation;

/**
 * How a sample is shared among strata. Stratum h has N_h units with the standard deviation S_h, and gets n_h of the
 * sample. Under every method, n_h is at least the minimum and at most N_h.
 */
public enum AllocationMethod {
    /** The whole numbers that give the least variance; about n_h ∝ N_h·S_h, or N_h·S_h/√cost when costs count. */
    NEYMAN,
    /** n_h ∝ N_h. */
    PROPORTIONAL,
    /** The same n_h everywhere. */
    EQUAL,
    /** n_h ∝ N_h²·S_h, which counts a stratum's size twice. Only for reproducing the OSPATS authors' code. */
    OSPATS_2015
}
