package org.quadrat.results.survey;

import java.util.List;
import org.quadrat.core.internal.Text;
import org.quadrat.io.report.Bars;
import org.quadrat.results.Results;
import org.quadrat.sampling.analysis.SurveyCoefficients;
import org.quadrat.sampling.analysis.SurveyRegression;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.internal.statistics.Intervals;

/** The results of a survey-weighted regression. */
public final class RegressionResults {
    private RegressionResults() {}

    /** {@code coefficients.csv} and a report. */
    public static Results of(SurveyCoefficients fit) {
        Estimate any = fit.byTerm().values().iterator().next();
        String level = Intervals.inWords(any.reliability().confidence());
        boolean logistic = fit.family() == SurveyRegression.Family.BINOMIAL;
        Results results = new Results()
                .note(fit.notices())
                .add("coefficients.csv", fit.toTable())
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
        List<Bars.Bar> bars = fit.byTerm().entrySet().stream()
                .filter(term -> fit.byTerm().size() == 1 || !term.getKey().equals("(Intercept)"))
                .map(term -> new Bars.Bar(
                        term.getKey(),
                        term.getValue().value(),
                        term.getValue().lower(),
                        term.getValue().upper()))
                .toList();
        results.report()
                .title("A " + (logistic ? "logistic" : "linear") + " regression of "
                        + fit.formula().response())
                .finding("Fitted " + fit.formula() + " to " + Text.count(any.n(), "row")
                        + " with the survey's weights. Intervals are at " + level + ", on "
                        + Text.rounded(any.reliability().degreesOfFreedom()) + " degrees of freedom.")
                .section("Coefficients")
                .row(Bars.dots(
                        "Coefficients with " + level + " intervals", logistic ? "Log odds" : "Coefficient", bars))
                .table(fit.toTable())
                .text("Standard errors follow the design, by " + fit.varianceMethod()
                        + ". A category's coefficient compares it with the first category, which has none.");
        return results;
    }
}
