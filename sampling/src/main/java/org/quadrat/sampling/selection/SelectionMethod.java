package org.quadrat.sampling.selection;

/** The ways of choosing units within strata. Commands, stored designs and comparisons all use these names. */
public enum SelectionMethod {
    /** Simple random sampling without replacement. */
    SRS,
    /** Every so manyth unit in the frame's order, from a random start. */
    SYSTEMATIC,
    /** The local pivotal method, which spreads the sample over the map. */
    PIVOTAL,
    /** The cube method, which makes the sample reproduce known totals, and spreads it if the frame has coordinates. */
    BALANCED,
    /** Clusters, and rotation groups of households within them, as in Iran's household survey. */
    HEIS,
    /** The same clusters, and households from OSPATS strata within them. */
    HEIS_OSPATS;

    /** Whether the method draws clusters first, and then units within them. */
    public boolean isClustered() {
        return this == HEIS || this == HEIS_OSPATS;
    }
}
