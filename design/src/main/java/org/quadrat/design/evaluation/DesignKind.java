package org.quadrat.design.evaluation;

import java.util.Set;

/** The designs that can be compared. */
public enum DesignKind {
    /** Simple random sampling. */
    SRS,
    /** Clusters, and random households within them. */
    HEIS,
    /** The same clusters, and households from OSPATS strata within them. */
    HEIS_OSPATS,
    /** Compact geographic strata, with proportional allocation. */
    KMEANS,
    /** Cumulative root frequency strata of the predictions, with Neyman allocation. */
    CUMROOTF,
    /** Equal probabilities, spread over the map by the local pivotal method. */
    PIVOTAL,
    /** OSPATS strata, with Neyman allocation. */
    OSPATS,
    /** The same, spread within strata over place and prediction. */
    OSPATS_PIVOTAL,
    /** OSPATS strata, with the allocation that its authors published. */
    OSPATS_2015;

    public boolean needsPredictions() {
        return !Set.of(SRS, HEIS, KMEANS, PIVOTAL).contains(this);
    }

    public boolean needsClusters() {
        return this == HEIS || this == HEIS_OSPATS;
    }

    public boolean needsLocations() {
        return this != SRS && this != HEIS;
    }
}
