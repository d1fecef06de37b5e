package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.Task;
import org.quadrat.core.table.Table;
import org.quadrat.results.Results;
import org.quadrat.results.survey.SampleSizeResults;
import org.quadrat.sampling.sizing.Fieldwork;
import org.quadrat.sampling.sizing.SampleSizer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "sample-size",
        description =
                "From last round's microdata: the clusters and households that each stratum needs to meet precision targets for several variables and domains, at the least cost (Bethel-Chromy).",
        footer = {
            "%nWrites allocation.csv, which 'quadrat draw --method heis' reads, and targets.csv.%n%nExample, after those in 'quadrat draw --help':",
            "  quadrat sample-size results/year1/sample.csv --y area,year_built --weight weight --cluster block \\",
            "      --overall-cv 0.03 --response-rate 0.9"
        })
public final class SampleSizeCommand extends Task {
    @Parameters(paramLabel = "MICRODATA", description = "The last round: one row a responding household.")
    Path data;

    @Option(
            names = "--y",
            required = true,
            split = ",",
            paramLabel = "COL",
            description = "The variables whose means must be precise.")
    List<String> variables;

    @Option(
            names = "--weight",
            required = true,
            paramLabel = "COL",
            description = "Last round's weights, which add up to the population.")
    String weight;

    @Option(names = "--strata", paramLabel = "COL", description = "The strata to allocate to (default: one).")
    @Nullable
    String strata;

    @Option(names = "--cluster", paramLabel = "COL", description = "Last round's clusters (default: none).")
    @Nullable
    String cluster;

    @Option(names = "--by", paramLabel = "COL", description = "The domains, such as provinces.")
    @Nullable
    String by;

    @Option(names = "--cv", paramLabel = "C", description = "The CV to meet in every domain: 0.04 for 4%%.")
    @Nullable
    Double cv;

    @Option(
            names = {"--national-cv", "--overall-cv"},
            paramLabel = "C",
            description = "The CV to meet for the whole population.")
    @Nullable
    Double overallCv;

    @Option(
            names = "--targets",
            paramLabel = "FILE",
            description = "Targets that replace or add to those: columns variable, domain (or 'all'), cv.")
    @Nullable
    Path targetFile;

    @Option(
            names = "--households",
            paramLabel = "B",
            description = "Households to select in each cluster (default: 6, or 1 without --cluster).")
    @Nullable
    Integer households;

    @Option(names = "--response-rate", paramLabel = "R", description = "The share expected to respond (default: 1).")
    double responseRate = Fieldwork.of(1).responseRate();

    @Option(names = "--cluster-cost", paramLabel = "C", description = "Cost of visiting a cluster (default: 0).")
    double clusterCost = Fieldwork.of(1).clusterCost();

    @Option(names = "--household-cost", paramLabel = "C", description = "Cost of a selected household (default: 1).")
    double householdCost = Fieldwork.of(1).householdCost();

    @Option(names = "--min", paramLabel = "N", description = "Least clusters in a stratum (default: ${DEFAULT-VALUE}).")
    int minimum = SampleSizer.DEFAULT_MINIMUM;

    @Option(
            names = "--max",
            paramLabel = "N",
            description = "Most clusters in a stratum (default: as many as it holds).")
    @Nullable
    Integer maximum;

    @Option(
            names = "--fieldwork",
            paramLabel = "FILE",
            description =
                    "Values by stratum: column stratum, and any of households, response_rate, cluster_cost, household_cost, deff, max_clusters.")
    @Nullable
    Path fieldwork;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments()
                .refuseIf(cv == null && targetFile == null && overallCv != null, "without --cv or --targets", "--by");
        Table table = run.inputs().table(data);
        SampleSizer sizer = SampleSizer.of(variables, weight).withMinimum(minimum);
        sizer = strata == null ? sizer : sizer.withStrata(strata);
        sizer = cluster == null ? sizer : sizer.withClusters(cluster);
        sizer = by == null ? sizer : sizer.by(by);
        sizer = cv == null ? sizer : sizer.withCv(cv);
        sizer = overallCv == null ? sizer : sizer.withOverallCv(overallCv);
        sizer = fieldwork == null
                ? sizer
                : sizer.withFieldworkByStratum(run.inputs().table(fieldwork));
        sizer = targetFile == null ? sizer : sizer.withTargets(run.inputs().table(targetFile));
        Fieldwork usual = (households == null ? sizer.fieldwork() : Fieldwork.of(households))
                .withResponseRate(responseRate)
                .withCosts(clusterCost, householdCost);
        run.arguments().resolve("households", usual.householdsACluster());
        return SampleSizeResults.of(
                sizer.with(maximum == null ? usual : usual.withMostClusters(maximum))
                        .size(table),
                table.rowCount());
    }
}
