package org.quadrat.results.areas;

import java.util.List;
import org.quadrat.core.internal.Text;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Report;
import org.quadrat.results.Results;
import org.quadrat.smallarea.Performance;

/** The results of trying small-area methods on repeated samples. */
public final class ValidationResults {
    private ValidationResults() {}

    /** {@code performance.csv} and a report. */
    public static Results of(Performance performance) {
        Results results = new Results()
                .note(performance.notices())
                .add("performance.csv", performance.toTable())
                .summarise("replicates", performance.replicates());
        Report report = results.report().title("Small-area methods on repeated samples");
        String area = performance.scores().get(0).level();
        String indicator = performance.scores().get(0).indicator();
        String subject = "The " + indicator.replace('_', ' ') + " of sampled areas";
        List<Performance.Score> headline = performance.scores().stream()
                .filter(score -> score.level().equals(area) && score.indicator().equals(indicator) && score.sampled())
                .toList();
        report.finding(subject + ", over " + Text.count(performance.replicates(), "sample") + ":");
        for (Performance.Score score : headline) {
            report.finding(score.method() + " has a true error of " + Text.rounded(score.trueError())
                    + (score.statedOverTrue().isPresent()
                            ? "; it states " + Text.fixed(score.statedOverTrue().getAsDouble(), 2)
                                    + " times its error, and its 95% intervals cover "
                                    + Text.percent(score.coverage().orElseThrow()) + "."
                            : "."));
        }
        report.section("True and stated errors")
                .row(Bars.of(
                        subject,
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
