package org.quadrat.results.survey;

import java.util.Comparator;
import java.util.List;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Report;
import org.quadrat.results.Results;
import org.quadrat.sampling.sizing.RoundSize;

/** The results of sizing a round. */
public final class SampleSizeResults {
    private SampleSizeResults() {}

    /**
     * {@code allocation.csv}, {@code targets.csv} and a report.
     *
     * @param lastRound the number of respondents in the last round, which the report compares with
     */
    public static Results of(RoundSize size, int lastRound) {
        Results results = new Results()
                .note(size.notices())
                .add("allocation.csv", size.toTable())
                .add("targets.csv", size.targetTable())
                .summarise(
                        "n",
                        size.households(),
                        "clusters",
                        size.clusters(),
                        "cost",
                        size.cost(),
                        "least_possible_cost",
                        size.leastPossibleCost(),
                        "targets",
                        size.targets().size());
        page(results.report(), size, lastRound);
        return results;
    }

    private static void page(Report report, RoundSize size, int lastRound) {
        List<Bars.Bar> largest = size.strata().stream()
                .sorted(Comparator.comparingInt(stratum -> -stratum.clusters()))
                .limit(20)
                .map(stratum -> new Bars.Bar(stratum.label(), stratum.clusters()))
                .toList();
        Chart cvs = Chart.of(
                        "Expected CV as a share of its target",
                        "Target, in the order of the table",
                        "Per cent of the target")
                .points(
                        "",
                        Vectors.of(size.targets().size(), t -> t + 1),
                        size.targets().stream()
                                .mapToDouble(
                                        each -> 100 * each.cv() / each.target().cv())
                                .toArray())
                .level(100)
                .fromZero();
        report.title("Size of the next round")
                .finding("Meeting " + Text.count(size.targets().size(), "target") + " takes "
                        + Text.count(size.households(), "household") + " in " + Text.count(size.clusters(), "cluster")
                        + ", against " + Text.rounded(lastRound) + " respondents in the last round. "
                        + size.targets().stream()
                                .filter(RoundSize.Expectation::isBinding)
                                .count() + " of the targets set the size.")
                .keyFigure("Households to select", Text.rounded((double) size.households()))
                .keyFigure("Clusters", Text.rounded((double) size.clusters()))
                .keyFigure("Cost", Text.rounded(size.cost()))
                .section("Where the sample goes")
                .text("No allocation that meets the targets can cost less than "
                        + Text.rounded(size.leastPossibleCost())
                        + ". Relaxing a target saves money only if it is binding.")
                .row(Bars.of("The strata with the most clusters", "Clusters", largest), cvs)
                .table(size.toTable())
                .section("The targets")
                .table(size.targetTable());
    }
}
