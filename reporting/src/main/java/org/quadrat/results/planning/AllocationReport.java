package org.quadrat.results.planning;

import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.Json;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Report;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Stratum;

/** The parts of reports that show an allocation and its precision. */
final class AllocationReport {
    private AllocationReport() {}

    static Map<String, Object> summary(Allocation allocation) {
        return Json.object(
                "n", allocation.n(),
                "standard_error", allocation.standardError(),
                "margin", allocation.margin(),
                "cv", allocation.cv(),
                "mean", allocation.strata().mean(),
                "srs_standard_error", allocation.simpleRandomStandardError(),
                "relative_efficiency", allocation.relativeEfficiency());
    }

    static void headline(Report report, Allocation allocation, String target) {
        String cv = allocation.cv().stream()
                .mapToObj(value -> " (CV " + Text.percent(value) + ")")
                .findFirst()
                .orElse("");
        report.finding("A sample of " + Text.rounded(allocation.n()) + " from "
                        + Text.count(allocation.strata().populationSize(), "unit") + ", in "
                        + Text.count(allocation.sizes().length, "stratum") + ", should estimate " + target
                        + " with a standard error of " + Text.rounded(allocation.standardError()) + cv + ".")
                .keyFigure("Sample size", Text.rounded(allocation.n()))
                .keyFigure("Strata", Text.rounded(allocation.sizes().length))
                .keyFigure("Expected standard error", Text.rounded(allocation.standardError()))
                .keyFigure("95% margin", "\u00b1" + Text.rounded(allocation.margin()));
        allocation
                .relativeEfficiency()
                .ifPresent(efficiency -> report.finding("That is " + Text.fixed(efficiency, 2)
                                + " times as efficient as simple random sampling, which would need "
                                + Text.count(
                                        Math.round(allocation
                                                .equivalentSimpleRandomSize()
                                                .orElseThrow()),
                                        "unit") + " for the same precision.")
                        .keyFigure("Efficiency against simple random", Text.fixed(efficiency, 2) + "\u00d7"));
    }

    static Table table(Allocation allocation) {
        List<Stratum> strata = allocation.strata().summaries();
        int[] sizes = allocation.sizes();
        return Table.ofRows("allocation", sizes.length)
                .with("Stratum", strata.stream().map(Stratum::label).toList())
                .with("Units", strata.stream().mapToInt(Stratum::size).toArray())
                .withGaps("Mean", strata.stream().map(Stratum::mean).toList())
                .with(
                        "Standard deviation",
                        strata.stream().mapToDouble(Stratum::sd).toArray())
                .with("Sample", sizes)
                .with(
                        "Weight",
                        Vectors.of(sizes.length, h -> (double) strata.get(h).size() / sizes[h]))
                .without(column -> column.name().equals("Mean")
                        && allocation.strata().mean().isEmpty());
    }

    static Bars sizes(Allocation allocation) {
        int[] sizes = allocation.sizes();
        return bars("Sample by stratum", "Units", allocation, h -> sizes[h]);
    }

    static Bars rates(Allocation allocation) {
        int[] sizes = allocation.sizes();
        return bars(
                "Sampling rate by stratum",
                "Per cent",
                allocation,
                h -> 100.0 * sizes[h] / allocation.strata().summaries().get(h).size());
    }

    private static Bars bars(String title, String axis, Allocation allocation, IntToDoubleFunction value) {
        List<Stratum> strata = allocation.strata().summaries();
        return Bars.of(
                title,
                axis,
                IntStream.range(0, strata.size())
                        .mapToObj(h -> new Bars.Bar(strata.get(h).label(), value.applyAsDouble(h)))
                        .toList());
    }
}
