package org.quadrat.design.round;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.sampling.fieldwork.TakeRule;
import org.quadrat.sampling.selection.Rotation;

/** How a round will be carried out: its clusters, its costs, its response rate, and how unequal its weights may be. */
public final class FieldConditions extends CopyOnChange<FieldConditions> {
    /** The households to select in a cluster, as in Iran's household survey. */
    public static final int DEFAULT_TAKE = Rotation.HEIS.householdsACluster();

    /** No weight exceeds about this many times that of an equal-probability sample of its domain. */
    public static final double DEFAULT_WEIGHT_LIMIT = 5;

    public static final double DEFAULT_CLUSTER_COST = 0;
    public static final double DEFAULT_HOUSEHOLD_COST = 1;
    public static final double DEFAULT_RESPONSE_RATE = 1;

    final Optional<String> cluster;
    final Optional<String> size;
    OptionalInt take;
    double clusterCost = DEFAULT_CLUSTER_COST;
    double householdCost = DEFAULT_HOUSEHOLD_COST;
    Optional<String> costFactor = Optional.empty();
    double responseRate = DEFAULT_RESPONSE_RATE;
    double weightLimit = DEFAULT_WEIGHT_LIMIT;
    private boolean limitsWeights;
    OptionalDouble correlation = OptionalDouble.empty();
    OptionalDouble drift = OptionalDouble.empty();
    Optional<TakeRule> takeRule = Optional.empty();
    List<String> questions = List.of();
    List<String> officeStrata = List.of();

    private FieldConditions(Optional<String> cluster, Optional<String> size) {
        this.cluster = cluster;
        this.size = size;
        take = OptionalInt.of(cluster.isPresent() ? DEFAULT_TAKE : 1);
    }

    /** Single dwellings, wherever they lie. */
    public static FieldConditions oneStage() {
        return new FieldConditions(Optional.empty(), Optional.empty());
    }

    /** Two stages, from a frame of dwellings in which this column names each one's cluster. */
    public static FieldConditions inClusters(String column) {
        return new FieldConditions(Optional.of(column), Optional.empty());
    }

    /**
     * Two stages, from a frame with one row a cluster. The design then chooses clusters, and households are drawn later
     * from the field's listing.
     *
     * @param size the column that counts each cluster's households
     */
    public static FieldConditions inListedAreas(String column, String size) {
        return new FieldConditions(Optional.of(column), Optional.of(size));
    }

    /** The households to select in a cluster. Two are the fewest that can show the variance within it. */
    public FieldConditions withTake(int households) {
        return forClusters()
                .changed(copy -> copy.take =
                        OptionalInt.of(Require.atLeast(2, households, "The number of households from a cluster")));
    }

    /** Chooses the take that gives the most precision for its cost. It needs the cost of a cluster. */
    public FieldConditions withBestTake() {
        return forClusters().changed(copy -> copy.take = OptionalInt.empty());
    }

    /** Sets the correlation between two households' prediction errors in a cluster, instead of estimating it. */
    public FieldConditions withIntraclassCorrelation(double value) {
        return forClusters()
                .changed(copy -> copy.correlation = OptionalDouble.of(
                        Require.that(value >= 0 && value <= 1, value, "The intraclass correlation", "from 0 to 1")));
    }

    private FieldConditions forClusters() {
        if (cluster.isEmpty()) {
            throw new InputException(
                    "A take and an intraclass correlation belong to a design with clusters.", "cluster");
        }
        return this;
    }

    /**
     * Names the columns of the frame that the office stratifies by, such as the province. The conventional design is stratified by
     * them, and a frame without coordinates is spread over them. By default it is the first of {@code province}, {@code region} and {@code state}
     * that the frame has.
     */
    public FieldConditions withOfficeStrata(List<String> columns) {
        return forClusters().changed(copy -> copy.officeStrata = List.copyOf(columns));
    }

    /**
     * States how far the frame's counts have drifted, where last round's listing cannot show it.
     *
     * @param share the typical difference between an area's listed count and the frame's, as a share of the mean count
     */
    public FieldConditions withDrift(double share) {
        return forAreas()
                .changed(copy -> copy.drift = OptionalDouble.of(
                        Require.that(share >= 0 && share <= 3, share, "The frame's drift", "a share from 0 to 3")));
    }

    /** Plans how the takes will follow the listing. The draw from the listing then does so by default. */
    public FieldConditions with(TakeRule rule) {
        return forAreas().changed(copy -> copy.takeRule = Optional.of(rule));
    }

    /**
     * Names columns of last round that the listing will collect for every household. The formulas may then use them. Households
     * are spread over their predictions, and calibrated to the listing's answers.
     */
    public FieldConditions withListingCovariates(List<String> columns) {
        return forAreas().changed(copy -> copy.questions = List.copyOf(columns));
    }

    private FieldConditions forAreas() {
        if (size.isEmpty()) {
            throw new InputException("A listing belongs to a frame of areas, with their counts of households.", "size");
        }
        return this;
    }

    /** The cost of visiting a cluster, and of each household that is selected. */
    public FieldConditions withCosts(double ofACluster, double ofAHousehold) {
        return changed(copy -> {
            copy.clusterCost = Require.nonNegative(ofACluster, "The cost of a cluster");
            copy.householdCost = Require.positive(ofAHousehold, "The cost of a household");
        });
    }

    /** Names a column of the frame that multiplies both costs, as for remote villages. */
    public FieldConditions withCostFactors(String column) {
        return changed(copy -> copy.costFactor = Optional.of(column));
    }

    /** The share of the selected households that are expected to respond. */
    public FieldConditions withResponseRate(double share) {
        return changed(copy -> copy.responseRate =
                Require.that(share > 0 && share <= 1, share, "The response rate", "a share above 0 and at most 1"));
    }

    /**
     * Limits a weight to about this many times that of an equal-probability sample of its domain. A low limit costs the
     * modelled variables some precision, and protects all the others. With 1 the design is self-weighting in each domain.
     */
    public FieldConditions withWeightLimit(double times) {
        Require.that(times >= 1 && times <= 1000, times, "The limit on weights", "from 1 to 1000");
        return changed(copy -> {
            copy.weightLimit = times;
            copy.limitsWeights = true;
        });
    }

    /** Whether anything is asked that a plain stratified sample cannot give. */
    boolean needsOptimalDesign() {
        return cluster.isPresent()
                || costFactor.isPresent()
                || responseRate < 1
                || limitsWeights
                || clusterCost != DEFAULT_CLUSTER_COST
                || householdCost != DEFAULT_HOUSEHOLD_COST;
    }
}
