package org.quadrat.sampling.fieldwork;

/** What is kept when the field lists more or fewer households in a cluster than the frame had. Both are unbiased. */
public enum TakeRule {
    /** The number of households selected. Workloads are as planned, and the weights follow the listing. */
    FIXED,
    /** The share of households selected. Weights are as planned, and the workloads follow the listing. */
    RATE
}
