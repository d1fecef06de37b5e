package org.quadrat.results.planning;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.design.planning.Plan;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;
import org.quadrat.io.report.UnitMap;
import org.quadrat.results.internal.spatial.KrigingReport;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.selection.Sample;

/** The report on a whole design. */
final class DesignReport {
    private static final int MOST_CURVES = 8;
    private static final int CHECK_GROUPS = 10;

    private DesignReport() {}

    static void page(Report report, String quantity, Plan plan, Sample sample, CorrectedMap map) {
        Allocation allocation = plan.allocation();
        report.title("Survey design for the mean of " + quantity);
        AllocationReport.headline(report, allocation, "the mean of " + quantity);
        Locations locations = plan.map().locations();
        boolean divided = plan.domains().size() > 1;
        report.section("Strata and sample")
                .text(
                        "Units are grouped so that their true values should be as alike as possible. Stratum 1 has the lowest predictions. More of the sample goes where values are less certain.")
                .row(
                        UnitMap.ofGroups(
                                divided ? "Strata, numbered within each domain" : "Strata",
                                locations,
                                Groups.of(
                                        locations.size(),
                                        unit -> numberOf(plan.strata().labelOf(unit)))),
                        UnitMap.ofSample("Sample", locations, sample.units()))
                .table(AllocationReport.table(allocation));
        if (divided) {
            report.section("Precision in each domain").table(plan.domainTable());
        }
        precision(report, plan, map);
        report.section("The predictions behind the strata")
                .text(
                        "Each unit's value is predicted from its own predictors and from the earlier observations around it.");
        KrigingReport.maps(report, plan.map(), quantity);
        report.section("Checking the predictions")
                .text(KrigingReport.verdict(map.validation())
                        + " The design corrects the stated variances by the curve on the right, which multiplies them by "
                        + Text.fixed(map.correction().varianceFactor(), 2) + " on the whole.")
                .row(KrigingReport.scatter(map.validation(), quantity), correction(map, quantity));
    }

    private static String numberOf(String stratum) {
        return stratum.substring(stratum.lastIndexOf('-') + 1);
    }

    private static void precision(Report report, Plan plan, CorrectedMap map) {
        Allocation allocation = plan.allocation();
        List<Figure> figures = new ArrayList<>();
        figures.add(Bars.of(
                "Expected standard error with " + Text.count(allocation.n(), "unit"),
                "Standard error of the mean",
                List.of(
                        new Bars.Bar("This design", allocation.standardError()),
                        new Bars.Bar(
                                "Simple random",
                                allocation.simpleRandomStandardError().orElseThrow()))));
        report.section("Expected precision")
                .text(
                        "These figures assume full response, and that the variable is distributed as it was in the earlier observations. Since those are a sample too, the expected standard error is itself uncertain by about "
                                + Text.percent(map.correction().uncertainty()) + ".");
        if (!plan.domains().get(0).trials().isEmpty()) {
            figures.add(trialChart(plan));
            report.text(
                    "More strata help less and less. The design uses the fewest that come within 2% of the best standard error, or within 4% of the smallest sample.");
        }
        report.row(figures.toArray(Figure[]::new));
    }

    private static Chart trialChart(Plan plan) {
        List<Plan.Domain> shown = plan.domains().stream().limit(MOST_CURVES).toList();
        boolean sizeVaries = shown.stream()
                .anyMatch(domain -> domain.trials().stream()
                        .anyMatch(trial -> trial.n() != domain.trials().get(0).n()));
        String title = "Precision by number of strata"
                + (shown.size() < plan.domains().size() ? " (first " + MOST_CURVES + " domains)" : "");
        Chart chart = Chart.of(
                        title,
                        "Number of strata (the dot marks the choice)",
                        sizeVaries ? "Sample size needed" : "Standard error")
                .fromZero();
        for (Plan.Domain domain : shown) {
            double[] values = domain.trials().stream()
                    .mapToDouble(trial -> sizeVaries ? trial.n() : trial.standardError())
                    .toArray();
            int chosen = domain.stratification().summaries().size();
            chart = chart.line(domain.label(), Vectors.of(values.length, k -> k + 1), values)
                    .points(domain.label(), new double[] {chosen}, new double[] {values[chosen - 1]});
        }
        return chart;
    }

    /** Mean squared standardised errors in tenths of the predictions, with the fitted correction. */
    private static Chart correction(CorrectedMap map, String quantity) {
        double[] predictions = map.validation().predictions().means();
        double[] errors = map.validation().standardisedErrors();
        int[] order = Vectors.order(predictions);
        int groups = Math.max(1, Math.min(CHECK_GROUPS, order.length / 10));
        IntFunction<int[]> group =
                g -> Arrays.copyOfRange(order, g * order.length / groups, (g + 1) * order.length / groups);
        double[] percentiles = Vectors.of(51, k -> 2 * k);
        return Chart.of("Actual over stated variance", "Percentile of predicted " + quantity, "Ratio")
                .points(
                        "cross-validation",
                        Vectors.of(groups, g -> 100 * (g + 0.5) / groups),
                        Vectors.of(
                                groups,
                                g -> Arrays.stream(group.apply(g))
                                        .mapToDouble(i -> errors[i] * errors[i])
                                        .average()
                                        .orElseThrow()))
                .line(
                        "correction",
                        percentiles,
                        Arrays.stream(percentiles)
                                .map(p -> map.correction()
                                        .varianceFactorAt(predictions[order[(int) (p / 100 * (order.length - 1))]]))
                                .toArray())
                .level(1)
                .fromZero();
    }
}
