package org.quadrat.sampling.analysis;

/** How the variance of an estimate is found. */
public enum VarianceMethod {
    /** The formula that belongs to the design, applied to the statistic's linearised values. */
    LINEARISATION,
    /** The stratified jackknife over first-stage units. */
    JACKKNIFE,
    /** Rao and Wu's rescaled bootstrap. */
    BOOTSTRAP,
    /** Differences between neighbours, for a sample that was spread over the map. */
    LOCAL,
    /** The variance under Poisson sampling, which needs only weights and ignores strata and clusters. */
    POISSON
}
