package org.quadrat.design.evaluation;

import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.sampling.selection.SelectionMethod;

/** The built-in designs: each is a way of forming strata, with a {@link SelectionMethod} within them. For a design of your own, see {@link PreparedDesign#of} and {@link Designer}. */
public enum DesignKind {
    /** Simple random sampling. */
    SRS(SelectionMethod.SRS),
    /**
     * Two stages, as in Iran's household expenditure and income survey: clusters, and then a random sample of
     * households within each.
     */
    HEIS(SelectionMethod.HEIS),
    /** The same first stage as {@link #HEIS}, with households drawn from OSPATS strata within each cluster. */
    HEIS_OSPATS(SelectionMethod.HEIS_OSPATS),
    /** Compact geographic strata, with proportional allocation. */
    KMEANS(SelectionMethod.SRS),
    /** Cumulative root frequency strata of the predictions, with Neyman allocation. */
    CUMROOTF(SelectionMethod.SRS),
    /** Equal probabilities, spread over the map by the local pivotal method. */
    PIVOTAL(SelectionMethod.PIVOTAL),
    /** OSPATS strata, with Neyman allocation. */
    OSPATS(SelectionMethod.SRS),
    /**
     * OSPATS strata with Neyman allocation, where the local pivotal method spreads each stratum's sample over location
     * and predicted value.
     */
    OSPATS_PIVOTAL(SelectionMethod.PIVOTAL),
    /** OSPATS strata, with the allocation that its authors published. */
    OSPATS_2015(SelectionMethod.SRS),
    /** Optimal unequal probabilities, spread over the map and balanced on the predictions. */
    BALANCED(SelectionMethod.BALANCED),
    /** The {@link #HEIS} scheme at its best: its clusters are taken systematically from a list in geographic order. */
    HEIS_SORTED(SelectionMethod.SYSTEMATIC),
    /** As many clusters and households as {@link #HEIS}, with optimal probabilities and balance in both stages. */
    HEIS_BALANCED(SelectionMethod.BALANCED),
    /** A good office's design without a map: {@link #HEIS_SORTED} from a list that is first sorted by its strata, and calibrated to its covariates. */
    CONVENTIONAL(SelectionMethod.SYSTEMATIC);

    private final SelectionMethod selection;

    DesignKind(SelectionMethod selection) {
        this.selection = selection;
    }

    /** How the design chooses units within its strata. */
    public SelectionMethod selection() {
        return selection;
    }

    /** Returns the name under which this design appears in tables and on the command line, such as {@code ospats-2015}. */
    public String label() {
        return Text.label(this);
    }

    /** Returns the built-in design with this label, and refuses the label of a caller's own design. */
    @Internal
    public static DesignKind labelled(String label) {
        return find(label)
                .orElseThrow(() -> new InputException("The design " + Text.quote(label)
                        + " is not built in, so it has no DesignKind. Identify it by label()."));
    }

    static Optional<DesignKind> find(String label) {
        return Arrays.stream(values())
                .filter(kind -> kind.label().equals(label))
                .findFirst();
    }

    /** Returns whether the design needs a map of predictions in its {@link Setting}. */
    public boolean needsPredictions() {
        return !Set.of(SRS, HEIS, HEIS_SORTED, CONVENTIONAL, KMEANS, PIVOTAL).contains(this);
    }

    /** Returns whether the design needs each unit's cluster in its {@link Setting}. */
    public boolean needsClusters() {
        return selection.isClustered() || this == HEIS_SORTED || this == HEIS_BALANCED || this == CONVENTIONAL;
    }

    /** Returns whether the design needs the units' locations in its {@link Setting}. */
    public boolean needsLocations() {
        return this != SRS && this != HEIS && this != CONVENTIONAL;
    }
}
