package org.quadrat.results.areas;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.quadrat.core.internal.Precision;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Report;
import org.quadrat.results.Boundaries;
import org.quadrat.results.Results;
import org.quadrat.results.internal.spatial.VariogramReport;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.Check;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.SmallAreaFigures;

/** The summary and the report of a small-area model, for the person who must sign the figures. */
final class SmallAreaReport {
    private SmallAreaReport() {}

    static Results of(SmallAreaFigures figures, Optional<Boundaries> boundaries) {
        Results results = new Results()
                .note(figures.notices())
                .add(
                        "estimates.csv",
                        figures.table(),
                        figures.estimates().areas().stream()
                                .map(AreaEstimate::area)
                                .toList(),
                        boundaries)
                .summariseAll(summary(figures.estimates()));
        describe(results.report().title("Small-area estimates of " + figures.subject()), figures, boundaries, "");
        return results;
    }

    /** The gravest come first. */
    private static List<Check> failed(ModelFit fit) {
        return fit.checks().stream()
                .filter(Check::failed)
                .sorted(Comparator.comparing(Check::outcome).reversed())
                .toList();
    }

    private static List<String> named(AreaEstimates estimates, Predicate<AreaEstimate> test) {
        return estimates.areas().stream().filter(test).map(AreaEstimate::area).toList();
    }

    static Map<String, Object> summary(AreaEstimates estimates) {
        ModelFit fit = estimates.fit();
        Map<String, Object> summary = new LinkedHashMap<>();
        if (!fit.checks().isEmpty()) {
            summary.put(
                    "failed_checks",
                    failed(fit).stream().map(Check::subject).distinct().toList());
            summary.put(
                    "withheld_areas", named(estimates, AreaEstimate::withheld).size());
        }
        summary.put("coefficients", fit.coefficients());
        summary.put("standard_errors", fit.standardErrors());
        summary.putAll(fit.parameters());
        summary.put("converged", fit.converged());
        summary.put("areas", estimates.areas().size());
        summary.put("synthetic_areas", named(estimates, area -> !area.sampled()).size());
        summary.put(
                "areas_above_20_percent_cv",
                named(estimates, area -> area.cv().orElse(0) > Precision.PUBLISHABLE_CV)
                        .size());
        return summary;
    }

    /** Compares means of variances. A few units usually understate their own variance, so a median would flatter the direct estimates. */
    private static void gain(Report report, List<AreaEstimate> areas, String suffix) {
        List<AreaEstimate> both = areas.stream()
                .filter(area -> area.mse().isPresent() && area.directVariance().isPresent())
                .toList();
        Function<Function<AreaEstimate, OptionalDouble>, String> error = variance -> Text.rounded(Math.sqrt(
                Vectors.sum(both.size(), d -> variance.apply(both.get(d)).orElseThrow()) / both.size()));
        if (!both.isEmpty()) {
            String before = error.apply(AreaEstimate::directVariance);
            String after = error.apply(AreaEstimate::mse);
            report.finding("Where there is a direct estimate, the root mean squared error goes from " + before + " to "
                            + after + ".")
                    .keyFigure("Typical error, direct" + suffix, before)
                    .keyFigure("Typical error, model" + suffix, after);
        }
    }

    /** Adds the findings and the evidence. The suffix ends each heading, to tell several responses apart. */
    static void describe(Report report, SmallAreaFigures figures, Optional<Boundaries> boundaries, String suffix) {
        AreaEstimates estimates = figures.estimates();
        List<AreaEstimate> areas = estimates.areas();
        ModelFit fit = estimates.fit();
        List<String> labels = named(estimates, area -> true);
        List<String> weak = named(estimates, AreaEstimate::isImprecise);
        int synthetic = named(estimates, area -> !area.sampled()).size();
        int withheld = named(estimates, AreaEstimate::withheld).size();
        List<Check> failed = failed(fit);
        String subject = figures.subject();
        report.keyFigure("Areas" + suffix, Text.rounded(areas.size()));
        if (!failed.isEmpty()) {
            report.alert((failed.size() == 1
                            ? "A CHECK FAILED. "
                            : failed.size() + " CHECKS FAILED; the warnings give them all. ")
                    + (suffix.isEmpty() ? "" : "For " + subject + ": ")
                    + failed.get(0).text());
        }
        report.finding((fit.converged() ? "" : "THE FIT DID NOT CONVERGE. ") + "Estimated " + subject + " in "
                + Text.count(areas.size(), "area")
                + (synthetic > 0 ? ", " + synthetic + " of them from the model alone." : "."));
        List<AreaEstimate> compared = areas.stream()
                .filter(area -> area.cv().isPresent() && area.directCv().orElse(0) > 0)
                .sorted(Comparator.comparingDouble(area -> area.directCv().orElseThrow()))
                .toList();
        double[] before = compared.stream()
                .mapToDouble(area -> 100 * area.directCv().orElseThrow())
                .toArray();
        double[] after = compared.stream()
                .mapToDouble(area -> 100 * area.cv().orElseThrow())
                .toArray();
        gain(report, areas, suffix);
        if (areas.stream().anyMatch(area -> area.cv().isPresent())) {
            OptionalDouble margin = areas.get(0).greatestMargin();
            String measure = margin.isPresent() ? "margin" : "CV";
            String above =
                    "above " + (margin.isPresent() ? Text.rounded(100 * margin.getAsDouble()) + " points" : "20%");
            report.finding(
                            weak.isEmpty()
                                    ? "No area's " + measure + " is " + above + "."
                                    : "Too imprecise to publish, with a " + measure + " " + above + ": "
                                            + Text.list(weak) + ".")
                    .keyFigure((margin.isPresent() ? "Margin " : "CV ") + above + suffix, Text.rounded(weak.size()));
        }
        if (!failed.isEmpty()) {
            checks(report, fit.checks(), failed.size(), withheld, suffix);
        }
        boolean shares = areas.stream()
                .allMatch(area -> area.estimate() >= 0
                        && area.estimate() <= 1
                        && area.direct().orElse(0) >= 0
                        && area.direct().orElse(0) <= 1);
        boundaries.ifPresent(
                polygons -> report.section("Map" + suffix).row(polygons.maps(labels, estimates.toTable(), shares)));
        if (failed.isEmpty() && !fit.checks().isEmpty()) {
            checks(report, fit.checks(), 0, withheld, suffix);
        }
        Function<List<AreaEstimate>, List<String>> names = some -> {
            List<String> own = some.stream().map(AreaEstimate::area).toList();
            return boundaries.flatMap(polygons -> polygons.namesOf(own)).orElse(own);
        };
        List<AreaEstimate> paired =
                areas.stream().filter(area -> area.direct().isPresent()).toList();
        double[] ranks = Vectors.of(before.length, k -> k + 1);
        report.section("Model against direct estimates" + suffix)
                .text(
                        "The model should pull extreme direct estimates towards the middle without shifting them all one way, and help most where they are least precise.")
                .row(
                        Chart.of("Estimates", "Direct", "Model")
                                .points(
                                        "",
                                        names.apply(paired),
                                        paired.stream()
                                                .mapToDouble(
                                                        area -> area.direct().orElseThrow())
                                                .toArray(),
                                        paired.stream()
                                                .mapToDouble(AreaEstimate::estimate)
                                                .toArray())
                                .diagonal(),
                        Chart.of("CV before and after", "Areas, by their direct CV", "CV (%)")
                                .points("direct", names.apply(compared), ranks, before)
                                .points("model", names.apply(compared), ranks, after)
                                .level(20)
                                .fromZero());
        model(report, fit, suffix);
        Table table = figures.table().without(column -> column.name().endsWith("mse"));
        report.section("The estimates" + suffix)
                .table(boundaries
                        .flatMap(polygons -> polygons.namesOf(labels))
                        .filter(any -> !table.has("name"))
                        .map(found -> table.only().with("name", found).withColumnsOf(table))
                        .orElse(table));
    }

    private static void checks(Report report, List<Check> checks, int failed, int withheld, String suffix) {
        if (failed == 0) {
            report.finding("None of " + Text.count(checks.size(), "check") + " against the data failed.");
        }
        report.keyFigure("Checks failed" + suffix, failed + " of " + checks.size());
        if (withheld > 0) {
            report.keyFigure("Areas withheld" + suffix, Text.rounded(withheld));
        }
        report.section("Checks" + suffix);
        for (Check check : checks.stream()
                .sorted(Comparator.comparing(Check::outcome).reversed())
                .toList()) {
            report.text(check.subject() + ": " + Text.label(check.outcome()).replace("mse-", "MSE ") + "."
                    + (check.outcome() == Check.Outcome.PASSED ? " " + check.text() : " See the warnings."));
        }
    }

    private static void model(Report report, ModelFit fit, String suffix) {
        double[] residuals = Vectors.of(fit.residuals());
        NormalDistribution normal = new NormalDistribution(null, 0, 1);
        report.section("The model" + suffix)
                .text(
                        fit.parameters().entrySet().stream()
                                        .map(each ->
                                                each.getKey().replace('_', ' ') + " " + Text.rounded(each.getValue()))
                                        .collect(Collectors.joining(", ", "On the model's scale: ", ". "))
                                + "The MSEs hold only if the model does: residuals should show no pattern on the left, and follow the line on the right.")
                .row(
                        Chart.of("Residuals", "Fitted", "Standardised residual")
                                .points("", Vectors.of(fit.fitted()), residuals)
                                .level(0),
                        Chart.of("Normal quantiles", "Expected", "Standardised residual")
                                .points(
                                        "",
                                        Vectors.of(
                                                residuals.length,
                                                k -> normal.inverseCumulativeProbability((k + 0.5) / residuals.length)),
                                        Arrays.stream(residuals).sorted().toArray())
                                .diagonal());
        if (!fit.coefficients().isEmpty()) {
            report.table(VariogramReport.coefficients(fit.coefficients())
                    .with("Standard error", Vectors.of(fit.standardErrors().values())));
        }
    }
}
