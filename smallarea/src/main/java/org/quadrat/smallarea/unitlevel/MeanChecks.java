package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.internal.census.Profile;
import org.quadrat.smallarea.internal.checks.ResidualShape;
import org.quadrat.smallarea.internal.checks.SurveyComparison;
import org.quadrat.smallarea.internal.checks.Verdict;

/** Tests the area means of a nested-error model against its own survey. */
final class MeanChecks {
    private MeanChecks() {}

    /**
     * Returns the estimates as the checks leave them.
     *
     * @param means the covariates' population means, indexed by predictor and then by area
     * @param source the name of the table that holds them
     * @param usesWeights whether the model would use survey weights
     */
    static AreaEstimates apply(
            AreaEstimates fitted,
            UnitData survey,
            CovariateChecks covariates,
            double[][] means,
            String source,
            boolean usesWeights) {
        double[] y = survey.regression.response();
        DirectEstimates direct = DirectEstimates.of(survey);
        SurveyComparison comparison = new SurveyComparison(
                "mean",
                "Check the areas' covariate means, or try other covariates."
                        + (!usesWeights
                                ? " If the units had unequal chances of selection, fit one formula at a time, with --weight."
                                : survey.weights.isPresent()
                                        ? ""
                                        : " If the units had unequal chances of selection, give --weight.")
                        + (survey.clusters.isPresent() ? "" : " If the sample was drawn in clusters, give --cluster."));
        List<Verdict> verdicts = new ArrayList<>(List.of(wildMeans(fitted.areas(), survey, means)));
        List<AreaEstimate> sound = verdicts.get(0).applyTo(fitted.areas());
        Map<String, double[]> byArea = IntStream.range(0, sound.size())
                .filter(d -> !sound.get(d).withheld())
                .boxed()
                .collect(Collectors.toMap(d -> sound.get(d).area(), d -> Vectors.of(means.length, c -> means[c][d])));
        Optional<Verdict> overall = direct.inAggregate(comparison, sound, unit -> y[unit], SurveyComparison.TOLERATED);
        overall.ifPresent(verdicts::add);
        direct.acrossAreas(
                        comparison,
                        sound,
                        overall.map(verdict -> verdict.applyTo(sound)).orElse(sound),
                        unit -> y[unit],
                        true)
                .ifPresent(verdicts::add);
        verdicts.addAll(covariates.compare(byArea, Map.of(), source));
        boolean isShare = Arrays.stream(y).allMatch(value -> value == 0 || value == 1);
        verdicts.add(
                isShare
                        ? shares(sound)
                        : ResidualShape.of(
                                Vectors.of(fitted.fit().residuals()),
                                false,
                                "With a census, a poverty map gives the mean of a transformed response."));
        AreaEstimates checked = Verdict.applyAll(verdicts, fitted);
        return isShare
                ? new AreaEstimates(
                        checked.areas().stream().map(AreaEstimate::asShare).toList(), checked.fit())
                : checked;
    }

    private static Verdict wildMeans(List<AreaEstimate> areas, UnitData survey, double[][] means) {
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
                ? Verdict.passed("Wild values", "No area's covariate means lie far outside the survey's range.")
                : Verdict.withdrawn(
                        "Wild values",
                        "The mean of " + Text.list(terms) + " in " + Text.list(wild)
                                + " lies far outside the survey's range, so the figure there is not marked publishable."
                                + " Check for a code such as 99, or for other units.",
                        wild);
    }

    private static Verdict shares(List<AreaEstimate> areas) {
        List<String> outside = areas.stream()
                .filter(area -> area.estimate() < 0 || area.estimate() > 1)
                .map(AreaEstimate::area)
                .toList();
        return outside.isEmpty()
                ? Verdict.passed("Shares", "Every estimate lies between 0 and 1, and the intervals are cut off there.")
                : Verdict.withdrawn(
                        "Shares",
                        "The estimate of " + Text.list(outside)
                                + " was brought back between 0 and 1, and is not marked publishable. A binomial Bayesian model keeps shares in range.",
                        outside);
    }
}
