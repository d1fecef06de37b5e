package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.BoundaryOptions;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.Task;
import org.quadrat.core.internal.Text;
import org.quadrat.io.FileContents;
import org.quadrat.results.Boundaries;
import org.quadrat.results.Results;
import org.quadrat.results.survey.EstimateResults;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.SurveyEstimator;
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
public final class EstimateCommand extends Task {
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
    double level = Measure.DEFAULT_LEVEL;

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
    protected Results execute(Run run) throws IOException {
        run.arguments().refuseIf(by.size() != 1, "unless --by names one column", "--boundaries", "--boundary-key");
        FileContents contents = run.inputs().read(sample);
        SurveyEstimator estimator = SurveyEstimator.of(measure(run.arguments()))
                .by(by)
                .withMeans(means)
                .withLocations(rows ->
                        places.locations(new FileContents(rows, Optional.empty(), contents.crs(), List.of()), run))
                .with(run.work().execution());
        SurveyEstimates estimates = variance.applyTo(survey.applyTo(estimator, run), run)
                .estimate(contents.table(), survey.description(run));
        Optional<Boundaries> areas =
                by.size() == 1 ? boundaries.read(by.get(0), contents, run.inputs()) : Optional.empty();
        return variance.export
                ? EstimateResults.withReplicateWeights(
                        estimates, areas, run.work().execution())
                : EstimateResults.of(estimates, areas);
    }

    private Measure measure(Arguments arguments) {
        arguments.refuseIf(kind != Kind.RATIO, "unless the statistic is a ratio", "--denominator");
        arguments.refuseIf(kind != Kind.QUANTILE, "unless the statistic is a quantile", "--quantile");
        arguments.refuseIf(
                !Text.label(kind).startsWith("poverty"), "unless the statistic is one of poverty", "--poverty-line");
        String needsLine = "The " + Text.label(kind) + " needs --poverty-line.";
        return switch (kind) {
            case MEAN -> Measure.mean(y);
            case TOTAL -> Measure.total(y);
            case RATIO -> Measure.ratio(y, Arguments.required(denominator, "A ratio needs --denominator."));
            case QUANTILE -> Measure.quantile(y, level);
            case GINI -> Measure.gini(y);
            case POVERTY_RATE -> Measure.povertyRate(y, Arguments.required(povertyLine, needsLine));
            case POVERTY_GAP -> Measure.povertyGap(y, Arguments.required(povertyLine, needsLine));
            case POVERTY_SEVERITY -> Measure.povertySeverity(y, Arguments.required(povertyLine, needsLine));
        };
    }
}
