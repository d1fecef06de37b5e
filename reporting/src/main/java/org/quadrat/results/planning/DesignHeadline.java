package org.quadrat.results.planning;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.round.ClusterSummary;
import org.quadrat.design.round.DesignedRound;
import org.quadrat.design.round.Promise;
import org.quadrat.io.report.Report;
import org.quadrat.sampling.allocation.Allocation;

/** The opening of a design's report: what a director wants to know, before any method. */
final class DesignHeadline {
    /** A promise that is less sure than this is given as a range. */
    private static final double NOTICEABLE = 0.05;

    private DesignHeadline() {}

    static void write(Report report, DesignedRound round) {
        Promise promise = round.promise();
        String quantity = round.maps().get(0).quantity();
        report.title("Survey design for the mean of "
                + round.maps().stream().map(CheckedMap::quantity).collect(Collectors.joining(", ")));
        round.clusters()
                .filter(clusters -> promise.standardError() > 0)
                .ifPresent(clusters -> againstHeis(report, promise, clusters));
        Allocation allocation = round.allocation();
        String sample = round.clusters().isPresent()
                ? Text.count(Math.round(promise.households()), "household") + " in " + Text.rounded(allocation.n())
                        + " of " + Text.count(allocation.strata().populationSize(), "cluster")
                : Text.rounded(allocation.n()) + " from "
                        + Text.count(allocation.strata().populationSize(), "unit");
        boolean unsure = promise.uncertainty() > NOTICEABLE && promise.standardError() > 0;
        String range = Text.rounded(promise.low()) + " to " + Text.rounded(promise.high());
        report.finding("A sample of " + sample + ", in " + Text.count(allocation.sizes().length, "stratum")
                        + ", should estimate the mean of " + quantity
                        + " with a standard error of " + Text.rounded(promise.standardError())
                        + promise.cv().stream()
                                .mapToObj(cv -> " (CV " + Text.percent(cv) + ")")
                                .findFirst()
                                .orElse("") + "."
                        + (unsure
                                ? " Last round is a sample too, so the true figure may lie anywhere from " + range + "."
                                : ""))
                .keyFigure("Sample size", Text.rounded(Math.rint(promise.households())))
                .keyFigure(
                        round.clusters().isPresent() ? "Clusters" : "Strata",
                        Text.rounded(round.clusters().isPresent() ? allocation.n() : allocation.sizes().length))
                .keyFigure("Expected standard error", unsure ? range : Text.rounded(promise.standardError()));
        promise.relativeEfficiency()
                .ifPresent(efficiency -> report.finding("That is " + Text.fixed(efficiency, 2)
                                + " times as efficient as a simple random sample of the same size.")
                        .keyFigure("Efficiency against simple random", Text.fixed(efficiency, 2) + "\u00d7"));
        round.targets().map(targets -> targets.column("binding")).ifPresent(binding -> {
            long set = IntStream.range(0, binding.size())
                    .filter(row -> !binding.label(row).isEmpty())
                    .count();
            long tight = IntStream.range(0, binding.size())
                    .filter(row -> binding.label(row).equals("yes"))
                    .count();
            if (set > 0) {
                report.finding("It meets " + Text.count(set, "target")
                        + (tight > 0
                                ? ", of which " + tight + " set its size,"
                                : " with room to spare, since a smaller sample could not be stratified or calibrated as this one is,")
                        + " at a cost of "
                        + Text.rounded(round.optimal().orElseThrow().cost()) + ".");
            }
        });
    }

    private static void againstHeis(Report report, Promise promise, ClusterSummary clusters) {
        ClusterSummary.Comparison heis = clusters.heis();
        report.finding("At the same cost as the HEIS scheme, this design's standard error is "
                        + Text.percent(promise.standardError() / heis.standardError()) + " of that scheme's. "
                        + costOf("For the same precision, that scheme", heis))
                .keyFigure(
                        "Efficiency against HEIS",
                        Text.fixed(Vectors.square(heis.standardError() / promise.standardError()), 1) + "\u00d7");
        heis.costMultiple()
                .ifPresent(multiple -> report.keyFigure("Cost, as a share of HEIS's", Text.percent(1 / multiple)));
        clusters.sortedHeis()
                .ifPresent(sorted -> report.finding(
                        "Against that scheme at its best, with its clusters sorted geographically, the standard error is "
                                + Text.percent(promise.standardError() / sorted.standardError()) + ". "
                                + costOf("It", sorted)));
    }

    private static String costOf(String subject, ClusterSummary.Comparison other) {
        return subject
                + (other.costMultiple().isPresent()
                        ? " would cost " + Text.fixed(other.costMultiple().getAsDouble(), 1) + " times as much."
                        : " would not do even with every cluster.");
    }
}
