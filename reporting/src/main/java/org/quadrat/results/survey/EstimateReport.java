package org.quadrat.results.survey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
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
    /** A report draws this many of a large table's series; the files have all. */
    private static final int MOST_CHARTS = 12;

    private static final int MOST_HEADLINES = 6;

    private final Report report;
    private final SurveyEstimates estimates;
    private final TableWords words;
    private final String level;
    private final boolean byDomain;

    private EstimateReport(Report report, SurveyEstimates estimates) {
        this.report = report;
        this.estimates = estimates;
        words = new TableWords(estimates);
        level = Intervals.inWords(
                estimates.cells().get(0).estimate().reliability().confidence());
        byDomain = !estimates.domainColumns().isEmpty();
    }

    static void page(Report report, SurveyEstimates estimates) {
        EstimateReport page = new EstimateReport(report, estimates);
        page.headline();
        page.charts();
        estimates.changes().ifPresent(changes -> page.comparison("Change since the earlier round", changes));
        estimates.differences().ifPresent(differences -> page.comparison("Differences between domains", differences));
        estimates.tests().ifPresent(page::tests);
        page.method();
    }

    private void headline() {
        List<TableCell> cells = estimates.cells();
        List<String> measures = cells.stream().map(words::measure).distinct().toList();
        report.title((measures.size() == 1
                        ? "The " + measures.get(0)
                        : "A table of "
                                + Text.count(
                                        cells.stream()
                                                .map(TableCell::variable)
                                                .distinct()
                                                .count(),
                                        "variable"))
                + words.scope());
        List<TableCell> totals = estimates.totals();
        totals.stream()
                .collect(Collectors.groupingBy(TableCell::measure, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .limit(MOST_HEADLINES)
                .forEach(own -> report.finding(own.size() == 1 ? sentence(own.get(0)) : sentence(own)));
        if (estimates.isOneSeries() && totals.size() == 1) {
            TableCell total = totals.get(0);
            report.keyFigure(
                            byDomain ? "Overall" : "Estimate",
                            TableWords.number(total, total.estimate().value()))
                    .keyFigure(
                            "Standard error",
                            TableWords.number(total, total.estimate().standardError()));
            if (!byDomain) {
                total.estimate().cv().ifPresent(cv -> report.keyFigure("CV", Text.percent(cv)));
                total.estimate()
                        .designEffect()
                        .ifPresent(effect -> report.keyFigure("Design effect", Text.fixed(effect, 2)));
                return;
            }
        }
        long weak = cells.stream()
                .filter(cell -> !cell.estimate().reliability().publishable())
                .count();
        String domains =
                Text.count(cells.stream().map(TableCell::domain).distinct().count(), "domain");
        double[] values =
                cells.stream().mapToDouble(cell -> cell.estimate().value()).toArray();
        report.finding((estimates.isOneSeries()
                                ? "Estimated the " + measures.get(0) + " in " + domains + ", from "
                                        + TableWords.number(cells.get(0), Vectors.min(values)) + " to "
                                        + TableWords.number(cells.get(0), Vectors.max(values))
                                : "Estimated " + Text.count(cells.size(), "figure") + " in " + domains)
                        + ". " + verdict(weak))
                .keyFigure("Figures", Text.rounded(cells.size()))
                .keyFigure("Publishable", Text.rounded((double) (cells.size() - weak)));
        double[] cvs = cells.stream()
                .flatMapToDouble(cell -> cell.estimate().cv().stream())
                .toArray();
        if (estimates.isOneSeries() && cvs.length > 0) {
            report.keyFigure("Median CV", Text.percent(Vectors.median(cvs)))
                    .keyFigure("Greatest CV", Text.percent(Vectors.max(cvs)));
        }
    }

    /** A category's levels. The weak ones are in parentheses, as in the workbook. */
    private String sentence(List<TableCell> levels) {
        return (byDomain ? "Overall, the " : "The ") + words.measure(levels.get(0))
                + (words.condition().isEmpty() ? "" : words.condition() + ",") + " is "
                + levels.stream()
                        .limit(MOST_CHARTS)
                        .map(cell -> {
                            String figure =
                                    TableWords.number(cell, cell.estimate().value());
                            return (cell.estimate().reliability().publishable() ? figure : "(" + figure + ")") + " for "
                                    + cell.level();
                        })
                        .collect(Collectors.joining(", "))
                + (levels.size() > MOST_CHARTS ? ", and so on." : ".");
    }

    private String sentence(TableCell total) {
        Estimate own = total.estimate();
        return (byDomain ? "Overall, the " : "The ") + words.series(total)
                + (words.condition().isEmpty() ? "" : words.condition() + ",")
                + " is " + TableWords.number(total, own.value()) + ", with a standard error of "
                + TableWords.number(total, own.standardError())
                + " (" + level + " interval " + TableWords.number(total, own.lower()) + " to "
                + TableWords.number(total, own.upper()) + "; n = " + Text.rounded(own.n()) + ")."
                + (own.reliability().publishable()
                        ? ""
                        : " It is too weak to publish: "
                                + String.join("; ", own.reliability().weaknesses()) + ".");
    }

    static String verdict(long weak) {
        return weak == 0
                ? "All are fit to publish."
                : Text.rounded((double) weak) + " of them " + (weak == 1 ? "is" : "are") + " too weak to publish.";
    }

    private void charts() {
        List<TableCell> cells = estimates.cells();
        Map<String, List<TableCell>> charts = cells.stream()
                .collect(Collectors.groupingBy(
                        cell -> byDomain ? words.series(cell) : words.variable(cell.variable()),
                        LinkedHashMap::new,
                        Collectors.toList()));
        List<Figure> figures = new ArrayList<>();
        charts.entrySet().stream()
                .limit(MOST_CHARTS)
                .forEach(chart -> figures.add(dots(TableWords.capitalised(chart.getKey()), chart.getValue())));
        if (estimates.isOneSeries() && byDomain) {
            List<Estimate> withCv = cells.stream()
                    .map(TableCell::estimate)
                    .filter(each -> each.cv().isPresent())
                    .toList();
            figures.add(Chart.of("Precision against sample size", "Units in the domain's sample", "CV (%)")
                    .points(
                            "",
                            withCv.stream().mapToDouble(Estimate::n).toArray(),
                            withCv.stream()
                                    .mapToDouble(each -> 100 * each.cv().orElseThrow())
                                    .toArray())
                    .fromZero());
        }
        report.section("Estimates with " + level + " intervals").row(figures.toArray(Figure[]::new));
        if (cells.stream().anyMatch(cell -> !cell.estimate().reliability().publishable())) {
            report.text("A faint dot, with its label in parentheses, is too weak to publish.");
        }
        if (charts.size() > MOST_CHARTS) {
            report.text("These are the first " + MOST_CHARTS + " of " + charts.size()
                    + " series; estimates.csv and tables.xlsx have all.");
        }
        report.table(shown(
                cells.stream().allMatch(TableCell::isShare) ? inPerCent(estimates.toTable()) : estimates.toTable(),
                (estimates.isOneSeries() ? "" : "measure ")
                        + "domain estimate se cv lower upper deff n df publishable reason"));
    }

    /** The charts of one variable share their axis. */
    private Figure dots(String title, List<TableCell> own) {
        TableCell first = own.get(0);
        double unit = own.stream().allMatch(TableCell::isShare) ? 100 : 1;
        Function<TableCell, String> label =
                cell -> byDomain ? cell.domain() : cell.level().isEmpty() ? words.measure(cell) : cell.level();
        double[] limits = estimates.cells().stream()
                .filter(cell -> cell.variable().equals(first.variable()) && cell.isShare() == first.isShare())
                .flatMapToDouble(cell ->
                        DoubleStream.of(cell.estimate().lower(), cell.estimate().upper()))
                .toArray();
        return Bars.dots(
                        title,
                        unit == 100 ? "Per cent" : "",
                        own.stream()
                                .map(cell -> new Bars.Bar(
                                        label.apply(cell),
                                        unit * cell.estimate().value(),
                                        unit * cell.estimate().lower(),
                                        unit * cell.estimate().upper()))
                                .toList())
                .markingWeak(own.stream()
                        .filter(cell -> !cell.estimate().reliability().publishable())
                        .map(label)
                        .collect(Collectors.toSet()))
                .spanning(unit * Vectors.min(limits), unit * Vectors.max(limits));
    }

    private static Table inPerCent(Table shares) {
        Table table = shares;
        for (Map.Entry<String, String> column : Map.of(
                        "estimate", "Estimate", "se", "Standard error", "lower", "Lower limit", "upper", "Upper limit")
                .entrySet()) {
            String name = column.getKey();
            table = table.without(shares.column(name)::equals)
                    .withGaps(
                            name,
                            Arrays.stream(shares.numbers(name))
                                    .map(share -> 100 * share)
                                    .toArray());
            table = table.describing(table.column(name), codebook -> codebook.titled(column.getValue() + " (%)"));
        }
        return table;
    }

    private static Table shown(Table table, String names) {
        return table.only(Arrays.stream(names.split(" ", -1)).filter(table::has).toArray(String[]::new));
    }

    private void comparison(String heading, Table table) {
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

    private void tests(Table table) {
        double[] p = table.column("p_value").numbersOrNaN();
        for (int row : Vectors.where(Math.min(p.length, MOST_HEADLINES), each -> !Double.isNaN(p[each]))) {
            report.finding("The test of no difference between domains in the "
                    + table.column("measure").label(row) + " gives p "
                    + (p[row] < 1e-4 ? "< 0.0001" : "= " + Text.fixed(p[row], 4)) + ".");
        }
        report.section("Tests of no difference between domains")
                .table(shown(table, "measure test statistic df1 df2 p_value"));
    }

    private void method() {
        SurveyDesign design = estimates.sample().design();
        double[] weights = design.weights();
        report.section("How they were made")
                .text(
                        "The sample has " + Text.count(design.size(), "row") + " in "
                                + Text.count(design.strata().count(), "stratum") + ". Weights run from "
                                + Text.rounded(Vectors.min(weights)) + " to " + Text.rounded(Vectors.max(weights))
                                + " and add up to " + Text.rounded(Vectors.sum(weights))
                                + ". The variance method is " + estimates.varianceMethod() + ". The design has "
                                + Text.rounded(estimates.degreesOfFreedom())
                                + " degrees of freedom, and each interval uses those of its own rows. The design effect is the variance over that of a simple random sample of the same size.");
    }
}
