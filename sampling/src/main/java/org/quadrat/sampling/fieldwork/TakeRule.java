package org.quadrat.sampling.fieldwork;

/** What is kept when the field lists more or fewer households in a cluster than the frame had. All are unbiased. */
public enum TakeRule {
    /** The number of households selected. Workloads are as planned, and the weights follow the listing. */
    FIXED,
    /** The share of households selected. Weights are as planned, and the workloads follow the listing. */
    RATE,
    /** The whole sample's size. It is shared out by the listing, from 2 households a cluster to four times the planned take. */
    SHARED
}
