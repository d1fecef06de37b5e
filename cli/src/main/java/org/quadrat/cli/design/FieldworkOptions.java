package org.quadrat.cli.design;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.OfficeOption;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.round.FieldConditions;
import org.quadrat.sampling.fieldwork.TakeRule;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How a round will be carried out. */
@Purpose(value = "Clusters and households", options = "--cluster --size --take --icc")
@Purpose(
        value = "The listing of a frame of areas",
        options = "--prior-listed --frame-drift --take-rule --listing-covariates")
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

    @Option(
            names = "--prior-listed",
            paramLabel = "COL",
            description =
                    "The households that last round's listing found in each of its clusters, which shows how the frame has aged.")
    @Nullable
    String listed;

    @Option(
            names = "--frame-drift",
            paramLabel = "D",
            description =
                    "Or how far listed counts will differ from the frame's, as a share of the mean count, such as 0.3.")
    @Nullable
    Double drift;

    @Option(
            names = "--take-rule",
            paramLabel = "R",
            description = "fixed (default); shared, where takes follow the listing at the same total; or rate.")
    @Nullable
    TakeRule rule;

    @Option(
            names = "--listing-covariates",
            paramLabel = "COLS",
            description = "Household columns of last round that the listing will collect. The formulas may use them.")
    List<String> questions = new ArrayList<>();

    @Mixin
    OfficeOption office;

    PriorRound applyTo(PriorRound round) {
        return listed == null ? round : round.withListedCounts(listed);
    }

    FieldConditions conditions(Arguments arguments, Table frame, Table prior) {
        arguments.refuseIf(
                size == null,
                "without --size",
                "--prior-listed",
                "--frame-drift",
                "--take-rule",
                "--listing-covariates",
                "--rehearse");
        arguments.refuseIf(listed != null, "with --prior-listed", "--frame-drift");
        arguments.refuseIf(
                cluster == null,
                "without --cluster",
                "--size",
                "--take",
                "--cluster-cost",
                "--icc",
                "--office-strata",
                "--protect");
        arguments.refuseIf(selfWeighting, "on a self-weighting design", "--weight-limit");
        FieldConditions field = FieldConditions.oneStage();
        if (cluster != null) {
            field = size == null ? FieldConditions.inClusters(cluster) : FieldConditions.inListedAreas(cluster, size);
            field = Arguments.count("--take", take, "auto")
                    .map(field::withTake)
                    .orElseGet(field::withBestTake)
                    .withOfficeStrata(office.columnsIn(frame));
        }
        field = drift == null ? field : field.withDrift(drift);
        field = rule == null ? field : field.with(rule);
        field = questions.isEmpty() ? field : field.withListingCovariates(Columns.named(prior, questions));
        field = correlation == null ? field : field.withIntraclassCorrelation(correlation);
        field = costFactor == null ? field : field.withCostFactors(costFactor);
        field = selfWeighting || arguments.given("--weight-limit")
                ? field.withWeightLimit(selfWeighting ? 1 : weightLimit)
                : field;
        return field.withCosts(clusterCost, householdCost).withResponseRate(responseRate);
    }
}
