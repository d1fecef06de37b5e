package org.quadrat.results.planning;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.design.planning.Plan;
import org.quadrat.design.round.ConventionalComparison;
import org.quadrat.design.round.DesignedRound;
import org.quadrat.design.round.Promise;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;
import org.quadrat.io.report.UnitMap;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.results.internal.spatial.KrigingReport;

/** The report on a whole design. */
final class DesignReport {
    private static final int MOST_CURVES = 8;
    private static final int CHECK_GROUPS = 10;

    private DesignReport() {}

    static void page(Report report, DesignedRound round, Optional<Table> gains) {
        DesignHeadline.write(report, round);
        Optional<MappedUnits> shown = MappedUnits.of(
                round.sample().frame().places(), round.sample().sample().units(), MappedUnits.MOST);
        strata(report, round, shown);
        precision(report, round);
        round.comparison().ifPresent(comparison -> comparison(report, comparison));
        gains.ifPresent(steps -> gains(report, steps));
        round.stratified()
                .filter(DesignedRound.Stratified::hasDomains)
                .ifPresent(plain -> report.section("Precision in each domain")
                        .table(plain.plan().domainTable()));
        round.targets()
                .filter(targets -> targets.rowCount() > 1)
                .ifPresent(targets -> report.section("Precision of each variable in each domain")
                        .text("Relaxing a target saves money only if it is binding.")
                        .table(targets));
        round.optimal().ifPresent(optimal -> weights(report, optimal.weightLimits()));
        for (CheckedMap map : round.maps()) {
            map(report, map, shown);
        }
    }

    private static void comparison(Report report, ConventionalComparison comparison) {
        Table table = comparison.toTable();
        report.section("Against the conventional design")
                .text(
                        "The conventional design has the same size or cost. It sorts the clusters by region, by urban or rural and geographically, takes them systematically in proportion to size, and calibrates to the formulas' covariates. A ratio below 1 is a gain. Both designs are worked out on the same maps, so a ratio is surer than a standard error.")
                .row(Bars.of(
                        "Standard error over the conventional design's",
                        "Ratio",
                        comparison.variables().stream()
                                .map(each ->
                                        new Bars.Bar(each.name() + ": " + Text.fixed(each.ratio(), 2), each.ratio()))
                                .toList()))
                .table(table.without(column -> column.name().equals("cost_multiple")));
        if (!comparison.binding().isEmpty()) {
            report.text("The design keeps " + Text.list(comparison.binding()) + " from losing precision. That adds "
                    + Text.percent(comparison.protectionCost()) + " to the standard error of "
                    + comparison.variables().get(0).name() + ".");
        }
    }

    private static void gains(Report report, Table steps) {
        report.section("What each ingredient gained")
                .text(
                        "Each bar adds one thing to the bar above it. The first has strata from the linear trend, with proportional samples. Allocation puts more sample where values vary more. A better map adds forests to the trend. Balance gives each unit its own probability, spreads the sample, and makes it reproduce the map's total.")
                .row(Bars.of(
                        "Efficiency as ingredients are added",
                        "Against simple random sampling",
                        IntStream.range(0, steps.rowCount())
                                .mapToObj(k -> new Bars.Bar(
                                        (k == 0 ? "" : "+ ")
                                                + steps.column("ingredient").label(k) + ": "
                                                + Text.fixed(steps.numbers("relative_efficiency")[k], 1),
                                        steps.numbers("relative_efficiency")[k]))
                                .toList()));
    }

    private static void strata(Report report, DesignedRound round, Optional<MappedUnits> mapped) {
        Groups strata = round.sample().frame().table().groups("stratum");
        boolean divided = strata.labels().stream().anyMatch(label -> label.contains("-"));
        report.section("The sample")
                .text((strata.labels().stream()
                                        .allMatch(label -> numberOf(label).equals("1"))
                                ? "The sample is spread over the frame and balanced, which takes the place of finer strata."
                                : (round.clusters().isPresent() ? "Clusters" : "Units")
                                        + " are grouped so that their true values should be as alike as possible. Stratum 1 has the lowest predictions.")
                        + " More of the sample goes where values are less certain.");
        mapped.ifPresent(shown -> {
            int[] rows = shown.rows();
            shown.caveat().ifPresent(report::text);
            IntFunction<String> names = k -> round.sample().frame().idOf(rows[k]);
            report.row(UnitMap.ofSample("Sample", shown.locations(), shown.sampled())
                    .named(names));
            Groups numbers = Groups.of(rows.length, k -> numberOf(strata.labelOf(rows[k])));
            if (numbers.count() > 1) {
                report.row(UnitMap.ofGroups(
                                divided ? "Strata, numbered within each domain" : "Strata", shown.locations(), numbers)
                        .named(names));
            }
        });
        Table table = AllocationReport.table(round.allocation())
                .without(column -> round.optimal().isPresent() && column.name().equals("Weight"));
        report.table(round.clusters()
                .map(clusters -> table.rename("Units", "Clusters")
                        .rename("Sample", "Clusters drawn")
                        .with("Households", Vectors.of(clusters.householdsByStratum())))
                .orElse(table));
    }

    private static void weights(Report report, Table limits) {
        Table shown = Table.ofRows("limits", limits.rowCount())
                .with(
                        "Limit on weights",
                        IntStream.range(0, limits.rowCount())
                                .mapToObj(row -> {
                                    String limit = limits.column("weight_limit").label(row);
                                    return (limit.equals("1") ? "self-weighting" : limit)
                                            + (limits.column("chosen")
                                                            .label(row)
                                                            .equals("yes")
                                                    ? " (this design)"
                                                    : "");
                                })
                                .toList());
        for (String name : limits.columnNames().stream()
                .filter(each -> each.startsWith("relative_variance_"))
                .toList()) {
            shown = shown.withGaps(
                    "Variance of " + name.substring("relative_variance_".length()),
                    limits.column(name).numbersOrNaN());
        }
        report.section("What unequal weights gain and cost")
                .text(
                        "Unequal probabilities help the variables that were mapped, and harm any that have nothing to do with them. A tighter limit on the weights trades one for the other. The mapped variables' variances are relative to this design's. That of an unrelated variable is relative to equal weights (Kish's design effect).")
                .table(shown.with("Variance of an unrelated variable", limits.numbers("weighting_effect")));
    }

    private static void map(Report report, CheckedMap map, Optional<MappedUnits> mapped) {
        String quantity = map.quantity();
        CorrectedMap corrected = map.corrected();
        report.section("The map of " + quantity)
                .text("Each unit's value is predicted by " + map.description() + "."
                        + (map.shares().isEmpty()
                                ? ""
                                : map.shares().entrySet().stream()
                                        .map(each ->
                                                each.getKey().replace('_', ' ') + " " + Text.fixed(each.getValue(), 2))
                                        .collect(Collectors.joining(", ", " The blend's coefficients are: ", "."))));
        mapped.ifPresent(shown -> {
            Predictions placed = map.predictions().select(shown.rows());
            shown.caveat().ifPresent(report::text);
            KrigingReport.maps(report, Predictions.of(shown.locations(), placed.means(), placed.variances()), quantity);
        });
        report.text(KrigingReport.verdict(corrected.validation())
                        + (map.heldOutClusters() ? " Whole clusters were held out." : "")
                        + " The design corrects the stated variances by the curve on the right, which multiplies them by "
                        + Text.fixed(corrected.correction().varianceFactor(), 2) + " on the whole.")
                .row(KrigingReport.scatter(corrected.validation(), quantity), correction(corrected, quantity));
        map.model().ifPresent(model -> KrigingReport.variogram(report, model));
    }

    private static String numberOf(String stratum) {
        return stratum.substring(stratum.lastIndexOf('-') + 1);
    }

    private static void precision(Report report, DesignedRound round) {
        Promise promise = round.promise();
        List<Bars.Bar> bars = new ArrayList<>(List.of(
                new Bars.Bar("This design", promise.standardError(), promise.low(), promise.high()),
                new Bars.Bar("Simple random", promise.simpleRandomStandardError())));
        round.comparison()
                .ifPresent(comparison -> bars.add(
                        1,
                        new Bars.Bar(
                                "Conventional", comparison.variables().get(0).conventionalStandardError())));
        round.clusters().ifPresent(clusters -> {
            clusters.sortedHeis().ifPresent(sorted -> bars.add(new Bars.Bar("HEIS, sorted", sorted.standardError())));
            bars.add(new Bars.Bar("HEIS", clusters.heis().standardError()));
        });
        List<Figure> figures = new ArrayList<>(List.of(Bars.of(
                "Expected standard error with " + Text.count(Math.round(promise.households()), "unit"),
                "Standard error of the mean",
                bars)));
        report.section("Expected precision")
                .text(
                        "These figures assume that the variable is distributed as it was in the earlier observations, and that response is as planned. Since those observations are a sample too, the expected standard error is itself uncertain by about "
                                + Text.percent(promise.uncertainty()) + "; the line is a 90% range."
                                + round.clusters()
                                        .map(
                                                clusters -> " The take is " + clusters.take()
                                                        + " households a cluster, whose prediction errors correlate by "
                                                        + Text.fixed(clusters.intraclassCorrelation(), 2)
                                                        + ". The HEIS scheme is that of Iran's Household Income and Expenditure Survey: clusters drawn by size within strata, without calibration.")
                                        .orElse(""));
        Optional<Plan> tried = round.stratified()
                .map(DesignedRound.Stratified::plan)
                .filter(plan -> !plan.domains().get(0).trials().isEmpty());
        if (tried.isPresent()) {
            figures.add(trialChart(tried.get()));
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
