package org.quadrat.smallarea.internal.means;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.internal.census.Profile;
import org.quadrat.smallarea.internal.checks.Finding;
import org.quadrat.smallarea.internal.checks.Findings;
import org.quadrat.smallarea.internal.checks.ResidualShape;
import org.quadrat.smallarea.internal.checks.SurveyComparison;
import org.quadrat.smallarea.internal.nested.SurveyUnits;

/** Tests the area means of a nested-error model against its own survey. */
final class MeanChecks {
    private MeanChecks() {}

    /**
     * Runs every check.
     *
     * @param means the covariates' population means, indexed by predictor and then by area
     * @param source the name of the table that holds them
     */
    static void run(
            Findings findings,
            SurveyUnits survey,
            CovariateChecks covariates,
            double[][] means,
            String source,
            double[] residuals) {
        double[] y = survey.regression.response();
        DirectEstimates direct = DirectEstimates.of(survey);
        SurveyComparison comparison = new SurveyComparison(
                "mean",
                "Check the areas' covariate means, or try other covariates." + survey.designRemedy(),
                SurveyComparison.AMONG_A_FEW);
        findings.add(wildMeans(findings.areas(), survey, means));
        List<AreaEstimate> sound = findings.areas();
        Map<String, double[]> byArea = IntStream.range(0, sound.size())
                .filter(d -> !sound.get(d).withheld())
                .boxed()
                .collect(Collectors.toMap(d -> sound.get(d).area(), d -> Vectors.of(means.length, c -> means[c][d])));
        direct.inAggregate(comparison, sound, unit -> y[unit], SurveyComparison.TOLERATED)
                .ifPresent(findings::add);
        direct.acrossAreas(comparison, sound, findings.areas(), unit -> y[unit], true, area -> Double.POSITIVE_INFINITY)
                .ifPresent(findings::add);
        covariates.compare(byArea, Map.of(), source).forEach(findings::add);
        boolean isShare = Arrays.stream(y).allMatch(value -> value == 0 || value == 1);
        findings.add(
                isShare
                        ? shares(sound)
                        : ResidualShape.of(
                                survey.evenlyWeighted(residuals),
                                false,
                                "With a census, a poverty map gives the mean of a transformed response."));
        if (survey.release == Release.CURRENT
                && Vectors.min(y) > 0
                && findings.areas().stream().anyMatch(area -> !area.asAmount().equals(area))) {
            findings.add(new Finding(
                    Finding.passed("Amounts", "Every surveyed value is above 0, so the intervals are cut off there.")
                            .check(),
                    AreaEstimate::asAmount));
        }
    }

    private static Finding wildMeans(List<AreaEstimate> areas, SurveyUnits survey, double[][] means) {
        Predictors predictors = survey.regression.predictors();
        Profile.Ranges ranges = Profile.Ranges.of(predictors.columns());
        Set<String> terms = new LinkedHashSet<>();
        Set<String> wild = new LinkedHashSet<>();
        for (int c = 0; c < means.length; c++) {
            for (int d = 0; d < areas.size(); d++) {
                if (means[c][d] < ranges.lower()[c] || means[c][d] > ranges.upper()[c]) {
                    terms.add(predictors.names().get(c));
                    wild.add(areas.get(d).area());
                }
            }
        }
        return wild.isEmpty()
                ? Finding.passed("Wild values", "No area's covariate means lie far outside the survey's range.")
                : Finding.withdrawn(
                        "Wild values",
                        "The mean of " + Text.list(terms) + " in " + Text.list(wild)
                                + " lies far outside the survey's range, so the figure there is not marked publishable."
                                + " Check for a code such as 99, or for other units.",
                        wild);
    }

    private static Finding shares(List<AreaEstimate> areas) {
        List<String> outside = areas.stream()
                .filter(area -> area.estimate() < 0 || area.estimate() > 1)
                .map(AreaEstimate::area)
                .toList();
        Finding finding = outside.isEmpty()
                ? Finding.passed("Shares", "Every estimate lies between 0 and 1, and the intervals are cut off there.")
                : Finding.withdrawn(
                        "Shares",
                        "The estimate of " + Text.list(outside)
                                + " was brought back between 0 and 1, and is not marked publishable. A binomial Bayesian model keeps shares in range.",
                        outside);
        return finding.onShares();
    }
}
