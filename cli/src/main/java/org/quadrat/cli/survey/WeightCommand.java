package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Table;
import org.quadrat.results.Results;
import org.quadrat.results.survey.WeightResults;
import org.quadrat.sampling.fieldwork.FieldStatus;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.weighting.Weighter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "weight",
        description = "Weights a round once: eligibility, nonresponse, trimming and calibration.",
        footer = {
            "%nWrites sample.csv, the respondents with final_weight, and design.json, which is all that 'estimate --design' needs. steps.csv, response.csv, weights.csv and totals.csv show each step.%n%nExample:",
            "  quadrat weight examples/round/returns.csv --weight weight --strata zone --cluster block \\",
            "      --status outcome --calibrate examples/round/totals.csv"
        })
@Purpose(value = "How the sample was drawn", options = "--id")
@Purpose(value = "Eligibility and nonresponse", options = "--status --status-codes --nonresponse --propensity")
@Purpose("Adjusting the weights")
public final class WeightCommand extends TableTask {
    @Parameters(paramLabel = "SAMPLE", description = "One row a sampled unit, whether or not it responded.")
    Path sample;

    @Mixin
    SurveyOptions survey;

    @Option(
            names = "--id",
            paramLabel = "COL",
            description = "Without --design, the household's identifier (default: id, or else the row's number).")
    @Nullable
    String id;

    @Option(
            names = "--status",
            paramLabel = "COL",
            description =
                    "Each row's outcome: respondent, nonrespondent, ineligible or unknown (default: all rows responded).")
    @Nullable
    String status;

    @Option(
            names = "--status-codes",
            paramLabel = "CODE=STATUS",
            split = ",",
            description = "What other codes in that column mean, as in 1=respondent,2=nonrespondent,5=ineligible.")
    Map<String, FieldStatus> codes = new LinkedHashMap<>();

    @Option(
            names = "--nonresponse",
            paramLabel = "CLASSES",
            description =
                    "Raise respondents' weights within 'strata' (default), 'all', or the classes of some columns.")
    @Nullable
    String nonresponse;

    @Option(
            names = "--propensity",
            paramLabel = "TERMS",
            description =
                    "Or divide them by the chance of responding, from a logistic model such as 'region + log(rooms)'.")
    @Nullable
    String propensity;

    @Option(
            names = "--trim",
            paramLabel = "K",
            description = "Before calibration, cap weights at K times their median and keep their sum.")
    @Nullable
    Double trim;

    @Option(
            names = "--trim-by",
            paramLabel = "COLS",
            description = "Trim within these classes, such as strata that were sampled at very different rates.")
    @Nullable
    String trimBy;

    @Option(
            names = "--max-weight",
            paramLabel = "W",
            description = "Let no final weight exceed W. Calibration still meets its totals.")
    @Nullable
    Double maxWeight;

    @Mixin
    CalibrationOptions calibration;

    @Option(
            names = "--persons",
            paramLabel = "FILE",
            description =
                    "One row a household member, with the household's identifier. --calibrate may then hold totals of persons.")
    @Nullable
    Path persons;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments().refuseIf(status == null, "without --status", "--status-codes");
        run.arguments().refuseIf(propensity != null, "with --propensity", "--nonresponse");
        run.arguments().refuseIf(survey.design != null, "with --design", "--id");
        if (run.arguments().given("--where")) {
            throw new InputException(
                    "--where would drop rows of the design, and the weights of the others would be wrong. "
                            + "Give units outside the population the status 'ineligible', or use --where in estimate.");
        }
        Table returns = run.inputs().table(sample);
        Weighter weighter = Weighter.standard().with(survey.lonely);
        weighter = id == null ? weighter : weighter.withKey(id);
        weighter = status == null ? weighter : weighter.withStatus(status, codes);
        weighter = nonresponse == null ? weighter : weighter.with(ResponseClasses.parse(nonresponse));
        weighter = propensity == null ? weighter : weighter.withPropensity(propensity);
        weighter = trim == null ? weighter : weighter.trimmedAt(trim);
        weighter = trimBy == null ? weighter : weighter.trimmedWithin(trimBy);
        weighter = maxWeight == null ? weighter : weighter.cappedAt(maxWeight);
        weighter =
                persons == null ? weighter : weighter.withPersons(run.inputs().table(persons));
        return WeightResults.of(
                calibration.applyTo(weighter, weighter::calibratedTo, run).weigh(returns, survey.description(run)));
    }
}
