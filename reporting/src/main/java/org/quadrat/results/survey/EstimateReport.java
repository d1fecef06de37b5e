package org.quadrat.results.survey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.TableCell;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.statistics.Intervals;

/** The report of design-based estimates. */
final class EstimateReport {
    private EstimateReport() {}

    /** A report draws this many of a large table's measures; the files have all. */
    private static final int MOST_CHARTS = 12;

    static void page(Report report, SurveyEstimates estimates) {
        String level = Intervals.inWords(
                estimates.cells().get(0).estimate().reliability().confidence());
        if (estimates.isOneSeries()) {
            oneSeries(report, estimates, level);
        } else {
            manySeries(report, estimates, level);
        }
        estimates.changes().ifPresent(changes -> comparison(report, "Change since the earlier round", changes, level));
        estimates
                .differences()
                .ifPresent(differences -> comparison(report, "Differences between domains", differences, level));
        method(report, estimates);
    }

    private static void manySeries(Report report, SurveyEstimates estimates, String level) {
        List<TableCell> cells = estimates.cells();
        long variables = cells.stream().map(TableCell::variable).distinct().count();
        long weak = cells.stream()
                .filter(cell -> !cell.estimate().reliability().publishable())
                .count();
        report.title("A table of " + Text.count(variables, "variable"))
                .finding("Estimated " + Text.count(cells.size(), "figure") + " in "
                        + Text.count(
                                cells.stream().map(TableCell::domain).distinct().count(), "domain") + ". "
                        + verdict(weak))
                .keyFigure("Figures", Text.rounded(cells.size()))
                .keyFigure("Publishable", Text.rounded((double) (cells.size() - weak)));
        Map<String, List<Bars.Bar>> charts = new LinkedHashMap<>();
        boolean byDomain = !estimates.domainColumns().isEmpty();
        for (TableCell cell : cells) {
            Estimate own = cell.estimate();
            charts.computeIfAbsent(
                            byDomain
                                    ? cell.measure() + (cell.level().isEmpty() ? "" : ": " + cell.level())
                                    : cell.variable(),
                            title -> new ArrayList<>())
                    .add(new Bars.Bar(
                            byDomain ? cell.domain() : cell.level().isEmpty() ? cell.measure() : cell.level(),
                            own.value(),
                            own.lower(),
                            own.upper()));
        }
        report.section("Estimates with " + level + " intervals")
                .row(charts.entrySet().stream()
                        .limit(MOST_CHARTS)
                        .map(chart -> Bars.dots(chart.getKey(), "", chart.getValue()))
                        .toArray(Figure[]::new));
        if (charts.size() > MOST_CHARTS) {
            report.text("These are the first " + MOST_CHARTS + " of " + charts.size()
                    + " series; estimates.csv and tables.xlsx have all.");
        }
        report.table(shown(estimates.toTable(), "measure domain estimate se cv lower upper n df publishable reason"));
    }

    private static String verdict(long weak) {
        return weak == 0
                ? "All are fit to publish."
                : Text.rounded((double) weak) + " of them " + (weak == 1 ? "is" : "are") + " too weak to publish.";
    }

    private static Table shown(Table table, String names) {
        return table.only(Arrays.stream(names.split(" ", -1)).filter(table::has).toArray(String[]::new));
    }

    private static void comparison(Report report, String heading, Table table, String level) {
        double[] lower = table.numbers("lower");
        double[] upper = table.numbers("upper");
        long clear = IntStream.range(0, lower.length)
                .filter(row -> lower[row] < upper[row] && lower[row] * upper[row] > 0)
                .count();
        report.finding(heading + ": "
                        + (table.rowCount() == 1
                                ? Text.rounded(table.numbers("estimate")[0]) + " (" + level + " interval "
                                        + Text.rounded(lower[0]) + " to " + Text.rounded(upper[0]) + ")."
                                : "the " + level + " interval excludes 0 in " + clear + " of "
                                        + Text.count(table.rowCount(), "comparison") + "."))
                .section(heading)
                .table(shown(
                        table, "measure domain reference earlier later estimate se lower upper p_value publishable"));
    }

    private static void oneSeries(Report report, SurveyEstimates estimates, String level) {
        String what = estimates.cells().get(0).measure();
        boolean byDomain = !estimates.domainColumns().isEmpty();

        List<Estimate> all = List.copyOf(estimates.byDomain().values());
        report.title("The " + what);
        if (byDomain) {
            domainHeadline(report, what, all);
        } else {
            Estimate only = all.get(0);
            report.finding("The " + what + " is " + Text.rounded(only.value()) + ", with a standard error of "
                            + Text.rounded(only.standardError()) + " (" + level + " interval "
                            + Text.rounded(only.lower())
                            + " to " + Text.rounded(only.upper()) + "; n = " + Text.rounded(only.n()) + ")."
                            + (only.reliability().publishable()
                                    ? ""
                                    : " It is too weak to publish: "
                                            + String.join(
                                                    "; ", only.reliability().weaknesses()) + "."))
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
        Figure intervals = Bars.dots("Estimates with " + level + " intervals", what, bars);
        Figure precision = Chart.of("Precision against sample size", "Units in the domain's sample", "CV (%)")
                .points(
                        "",
                        withCv.stream().mapToDouble(Estimate::n).toArray(),
                        withCv.stream()
                                .mapToDouble(each -> 100 * each.cv().orElseThrow())
                                .toArray())
                .fromZero();

        report.section("Estimates")
                .row(byDomain ? new Figure[] {intervals, precision} : new Figure[] {intervals})
                .table(shown(estimates.toTable(), "domain estimate se cv lower upper deff n df publishable reason"));
    }

    private static void method(Report report, SurveyEstimates estimates) {
        SurveyDesign design = estimates.sample().design();
        double[] weights = design.weights();
        report.section("How they were made")
                .text(
                        "The sample has " + Text.count(design.size(), "row") + " in "
                                + Text.count(design.strata().count(), "stratum") + ". Weights run from "
                                + Text.rounded(Vectors.min(weights)) + " to " + Text.rounded(Vectors.max(weights))
                                + " and add up to " + Text.rounded(Vectors.sum(weights)) + ". The variance method is "
                                + estimates.varianceMethod() + ". The design has "
                                + Text.rounded(estimates.degreesOfFreedom())
                                + " degrees of freedom, and each interval uses those of its own rows (df). The design effect (deff) is the variance over that of a simple random sample of the same size.");
    }

    private static void domainHeadline(Report report, String what, List<Estimate> all) {
        double[] values = all.stream().mapToDouble(Estimate::value).toArray();
        double[] cvs = all.stream()
                .flatMapToDouble(each -> each.cv().stream())
                .sorted()
                .toArray();
        long weak =
                all.stream().filter(each -> !each.reliability().publishable()).count();
        report.finding("Estimated the " + what + " in " + Text.count(all.size(), "domain") + ", from "
                        + Text.rounded(Vectors.min(values)) + " to " + Text.rounded(Vectors.max(values)) + ". "
                        + verdict(weak))
                .keyFigure("Domains", Text.rounded(all.size()));
        if (cvs.length > 0) {
            report.keyFigure("Median CV", Text.percent(Vectors.median(cvs)))
                    .keyFigure("Greatest CV", Text.percent(cvs[cvs.length - 1]));
        }
    }
}
