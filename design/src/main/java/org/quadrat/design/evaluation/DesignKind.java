package org.quadrat.design.evaluation;

import org.quadrat.core.internal.Internal;
import java.util.Optional;
import java.util.Arrays;
import org.quadrat.core.internal.Text;
import org.quadrat.core.InputException;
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

    /** Returns the name under which this design appears in tables and on the command line, such as {@code ospats-2015}. */
    public String label() {
        return Text.label(this);
    }

    /** Returns the built-in design with this label, and refuses the label of a caller's own design. */
    @Internal
    public static DesignKind labelled(String label) {
        return find(label).orElseThrow(() -> new InputException(
                "The design " + Text.quote(label) + " is not built in, so it has no DesignKind. Identify it by label()."));
    }

    static Optional<DesignKind> find(String label) {
        return Arrays.stream(values()).filter(kind -> kind.label().equals(label)).findFirst();
    }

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
