package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.selection.Rotation;
import org.quadrat.sampling.sizing.Fieldwork;
import org.quadrat.sampling.sizing.PastRound;
import org.quadrat.sampling.sizing.PrecisionTarget;
import org.quadrat.sampling.sizing.RoundSize;
import org.quadrat.sampling.sizing.RoundSizer;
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
final class SampleSizeCommand extends Task {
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
    double responseRate = 1;

    @Option(names = "--cluster-cost", paramLabel = "C", description = "Cost of visiting a cluster (default: 0).")
    double clusterCost;

    @Option(names = "--household-cost", paramLabel = "C", description = "Cost of a selected household (default: 1).")
    double householdCost = 1;

    @Option(names = "--min", paramLabel = "N", description = "Least clusters in a stratum (default: ${DEFAULT-VALUE}).")
    int minimum = 2;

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
    void execute(Run run) throws IOException {
        Table table = run.read(data).table();
        Groups parts = strata == null ? Groups.single(table.rowCount()) : SurveyOptions.labels(table, strata);
        Groups clusters = cluster == null
                ? Groups.numbered(Vectors.indices(table.rowCount()))
                : SurveyOptions.labels(table, cluster);
        PastRound past = PastRound.of(parts, clusters, table.column(weight).numbers(w -> w > 0, "a weight above 0"));
        int take = households != null ? households : cluster == null ? 1 : Rotation.HEIS.householdsACluster();
        run.resolve("households", take);
        if (cluster == null && take > 1) {
            run.warn(
                    "The last round had no clusters, so it cannot show what clustering will cost. Give a deff in --fieldwork, or the sample will be too small.");
        }
        Fieldwork usual = new Fieldwork(
                take,
                responseRate,
                clusterCost,
                householdCost,
                OptionalDouble.empty(),
                maximum == null ? Integer.MAX_VALUE : maximum);
        Map<String, Fieldwork> special =
                fieldwork == null ? Map.of() : byStratum(run.read(fieldwork).table(), usual, parts);
        RoundSize size = RoundSizer.from(past, label -> special.getOrDefault(label, usual))
                .withMinimum(minimum)
                .size(targets(table, run));
        run.note(size.notices());
        run.write("allocation.csv", size.toTable());
        run.write("targets.csv", size.targetTable());
        run.summarise(
                "n",
                size.households(),
                "clusters",
                size.clusters(),
                "cost",
                size.cost(),
                "least_possible_cost",
                size.leastPossibleCost(),
                "targets",
                size.targets().size());
        SampleSizeReport.page(run.report(), size, table.rowCount());
    }

    private List<PrecisionTarget> targets(Table table, Run run) throws IOException {
        if (cv == null && overallCv == null && targetFile == null) {
            throw new InputException("Give a target: --cv with --by, --national-cv, or --targets.");
        }
        if (by != null && cv == null && targetFile == null) {
            refuseIfGiven("without --cv or --targets", "--by");
        }
        Groups domains = by == null ? Groups.single(table.rowCount()) : SurveyOptions.labels(table, by);
        Map<List<String>, PrecisionTarget> targets = new LinkedHashMap<>();
        Consumer<PrecisionTarget> add = target -> targets.put(List.of(target.variable(), target.domain()), target);
        for (String name : variables) {
            double[] values = table.column(name).numbersOrNaN();
            if (cv != null) {
                PrecisionTarget.inEach(domains, table.column(name).name(), values, cv)
                        .forEach(add);
            }
            if (overallCv != null) {
                add.accept(PrecisionTarget.overall(
                        table.column(name).name(),
                        values,
                        by == null && cv != null ? Math.min(cv, overallCv) : overallCv));
            }
        }
        if (targetFile != null) {
            Table file = run.read(targetFile).table();
            Column domain = file.column("domain");
            double[] cvs = file.column("cv").numbers(value -> value > 0 && value < 1, "a share between 0 and 1");
            domain.refuseAny(
                    row -> domains.indexOf(domain.label(row)) < 0
                            && !domain.label(row).equals("all"),
                    "is neither 'all' nor a domain of --by");
            for (int row = 0; row < cvs.length; row++) {
                Column variable = table.column(file.column("variable").label(row));
                int index = domains.indexOf(domain.label(row));
                add.accept(
                        index < 0
                                ? PrecisionTarget.overall(variable.name(), variable.numbersOrNaN(), cvs[row])
                                : PrecisionTarget.inEach(domains, variable.name(), variable.numbersOrNaN(), cvs[row])
                                        .get(index));
            }
        }
        return List.copyOf(targets.values());
    }

    private static Map<String, Fieldwork> byStratum(Table file, Fieldwork usual, Groups strata) {
        List<String> known = List.of(
                "stratum", "households", "response_rate", "cluster_cost", "household_cost", "deff", "max_clusters");
        for (String name : file.columnNames()) {
            if (!known.contains(name.strip().toLowerCase(Locale.ROOT))) {
                throw new InputException(file.source() + " has an unknown column " + Text.quote(name) + "."
                        + Spelling.suggestion(name, known) + " The columns are " + String.join(", ", known) + ".");
            }
        }
        List<String> labels = file.column("stratum").identifiers();
        file.column("stratum")
                .refuseAny(
                        row -> strata.indexOf(labels.get(row)) < 0,
                        "is no stratum of the microdata. Correct it, or remove the row");
        Map<String, Fieldwork> plans = new HashMap<>();
        for (int row = 0; row < labels.size(); row++) {
            Table own = file.select(new int[] {row});
            Function<String, Optional<Column>> cell =
                    name -> Optional.of(name).filter(own::has).map(own::column).filter(column -> !column.isMissing(0));
            int at = row;
            Function<String, Optional<Double>> number =
                    name -> cell.apply(name).map(column -> file.column(name).numbersOrNaN()[at]);
            try {
                plans.put(
                        labels.get(row),
                        new Fieldwork(
                                cell.apply("households")
                                        .map(column -> column.counts(1)[0])
                                        .orElse(usual.householdsACluster()),
                                number.apply("response_rate").orElse(usual.responseRate()),
                                number.apply("cluster_cost").orElse(usual.clusterCost()),
                                number.apply("household_cost").orElse(usual.householdCost()),
                                number.apply("deff").map(OptionalDouble::of).orElse(OptionalDouble.empty()),
                                cell.apply("max_clusters")
                                        .map(column -> column.counts(1)[0])
                                        .orElse(usual.mostClusters())));
            } catch (InputException refusal) {
                throw refusal.within(file.describe(row));
            }
        }
        return plans;
    }
}
