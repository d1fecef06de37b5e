package org.quadrat.results.planning;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.round.ConventionalComparison;
import org.quadrat.design.round.ConventionalComparison.Variable;
import org.quadrat.design.round.DesignedRound;
import org.quadrat.design.round.Promise;
import org.quadrat.io.report.Report;
import org.quadrat.sampling.allocation.Allocation;

/** The opening of a design's report: what a director wants to know, before any method. */
final class DesignHeadline {
    /** A promise that is less sure than this is given as a range. */
    private static final double NOTICEABLE = 0.05;

    /** A smaller saving or loss is within the error of the comparison. */
    private static final double LEAST_SAVING = 0.03;

    private static final double NOTICEABLE_LOSS = 1.03;

    private DesignHeadline() {}

    private static Optional<Variable> worstOther(ConventionalComparison comparison) {
        return comparison.variables().stream()
                .filter(each -> !each.role().equals("named"))
                .max(Comparator.comparingDouble(Variable::ratio));
    }

    static void write(Report report, DesignedRound round) {
        Promise promise = round.promise();
        String quantity = round.maps().get(0).quantity();
        report.title("Survey design for the mean of "
                + round.maps().stream().map(CheckedMap::quantity).collect(Collectors.joining(", ")));

        Allocation allocation = round.allocation();
        String sample = round.clusters().isPresent()
                ? Text.count(Math.round(promise.households()), "household") + " in " + Text.rounded(allocation.n())
                        + " of " + Text.count(allocation.strata().populationSize(), "cluster")
                : Text.rounded(allocation.n()) + " from "
                        + Text.count(allocation.strata().populationSize(), "unit");
        boolean unsure = promise.uncertainty() > NOTICEABLE && promise.standardError() > 0;
        String range = Text.rounded(promise.low()) + " to " + Text.rounded(promise.high());
        report.finding("A sample of " + sample
                        + (allocation.sizes().length == 1
                                ? ""
                                : ", in " + Text.count(allocation.sizes().length, "stratum") + ",")
                        + " should estimate the mean of " + quantity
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
                .keyFigure("Expected standard error", Text.rounded(promise.standardError()));
        promise.cv().ifPresent(cv -> report.keyFigure("As a share of the mean (CV)", Text.percent(cv)));
        round.comparison()
                .filter(any -> promise.standardError() > 0)
                .ifPresent(comparison -> againstConventional(report, comparison));
        promise.relativeEfficiency().stream()
                .filter(any -> round.comparison().isEmpty())
                .forEach(efficiency -> report.finding("That is " + Text.fixed(efficiency, 2)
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
                report.finding("It is expected to meet " + Text.count(set, "target")
                        + (tight > 0
                                ? ", of which " + tight + " set its size,"
                                : " with room to spare, since a smaller sample could not be stratified or calibrated as this one is,")
                        + " at a cost of "
                        + Text.rounded(round.optimal().orElseThrow().cost()) + ". Each has a chance of at least "
                        + Math.round(100 * Arrays.stream(chances(round)).min().orElse(1))
                        + "% of being met in the field, and "
                        + Text.fixed(
                                Arrays.stream(chances(round))
                                        .map(chance -> 1 - chance)
                                        .sum(),
                                1) + " can be expected to fall short.");
            }
        });
    }

    private static double[] chances(DesignedRound round) {
        return Arrays.stream(round.targets().orElseThrow().column("chance").numbersOrNaN())
                .filter(Double::isFinite)
                .toArray();
    }

    /** The saving is that of the named variable that gains least, since the conventional design would have to match them all. */
    private static void againstConventional(Report report, ConventionalComparison comparison) {
        List<Variable> named = comparison.variables().stream()
                .filter(each -> each.role().equals("named"))
                .toList();
        double saving = named.stream()
                .mapToDouble(each -> 1 - 1 / each.costMultiple().orElse(Double.POSITIVE_INFINITY))
                .min()
                .orElseThrow();
        String against = "Against a conventional design, which is stratified, sorted and calibrated, it ";
        report.finding(against
                        + (saving < LEAST_SAVING
                                ? "saves nothing."
                                : saving == 1
                                        ? "is more precise than that could be with every cluster."
                                        : "gives the same precision for about " + Math.round(100 * saving) + "% less."))
                .keyFigure(
                        "Saving on a conventional design",
                        saving < LEAST_SAVING ? "none" : saving == 1 ? "all" : Math.round(100 * saving) + "%");
        // The other figures reach the opening only if they lose. Otherwise their section tells of them.
        worstOther(comparison)
                .filter(other -> other.ratio() > NOTICEABLE_LOSS)
                .ifPresent(other -> report.finding(
                        "The cost is in other figures: the standard error of " + Text.quote(other.name()) + " is "
                                + Text.percent(other.ratio() - 1) + " larger than under the conventional design."));
        named.get(0)
                .withoutQuestions()
                .ifPresent(without -> report.finding("The listing's questions lower the standard error of "
                        + named.get(0).name() + " by "
                        + Text.percent(1 - named.get(0).standardError() / without) + ", which is worth "
                        + Math.round(
                                100 * (Vectors.square(without / named.get(0).standardError()) - 1))
                        + "% more interviews. That is in these figures, but their cost is not."));
    }
}
