package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.formula.Formula;
import org.quadrat.results.Results;
import org.quadrat.results.survey.RegressionResults;
import org.quadrat.sampling.analysis.SurveyRegression;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "regress",
        description =
                "Fits a linear, logistic or Poisson regression, with the standard errors that the design implies.",
        footer = {
            "%nWrites coefficients.csv: term, estimate, se, lower, upper, p_value and df; and terms.csv, with a joint test of each term.%n%nExample:",
            "  quadrat regress examples/lucas/areas-prior.csv --weight weight --cluster ea \\",
            "      --formula 'log(price) ~ log(mean_area)'"
        })
@Purpose("The model")
public final class RegressCommand extends TableTask {
    @Parameters(paramLabel = "SAMPLE", description = "One row a sampled unit.")
    Path sample;

    @Option(
            names = "--formula",
            required = true,
            paramLabel = "F",
            description = "The model, such as 'owner ~ log(income) + region'.")
    String formula;

    @Option(
            names = "--family",
            paramLabel = "NAME",
            description = "gaussian (default), binomial for a logistic regression, or poisson for counts.")
    SurveyRegression.Family family = SurveyRegression.DEFAULT_FAMILY;

    @Option(names = "--covariances", description = "Write covariances.csv, for each pair of coefficients.")
    boolean covariances;

    @Mixin
    UnitsOptions units;

    @Mixin
    SurveyOptions survey;

    @Mixin
    CalibrationOptions calibration;

    @Mixin
    VarianceOptions variance;

    @Override
    protected Results execute(Run run) throws IOException {
        SurveyRegression regression = units.applyTo(SurveyRegression.of(Formula.parse(formula)), run)
                .with(family)
                .with(survey.lonely)
                .with(run.work().execution());
        regression = covariances ? regression.withCovariances() : regression;
        return RegressionResults.of(
                variance.applyTo(calibration.applyTo(regression, regression::calibratedTo, run), run)
                        .fit(run.inputs().table(sample), survey.description(run)));
    }
}
