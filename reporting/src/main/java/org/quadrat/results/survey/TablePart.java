package org.quadrat.results.survey;

/** What a published table shows beside each estimate. */
public enum TablePart {
    /** The standard error. */
    SE,
    /** The coefficient of variation. */
    CV,
    /** The two limits of the confidence interval. */
    INTERVAL,
    /** The number of rows in the domain's sample. */
    N
}
