package org.quadrat.results.areas;

import java.util.List;
import org.quadrat.core.internal.Text;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Report;
import org.quadrat.results.Results;
import org.quadrat.smallarea.unitlevel.MapPerformance;

/** The results of trying a poverty map on repeated samples. */
public final class ValidationResults {
    private ValidationResults() {}

    /** {@code performance.csv} and a report. */
    public static Results of(MapPerformance performance) {
        Results results = new Results()
                .note(performance.notices())
                .add("performance.csv", performance.toTable())
                .summarise("replicates", performance.replicates());
        Report report = results.report().title("Poverty maps on repeated samples");
        String area = performance.scores().get(0).level();
        List<MapPerformance.Score> headline = performance.scores().stream()
                .filter(score ->
                        score.level().equals(area) && score.indicator().equals("poverty_rate") && score.sampled())
                .toList();
        report.finding(
                "The poverty rate of sampled areas, over " + Text.count(performance.replicates(), "sample") + ":");
        for (MapPerformance.Score score : headline) {
            report.finding(score.method() + " has a true error of " + Text.rounded(score.trueError())
                    + (score.statedOverTrue().isPresent()
                            ? "; it states " + Text.fixed(score.statedOverTrue().getAsDouble(), 2)
                                    + " times its error, and its 95% intervals cover "
                                    + Text.percent(score.coverage().orElseThrow()) + "."
                            : "."));
        }
        report.section("True and stated errors")
                .row(Bars.of(
                        "Poverty rate of sampled areas",
                        "Root mean squared error",
                        headline.stream()
                                .map(score -> new Bars.Bar(score.method(), score.trueError()))
                                .toList()))
                .text("A method is honest if its stated error is near the true one, and its intervals cover about 95%."
                        + " A direct estimate states an error only where it has two clusters or more.")
                .table(performance.toTable());
        return results;
    }
}
