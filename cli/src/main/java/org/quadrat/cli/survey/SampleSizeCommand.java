package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.InputException;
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
            "      --overall-cv 0.03 --response-rate 0.9 --frame-clusters 250"
        })
@Purpose(value = "Last round", options = "--y --weight --strata --cluster --frame-clusters --size")
@Purpose(value = "The precision that is wanted", options = "--by --cv --national-cv --targets")
@Purpose("Fieldwork and costs")
public final class SampleSizeCommand extends TableTask {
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

    @Option(
            names = "--frame-clusters",
            paramLabel = "N|COL",
            description =
                    "The number of clusters in the frame, or the column that has it for each row's stratum. It limits the sample, and gives the finite-population correction.")
    @Nullable
    String frameClusters;

    @Option(
            names = "--size",
            paramLabel = "COL",
            description =
                    "Or the column that counts the households of each row's cluster, from which that number is estimated.")
    @Nullable
    String size;

    @Option(
            names = "--by",
            paramLabel = "COL",
            description = "The domains, such as provinces. Repeat it for several levels, which may cross.")
    List<String> by = new ArrayList<>();

    @Option(
            names = "--cv",
            paramLabel = "C",
            description = "The CV to meet in every domain: 0.04 for 4%%. Give it once, or once for each --by.")
    List<Double> cvs = new ArrayList<>();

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
                    "Values by stratum: column stratum, and any of households, response_rate, cluster_cost, household_cost, deff, max_clusters, frame_clusters.")
    @Nullable
    Path fieldwork;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments()
                .refuseIf(
                        cvs.isEmpty() && targetFile == null && overallCv != null, "without --cv or --targets", "--by");
        run.arguments().refuseIf(cluster == null, "without --cluster", "--frame-clusters", "--size");
        if (cvs.size() > 1 && cvs.size() != by.size()) {
            throw new InputException("There are " + cvs.size() + " of --cv and " + by.size()
                    + " of --by. Give one --cv for all, or one for each --by in the same order.");
        }
        Table table = run.inputs().table(data);
        SampleSizer sizer = SampleSizer.of(variables, weight).withMinimum(minimum);
        sizer = strata == null ? sizer : sizer.withStrata(strata);
        sizer = cluster == null ? sizer : sizer.withClusters(cluster);
        for (int k = 0; k < by.size(); k++) {
            sizer = cvs.size() > 1 ? sizer.by(by.get(k), cvs.get(k)) : sizer.by(by.get(k));
        }
        sizer = cvs.size() == 1 ? sizer.withCv(cvs.get(0)) : sizer;
        if (frameClusters != null) {
            sizer = frameClusters.matches("\\d{1,9}") && !table.has(frameClusters)
                    ? sizer.withFrameClusters(Integer.parseInt(frameClusters))
                    : sizer.withFrameClusters(frameClusters);
        }
        sizer = size == null ? sizer : sizer.withClusterSizes(size);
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
