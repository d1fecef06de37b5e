package org.quadrat.cli;

import java.util.Comparator;
import java.util.List;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Report;
import org.quadrat.sampling.allocation.RoundSize;

/** The tables and the report of a round's size. */
final class SampleSizeReport {
    /** A target whose expected CV is this close to it is one of those that set the size. */
    private static final double BINDING = 0.99;

    private SampleSizeReport() {}

    static Table allocation(RoundSize size) {
        List<RoundSize.StratumSize> strata = size.strata();
        Table table = Table.withRows("allocation", strata.size())
                .with(
                        "stratum",
                        strata.stream().map(RoundSize.StratumSize::label).toList())
                .with(
                        "population",
                        strata.stream()
                                .mapToDouble(RoundSize.StratumSize::populationSize)
                                .toArray())
                .with(
                        "clusters",
                        strata.stream()
                                .mapToInt(RoundSize.StratumSize::clusters)
                                .toArray())
                .with(
                        "n",
                        strata.stream()
                                .mapToDouble(stratum -> (double) stratum.households())
                                .toArray())
                .with(
                        "expected_respondents",
                        strata.stream()
                                .mapToDouble(RoundSize.StratumSize::expectedRespondents)
                                .toArray())
                .with(
                        "total_cost",
                        strata.stream().mapToDouble(RoundSize.StratumSize::cost).toArray());
        for (String variable : strata.get(0).designEffects().keySet()) {
            table = table.with(
                    "deff_" + variable,
                    strata.stream()
                            .mapToDouble(stratum -> stratum.designEffects().getOrDefault(variable, 1.0))
                            .toArray());
        }
        return table;
    }

    static Table targets(RoundSize size) {
        List<RoundSize.Expectation> targets = size.targets();
        return Table.withRows("targets", targets.size())
                .with(
                        "variable",
                        targets.stream().map(each -> each.target().variable()).toList())
                .with(
                        "domain",
                        targets.stream().map(each -> each.target().domain()).toList())
                .with(
                        "cv",
                        targets.stream().mapToDouble(each -> each.target().cv()).toArray())
                .with(
                        "expected_cv",
                        targets.stream().mapToDouble(RoundSize.Expectation::cv).toArray())
                .with(
                        "binding",
                        targets.stream()
                                .map(each -> isBinding(each) ? "yes" : "no")
                                .toList());
    }

    private static boolean isBinding(RoundSize.Expectation expectation) {
        return expectation.cv() > BINDING * expectation.target().cv();
    }

    static void page(Report report, RoundSize size, int lastRound) {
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
                                .filter(SampleSizeReport::isBinding)
                                .count() + " of the targets set the size.")
                .keyFigure("Households to select", Text.rounded((double) size.households()))
                .keyFigure("Clusters", Text.rounded((double) size.clusters()))
                .keyFigure("Cost", Text.rounded(size.cost()))
                .section("Where the sample goes")
                .text("No allocation that meets the targets can cost less than "
                        + Text.rounded(size.leastPossibleCost())
                        + ". Relaxing a target saves money only if it is binding.")
                .row(Bars.of("The strata with the most clusters", "Clusters", largest), cvs)
                .table(allocation(size))
                .section("The targets")
                .table(targets(size));
    }
}
