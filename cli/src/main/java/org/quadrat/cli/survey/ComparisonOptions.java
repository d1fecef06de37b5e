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
@Purpose("Changes, differences and tests")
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

    @Option(names = "--independent", description = "The two rounds share no cluster, whatever their labels.")
    boolean independent;

    @Option(names = "--differences", description = "Write differences.csv, for each pair of domains.")
    boolean differences;

    @Option(
            names = "--reference",
            paramLabel = "DOMAIN",
            description = "Write differences.csv, for each domain less this one, which may be the margin 'all'.")
    @Nullable
    String reference;

    @Option(
            names = "--test",
            description =
                    "Write tests.csv: whether each variable differs between the domains, by Rao and Scott's or Wald's F.")
    boolean test;

    @Option(names = "--covariances", description = "Write covariances.csv, for each pair of figures.")
    boolean covariances;

    SurveyEstimator applyTo(SurveyEstimator estimator, SampleDescription design, SurveyOptions survey, Run run)
            throws IOException {
        run.arguments().refuseIf(earlier == null, "without --compare", "--compare-design", "--independent");
        SurveyEstimator own = reference != null
                ? estimator.withDifferencesFrom(reference)
                : differences ? estimator.withDifferences() : estimator;
        own = test ? own.withTests() : own;
        own = covariances ? own.withCovariances() : own;
        own = independent ? own.withIndependentRounds() : own;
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
