package org.quadrat.results.survey;

import java.util.List;
import org.quadrat.core.internal.Precision;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Estimates;
import org.quadrat.sampling.estimation.SurveyDesign;

/** The report of design-based estimates. */
final class EstimateReport {
    private EstimateReport() {}

    static void page(Report report, SurveyEstimates estimates) {
        String what = estimates.measure().toString();
        boolean byDomain = !estimates.domainColumns().isEmpty();
        SurveyDesign design = estimates.sample().design();
        List<Estimate> all = List.copyOf(estimates.byDomain().values());
        report.title("The " + what);
        if (byDomain) {
            domainHeadline(report, what, all);
        } else {
            Estimate only = all.get(0);
            report.finding("The " + what + " is " + Text.rounded(only.value()) + ", with a standard error of "
                            + Text.rounded(only.standardError()) + " (95% interval " + Text.rounded(only.lower())
                            + " to " + Text.rounded(only.upper()) + "; n = " + Text.rounded(only.n()) + ").")
                    .keyFigure("Estimate", Text.rounded(only.value()))
                    .keyFigure("Standard error", Text.rounded(only.standardError()));
            only.cv().ifPresent(cv -> report.keyFigure("CV", Text.percent(cv)));
            only.designEffect().ifPresent(effect -> report.keyFigure("Design effect", Text.fixed(effect, 2)));
        }
        List<Bars.Bar> bars = estimates.byDomain().entrySet().stream()
                .map(each -> new Bars.Bar(
                        each.getKey(),
                        each.getValue().value(),
                        each.getValue().lower(),
                        each.getValue().upper()))
                .toList();
        List<Estimate> withCv =
                all.stream().filter(each -> each.cv().isPresent()).toList();
        Figure intervals = Bars.dots("Estimates with 95% intervals", what, bars);
        Figure precision = Chart.of("Precision against sample size", "Units in the domain's sample", "CV (%)")
                .points(
                        "",
                        withCv.stream().mapToDouble(Estimate::n).toArray(),
                        withCv.stream()
                                .mapToDouble(each -> 100 * each.cv().orElseThrow())
                                .toArray())
                .fromZero();
        double[] weights = design.weights();
        report.section("Estimates")
                .row(byDomain ? new Figure[] {intervals, precision} : new Figure[] {intervals})
                .table(new Estimates(estimates.byDomain(), List.of())
                        .toTable()
                        .without(column -> column.name().equals("variance")
                                || (!byDomain && column.name().equals("domain"))))
                .section("How they were made")
                .text(
                        "The sample has " + Text.count(design.size(), "row") + " in "
                                + Text.count(design.strata().count(), "stratum") + ". Weights run from "
                                + Text.rounded(Vectors.min(weights)) + " to " + Text.rounded(Vectors.max(weights))
                                + " and add up to " + Text.rounded(Vectors.sum(weights)) + ". The variance method is "
                                + estimates.varianceMethod() + ", and intervals use "
                                + Text.rounded(design.degreesOfFreedom())
                                + " degrees of freedom. The design effect (deff) is the variance over that of a simple random sample of the same size.");
    }

    private static void domainHeadline(Report report, String what, List<Estimate> all) {
        double[] values = all.stream().mapToDouble(Estimate::value).toArray();
        double[] cvs = all.stream()
                .flatMapToDouble(each -> each.cv().stream())
                .sorted()
                .toArray();
        long weak = all.stream()
                .filter(each -> each.standardError() == 0 || each.cv().orElse(1) > Precision.PUBLISHABLE_CV)
                .count();
        report.finding("Estimated the " + what + " in " + Text.count(all.size(), "domain") + ", from "
                        + Text.rounded(Vectors.min(values)) + " to " + Text.rounded(Vectors.max(values)) + ". "
                        + (weak == 0
                                ? "Every CV is within 20%."
                                : "In " + weak + " of them the CV is above 20% or cannot be told."))
                .keyFigure("Domains", Text.rounded(all.size()));
        if (cvs.length > 0) {
            report.keyFigure("Median CV", Text.percent(Vectors.median(cvs)))
                    .keyFigure("Greatest CV", Text.percent(cvs[cvs.length - 1]));
        }
    }
}
