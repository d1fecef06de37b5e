package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Estimates;
import org.quadrat.sampling.estimation.Statistic;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "estimate",
        description = "Estimates from a sample, with the standard error that its design implies.",
        footer = {
            "%nWrites estimates.csv: estimate, se, cv, lower, upper, deff, n and variance, by domain with --by.%n%nExample, after the one in 'quadrat draw --help':",
            "  quadrat estimate results/draw/sample.csv --design results/draw/design.json --y area"
        })
final class EstimateCommand extends Task {
    enum Kind {
        MEAN,
        TOTAL,
        RATIO,
        QUANTILE,
        GINI,
        POVERTY_RATE,
        POVERTY_GAP,
        POVERTY_SEVERITY
    }

    @Parameters(paramLabel = "SAMPLE", description = "One row a sampled unit.")
    Path sample;

    @Option(names = "--y", required = true, paramLabel = "COL", description = "The study variable.")
    String y;

    @Option(
            names = "--statistic",
            paramLabel = "S",
            description =
                    "mean (default), total, ratio, quantile, gini, poverty-rate, poverty-gap or poverty-severity.")
    Kind kind = Kind.MEAN;

    @Option(names = "--denominator", paramLabel = "COL", description = "The ratio's denominator.")
    @Nullable
    String denominator;

    @Option(names = "--quantile", paramLabel = "P", description = "The quantile's level (default: 0.5, the median).")
    double level = 0.5;

    @Option(names = "--poverty-line", paramLabel = "Z", description = "Units below this value are poor.")
    @Nullable
    Double povertyLine;

    @Option(
            names = "--by",
            paramLabel = "COL",
            split = ",",
            description = "Estimate for each domain: each value, or combination of values.")
    List<String> by = new ArrayList<>();

    @Option(
            names = "--means",
            paramLabel = "COL",
            split = ",",
            description = "Add each domain's weighted mean of these columns, as covariates for a small-area model.")
    List<String> means = new ArrayList<>();

    @Mixin
    SurveyOptions survey;

    @Mixin
    VarianceOptions variance;

    @Mixin
    BoundaryOptions boundaries;

    @Mixin
    PlaceOptions places;

    @Override
    void execute(Run run) throws IOException {
        FileContents dataset = run.read(sample);
        double[] all = dataset.table().column(y).numbersOrNaN();
        double[] below =
                denominator == null ? all : dataset.table().column(denominator).numbersOrNaN();
        IntPredicate responded = row -> !Double.isNaN(all[row] + below[row]);
        if (IntStream.range(0, all.length).noneMatch(responded)) {
            throw new InputException(dataset.table().source() + ": every value of " + Text.quote(y)
                    + " is missing, so there is nothing to estimate.");
        }
        SurveyOptions.Survey observed = survey.read(this, dataset.table(), responded, run);
        Table rows = observed.rows();
        Groups domains = domains(rows);
        warnOfSilentDomains(dataset.table(), domains, run);
        Statistic statistic = statistic(rows);
        Estimates estimates = variance.observe(
                        this, observed, rows.column(y).numbersOrNaN(), () -> places.locations(dataset, run), run)
                .estimate(statistic, domains);
        run.note(estimates.notices());
        Table result = EstimateReport.table(estimates, !by.isEmpty());
        if (by.size() != 1) {
            refuseIfGiven("unless --by names one column", "--boundaries", "--boundary-key");
        }
        Optional<BoundaryOptions.Boundaries> areas =
                by.size() == 1 ? boundaries.read(by.get(0), dataset, run) : Optional.empty();
        List<String> labels = List.copyOf(estimates.byDomain().keySet());
        run.write(
                "estimates.csv",
                run.extend(result, covariates(observed, domains, estimates, result, run)),
                labels,
                areas);
        areas.ifPresent(polygons -> run.report()
                .section("Map")
                .row(
                        polygons.map(
                                "Estimate", labels, result.column("estimate").numbers()),
                        polygons.map("CV", labels, result.column("cv").numbersOrNaN())));
        if (survey.adjustsWeights(observed)) {
            run.write(
                    "weights.csv",
                    run.extend(
                            rows,
                            Run.columnsFor(rows)
                                    .with("final_weight", observed.design().weights())));
        }
        long respondents = IntStream.range(0, all.length).filter(responded).count();
        if (by.isEmpty()) {
            Estimate only = estimates.byDomain().values().iterator().next();
            run.summarise(
                    "estimate",
                    only.value(),
                    "se",
                    only.standardError(),
                    "cv",
                    only.cv(),
                    "lower",
                    only.lower(),
                    "upper",
                    only.upper(),
                    "deff",
                    only.designEffect());
        }
        run.summarise(
                "statistic",
                Text.label(kind),
                "domains",
                estimates.byDomain().size(),
                "n",
                respondents,
                "missing",
                observed.sampled() - respondents,
                "variance_method",
                variance.describe(observed.design()),
                "degrees_of_freedom",
                observed.design().degreesOfFreedom());
        EstimateReport.page(
                run.report(),
                describe(),
                estimates,
                !by.isEmpty(),
                observed.design(),
                variance.describe(observed.design()));
    }

    /** Nonrespondents are no longer among the rows, but their domains should not vanish without a word. */
    private void warnOfSilentDomains(Table table, Groups answered, Run run) {
        List<Column> columns = by.stream().map(table::column).toList();
        List<String> silent = IntStream.range(0, by.isEmpty() ? 0 : table.rowCount())
                .filter(row -> columns.stream().noneMatch(column -> column.isMissing(row)))
                .mapToObj(
                        row -> columns.stream().map(column -> column.label(row)).collect(Collectors.joining(" / ")))
                .filter(label -> answered.indexOf(label) < 0)
                .distinct()
                .toList();
        if (!silent.isEmpty()) {
            run.warn("No estimate exists for " + Text.list(silent) + ", where nobody responded.");
        }
    }

    private Groups domains(Table rows) {
        List<Groups> parts =
                by.stream().map(name -> SurveyOptions.labels(rows, name)).toList();
        return by.isEmpty()
                ? Groups.single(rows.rowCount())
                : Groups.of(
                        rows.rowCount(),
                        row -> parts.stream().map(part -> part.labelOf(row)).collect(Collectors.joining(" / ")));
    }

    /** The parts of a combined domain label, and the means that were asked for. */
    private Table covariates(
            SurveyOptions.Survey observed, Groups domains, Estimates estimates, Table result, Run run) {
        List<int[]> members = estimates.byDomain().keySet().stream()
                .map(label -> domains.members(domains.indexOf(label)))
                .toList();
        Table columns = Run.columnsFor(result);
        for (String name : by.size() > 1 ? by : List.<String>of()) {
            columns = columns.with(
                    result.has(name) ? name + "_label" : name,
                    members.stream()
                            .map(rows -> observed.rows().column(name).label(rows[0]))
                            .toList());
        }
        double[] weights = observed.design().weights();
        for (String name : means) {
            double[] values = observed.rows().column(name).numbers();
            columns = columns.with(
                    result.has(name) ? name + "_mean" : name,
                    members.stream()
                            .mapToDouble(
                                    rows -> Vectors.dot(Vectors.select(weights, rows), Vectors.select(values, rows))
                                            / Vectors.sum(Vectors.select(weights, rows)))
                            .toArray());
        }
        if (!means.isEmpty()) {
            run.note(
                    List.of(
                            Notice.approximation(
                                    "The added means are estimates too. A small-area model that takes them as known will understate its errors.")));
        }
        return columns;
    }

    private Statistic statistic(Table rows) {
        if (kind != Kind.RATIO) {
            refuseIfGiven("unless the statistic is a ratio", "--denominator");
        }
        if (kind != Kind.QUANTILE) {
            refuseIfGiven("unless the statistic is a quantile", "--quantile");
        }
        if (!Text.label(kind).startsWith("poverty")) {
            refuseIfGiven("unless the statistic is one of poverty", "--poverty-line");
        }
        String needsLine = "The " + Text.label(kind) + " needs --poverty-line.";
        return switch (kind) {
            case MEAN -> Statistic.mean();
            case TOTAL -> Statistic.total();
            case RATIO ->
                Statistic.ratio(rows.column(required(denominator, "A ratio needs --denominator."))
                        .numbersOrNaN());
            case QUANTILE -> Statistic.quantile(level);
            case GINI -> Statistic.gini();
            case POVERTY_RATE -> Statistic.povertyRate(required(povertyLine, needsLine));
            case POVERTY_GAP -> Statistic.povertyGap(required(povertyLine, needsLine));
            case POVERTY_SEVERITY -> Statistic.povertySeverity(required(povertyLine, needsLine));
        };
    }

    private String describe() {
        return switch (kind) {
            case RATIO -> "ratio of " + y + " to " + denominator;
            case QUANTILE -> (level == 0.5 ? "median" : Text.rounded(level) + " quantile") + " of " + y;
            case GINI -> "Gini coefficient of " + y;
            default -> Text.label(kind).replace('-', ' ') + " of " + y;
        };
    }
}
