package org.quadrat.results.areas;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.quadrat.core.internal.Text;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;
import org.quadrat.results.Results;
import org.quadrat.smallarea.comparison.ComparedEstimators;

/** The results of comparing small-area estimators by simulation. */
public final class ComparisonResults {
    private ComparisonResults() {}

    /** {@code performance.csv} and a report. */
    public static Results of(ComparedEstimators compared) {
        Results results = new Results()
                .note(compared.notices())
                .add("performance.csv", compared.toTable())
                .summarise(
                        "replicates",
                        compared.replicates(),
                        "populations",
                        List.copyOf(compared.byPopulation().keySet()));
        Report report = results.report()
                .title("Small-area estimators compared")
                .section("Average squared error, over " + Text.count(compared.replicates(), "replicate"));
        List<Figure> charts = new ArrayList<>();
        compared.byPopulation().forEach((name, scores) -> {
            charts.add(Bars.of(
                    name,
                    "Average squared error",
                    scores.stream()
                            .map(score -> new Bars.Bar(score.label(), score.averageSquaredError()))
                            .toList()));
            report.finding("Average squared error, " + name + ": "
                    + scores.stream()
                            .map(score -> score.label() + " " + Text.rounded(score.averageSquaredError()))
                            .collect(Collectors.joining(", "))
                    + ".");
        });
        report.row(charts.toArray(Figure[]::new))
                .text(
                        "The bias measures include Monte Carlo noise: even the unbiased direct estimator shows some, and it is the yardstick for the others.")
                .table(compared.toTable());
        return results;
    }
}
