package org.quadrat.cli.design;

import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.design.round.FieldConditions;
import picocli.CommandLine.Option;

/** How a round will be carried out. */
@Purpose(value = "Clusters and households", options = "--cluster --size --take --icc")
@Purpose("Costs, response and weights")
final class FieldworkOptions {
    @Option(names = "--cluster", paramLabel = "COL", description = "Draw clusters first, and then households in them.")
    @Nullable
    String cluster;

    @Option(
            names = "--size",
            paramLabel = "COL",
            description = "The frame has one row a cluster, and this column counts its households.")
    @Nullable
    String size;

    @Option(
            names = "--take",
            paramLabel = "B|auto",
            description = "Households a cluster (default: ${DEFAULT-VALUE}); auto chooses by the costs.")
    String take = Integer.toString(FieldConditions.DEFAULT_TAKE);

    @Option(names = "--cluster-cost", paramLabel = "C", description = "Cost of visiting a cluster (default: 0).")
    double clusterCost = FieldConditions.DEFAULT_CLUSTER_COST;

    @Option(names = "--household-cost", paramLabel = "C", description = "Cost of a selected household (default: 1).")
    double householdCost = FieldConditions.DEFAULT_HOUSEHOLD_COST;

    @Option(names = "--cost-factor", paramLabel = "COL", description = "A column that multiplies both costs.")
    @Nullable
    String costFactor;

    @Option(names = "--response-rate", paramLabel = "R", description = "The share expected to respond (default: 1).")
    double responseRate = FieldConditions.DEFAULT_RESPONSE_RATE;

    @Option(
            names = "--weight-limit",
            paramLabel = "R",
            description = "Keep weights within R times those of equal probabilities (default: 5).")
    double weightLimit = FieldConditions.DEFAULT_WEIGHT_LIMIT;

    @Option(names = "--self-weighting", description = "Give all households of a domain the same probability.")
    boolean selfWeighting;

    @Option(
            names = "--icc",
            paramLabel = "R",
            description = "The correlation of errors within a cluster (default: estimated).")
    @Nullable
    Double correlation;

    FieldConditions conditions(Arguments arguments) {
        arguments.refuseIf(cluster == null, "without --cluster", "--size", "--take", "--cluster-cost", "--icc");
        arguments.refuseIf(selfWeighting, "on a self-weighting design", "--weight-limit");
        FieldConditions field = FieldConditions.oneStage();
        if (cluster != null) {
            field = size == null ? FieldConditions.inClusters(cluster) : FieldConditions.inListedAreas(cluster, size);
            field = Arguments.count("--take", take, "auto").map(field::withTake).orElseGet(field::withBestTake);
        }
        field = correlation == null ? field : field.withIntraclassCorrelation(correlation);
        field = costFactor == null ? field : field.withCostFactors(costFactor);
        field = selfWeighting || arguments.given("--weight-limit")
                ? field.withWeightLimit(selfWeighting ? 1 : weightLimit)
                : field;
        return field.withCosts(clusterCost, householdCost).withResponseRate(responseRate);
    }
}
