package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.BoundaryOptions;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.results.Boundaries;
import org.quadrat.results.Results;
import org.quadrat.results.survey.EstimateResults;
import org.quadrat.results.survey.TablePart;
import org.quadrat.results.survey.YearbookResults;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.analysis.VarianceMethod;
import org.quadrat.sampling.analysis.Yearbook;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.fieldwork.SampleDescription;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "estimate",
        description = "Estimates a table from a sample, with the standard errors that its design implies.",
        footer = {
            "%nWrites estimates.csv: estimate, se, cv, lower, upper, deff, n, variance and whether each row is publishable, by domain with --by. A table of several rows is also laid out in tables.xlsx.%n%nExample, after the one in 'quadrat draw --help':",
            "  quadrat estimate results/draw/sample.csv --design results/draw/design.json --y area"
        })
@Purpose(value = "What to estimate", options = "--y --household-size --standardise")
@Purpose(value = "Domains", options = "--by --margins --means")
@Purpose(value = "How the sample was drawn", options = "--design")
@Purpose(value = "Adjusting the weights", options = "--nonresponse")
@Purpose(value = "Publishing", options = "--tables --show --suppress")
@Purpose("Standard errors")
public final class EstimateCommand extends TableTask {
    @Parameters(paramLabel = "SAMPLE", description = "One row a sampled unit.")
    Path sample;

    @Mixin
    MeasureOptions measures;

    @Option(
            names = "--household-size",
            paramLabel = "COL",
            description = "Count persons, not households. The study variables must then be per head.")
    @Nullable
    String householdSize;

    @Option(
            names = "--standardise",
            paramLabel = "FILE",
            description =
                    "Estimate at the composition in this file of variable, level, total, such as a standard population's ages.")
    @Nullable
    Path standard;

    @Option(
            names = "--by",
            paramLabel = "COLS",
            description = "Estimate for each domain: each value, or combination of values.")
    List<String> by = new ArrayList<>();

    @Option(names = "--margins", description = "Add the domains' margins, labelled 'all'.")
    boolean margins;

    @Option(
            names = "--means",
            paramLabel = "COLS",
            description =
                    "Add each domain's weighted mean of these columns, and its sampling covariances, for a small-area model.")
    List<String> means = new ArrayList<>();

    @Mixin
    UnitsOptions units;

    @Option(
            names = "--tables",
            paramLabel = "FILE",
            description =
                    "Make a yearbook, from a row for each table: title, variables, statistic, domains, condition.")
    @Nullable
    Path tables;

    @Option(
            names = "--show",
            paramLabel = "PARTS",
            split = ",",
            description = "What tables.xlsx shows beside each estimate: se (default), cv, interval, n.")
    List<TablePart> shown = new ArrayList<>();

    @Option(
            names = "--suppress",
            paramLabel = "N",
            description = "Withhold each figure that rests on fewer than N rows, and those that would give it away.")
    @Nullable
    Integer leastRows;

    @Mixin
    ComparisonOptions comparisons;

    @Mixin
    SurveyOptions survey;

    @Option(
            names = "--nonresponse",
            paramLabel = "CLASSES",
            description =
                    "Raise respondents' weights within 'strata' (the default with a drawn --design), 'all', or a column's classes.")
    @Nullable
    String nonresponse;

    @Mixin
    CalibrationOptions calibration;

    @Mixin
    VarianceOptions variance;

    @Option(names = "--export-replicates", description = "Write replicate_weights.csv and replicate_scales.csv.")
    boolean export;

    @Option(
            names = "--joint-probabilities",
            paramLabel = "FILE",
            description =
                    "For the Sen-Yates-Grundy variance: columns from, to, probability, by the sample's id or row number.")
    @Nullable
    Path joint;

    @Mixin
    BoundaryOptions boundaries;

    @Mixin
    PlaceOptions places;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments().refuseIf(by.isEmpty(), "without --by", "--differences", "--reference", "--test");
        run.arguments().refuseIf(joint != null, "with --joint-probabilities", "--variance");
        run.arguments()
                .refuseIf(
                        variance.method != VarianceMethod.BOOTSTRAP && variance.method != VarianceMethod.JACKKNIFE,
                        "unless --variance is jackknife or bootstrap",
                        "--export-replicates");
        run.arguments()
                .refuseIf(
                        tables != null,
                        "with --tables, whose rows say what to estimate",
                        "--y",
                        "--categories",
                        "--statistic",
                        "--denominator",
                        "--quantile",
                        "--poverty-line",
                        "--by",
                        "--margins",
                        "--means",
                        "--compare",
                        "--covariances",
                        "--boundaries",
                        "--export-replicates");
        UnaryOperator<SurveyEstimator> ofUnits = units.forTables(run);
        FileContents contents = run.inputs().read(sample);
        List<String> domains = Columns.named(contents.table(), by);
        run.arguments().refuseIf(domains.size() != 1, "unless --by names one column", "--boundaries", "--boundary-key");
        SampleDescription design = survey.description(run);
        UnaryOperator<SurveyEstimator> choices = choices(ofUnits, contents, run);
        List<TablePart> parts = shown.isEmpty() ? EstimateResults.USUAL_PARTS : shown;
        if (tables != null) {
            return YearbookResults.of(
                    Yearbook.of(run.inputs().table(tables)).estimate(contents.table(), design, choices), parts);
        }
        SurveyEstimator estimator = choices.apply(
                        SurveyEstimator.ofAll(measures.measures(contents.table(), run.arguments())))
                .withMeans(Columns.named(contents.table(), means))
                .by(domains);
        SurveyEstimates estimates = comparisons
                .applyTo(margins ? estimator.withMargins() : estimator, design, survey, run)
                .estimate(contents.table(), design);
        Optional<Boundaries> areas =
                domains.size() == 1 ? boundaries.read(domains.get(0), contents, run.inputs()) : Optional.empty();
        Results results = EstimateResults.of(estimates, areas, parts);
        return export
                ? EstimateResults.addReplicateWeights(
                        results, estimates, run.work().execution())
                : results;
    }

    /** The choices that every table of the run shares. Their files are read once. */
    private UnaryOperator<SurveyEstimator> choices(
            UnaryOperator<SurveyEstimator> ofUnits, FileContents contents, Run run) throws IOException {
        Optional<Table> pairs =
                joint == null ? Optional.empty() : Optional.of(run.inputs().table(joint));
        Optional<Table> composition =
                standard == null ? Optional.empty() : Optional.of(run.inputs().table(standard));
        UnaryOperator<SurveyEstimator> calibrating = calibration.applyTo(
                UnaryOperator.identity(), (totals, method) -> estimator -> estimator.calibratedTo(totals, method), run);
        return bare -> {
            SurveyEstimator estimator = ofUnits.apply(bare)
                    .withLocations(rows ->
                            places.locations(new FileContents(rows, Optional.empty(), contents.crs(), List.of()), run))
                    .with(survey.lonely)
                    .with(run.work().execution());
            estimator = householdSize == null ? estimator : estimator.withHouseholdSize(householdSize);
            estimator = nonresponse == null ? estimator : estimator.with(ResponseClasses.parse(nonresponse));
            estimator = leastRows == null ? estimator : estimator.suppressingBelow(leastRows);
            estimator = pairs.map(estimator::withJointProbabilities).orElse(estimator);
            estimator = composition.map(estimator::standardisedTo).orElse(estimator);
            return variance.applyTo(calibrating.apply(estimator), run);
        };
    }
}
