package org.quadrat.kriging.variogram;

/** How a variogram is fitted. */
public enum FitMethod {
    /** Restricted maximum likelihood, which allows for the estimated trend. */
    REML,
    /** Maximum likelihood. */
    ML,
    /** Least squares on the empirical variogram, with each bin weighted by pairs/distance². */
    WLS,
    /** Least squares on the empirical variogram, with equal weights. */
    OLS;

    public boolean usesLikelihood() {
        return this == REML || this == ML;
    }
}
