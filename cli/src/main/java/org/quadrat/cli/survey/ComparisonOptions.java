package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.SampleDescription;
import picocli.CommandLine.Option;

/** What {@code estimate} compares its figures with: an earlier round, or each other. */
@Purpose("Changes and differences")
final class ComparisonOptions {
    @Option(
            names = "--compare",
            paramLabel = "EARLIER",
            description = "An earlier round's sample, with the same columns. Writes changes.csv.")
    @Nullable
    Path earlier;

    @Option(
            names = "--compare-design",
            paramLabel = "FILE",
            description = "Its design.json (default with --design: the one in its folder).")
    @Nullable
    Path earlierDesign;

    @Option(names = "--differences", description = "Write differences.csv, for each pair of domains.")
    boolean differences;

    @Option(
            names = "--reference",
            paramLabel = "DOMAIN",
            description = "Write differences.csv, for each domain less this one, which may be the margin 'all'.")
    @Nullable
    String reference;

    SurveyEstimator applyTo(SurveyEstimator estimator, SampleDescription design, SurveyOptions survey, Run run)
            throws IOException {
        run.arguments().refuseIf(earlier == null, "without --compare", "--compare-design");
        SurveyEstimator own = reference != null
                ? estimator.withDifferencesFrom(reference)
                : differences ? estimator.withDifferences() : estimator;
        if (earlier == null) {
            return own;
        }
        Table returns = run.inputs().table(earlier);
        if (earlierDesign == null && design instanceof DesignColumns) {
            return own.since(returns, design);
        }
        try {
            return own.since(
                    returns,
                    survey.read(earlierDesign != null ? earlierDesign : earlier.resolveSibling("design.json"), run));
        } catch (InputException refusal) {
            throw new InputException(
                    "The earlier round needs its own design: " + refusal.getMessage(), "compare-design");
        }
    }
}
