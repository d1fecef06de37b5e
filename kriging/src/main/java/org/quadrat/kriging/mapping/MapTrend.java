package org.quadrat.kriging.mapping;

/** How a map uses the covariates. */
public enum MapTrend {
    /** Kriging around the formula's linear trend. */
    LINEAR,
    /** Forests on the covariates, the coordinates and the kriged value. They find curves and interactions by themselves. */
    FOREST,
    /** Both, blended in the shares that cross-validate best. */
    AUTO
}
