package org.quadrat.results.survey;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.quadrat.core.internal.Text;
import org.quadrat.io.report.Bars;
import org.quadrat.results.Results;
import org.quadrat.sampling.analysis.SurveyCoefficients;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.internal.statistics.Intervals;

/** The results of a survey-weighted regression. */
public final class RegressionResults {
    private RegressionResults() {}

    /** {@code coefficients.csv}, {@code terms.csv} and a report. */
    public static Results of(SurveyCoefficients fit) {
        Estimate any = fit.byTerm().values().iterator().next();
        String level = Intervals.inWords(any.reliability().confidence());
        List<String> words = switch (fit.family()) {
            case GAUSSIAN -> List.of("linear", "Coefficient");
            case BINOMIAL -> List.of("logistic", "Log odds of " + Text.quote(fit.event()));
            case POISSON -> List.of("Poisson", "Log of the ratio of means");
        };
        Results results = new Results()
                .note(fit.notices())
                .add("coefficients.csv", fit.toTable())
                .add("terms.csv", fit.terms())
                .summarise(
                        "formula",
                        fit.formula().toString(),
                        "family",
                        Text.label(fit.family()),
                        "n",
                        any.n(),
                        "variance_method",
                        fit.varianceMethod(),
                        "degrees_of_freedom",
                        any.reliability().degreesOfFreedom(),
                        "confidence",
                        any.reliability().confidence());
        fit.covariances().ifPresent(pairs -> results.add("covariances.csv", pairs));
        List<Bars.Bar> bars = fit.byTerm().entrySet().stream()
                .filter(term -> fit.byTerm().size() == 1 || !term.getKey().equals("(Intercept)"))
                .map(term -> new Bars.Bar(
                        term.getKey(),
                        term.getValue().value(),
                        term.getValue().lower(),
                        term.getValue().upper()))
                .toList();
        results.report()
                .title("A " + words.get(0) + " regression of " + fit.formula().response())
                .finding("Fitted " + fit.formula() + " to " + Text.count(any.n(), "row")
                        + " with the survey's weights. Intervals are at " + level + ", on "
                        + Text.rounded(any.reliability().degreesOfFreedom()) + " degrees of freedom.")
                .section("Coefficients")
                .row(Bars.dots("Coefficients with " + level + " intervals", words.get(1), bars)
                        .markingWeak(fit.byTerm().entrySet().stream()
                                .filter(term -> !term.getValue().reliability().publishable())
                                .map(Map.Entry::getKey)
                                .collect(Collectors.toSet())))
                .table(fit.toTable())
                .text("Standard errors follow the design, by " + fit.varianceMethod()
                        + ". A category's coefficient compares it with the reference, which has none.");
        if (fit.terms().rowCount() > 0) {
            results.report()
                    .section("Joint tests")
                    .text("Each row is Wald's test that all the coefficients of a term are 0.")
                    .table(fit.terms());
        }
        return results;
    }
}
