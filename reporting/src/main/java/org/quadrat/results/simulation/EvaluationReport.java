package org.quadrat.results.simulation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.quadrat.core.internal.Precision;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.evaluation.Evaluation;
import org.quadrat.design.evaluation.PreparedDesign;
import org.quadrat.design.evaluation.Score;
import org.quadrat.io.internal.Json;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;
import org.quadrat.io.report.UnitMap;
import org.quadrat.kriging.prediction.Predictions;

/** The report of a comparison of designs. */
final class EvaluationReport {
    private EvaluationReport() {}

    static Map<String, Object> efficiencies(Evaluation evaluation) {
        Map<String, Object> byDesign = Json.object();
        evaluation.scores().forEach(score -> byDesign.put(score.label(), score.relativeEfficiency()));
        return byDesign;
    }

    static void page(Report report, Evaluation evaluation, String truth, int n, int replicates, DesignKind baseline) {
        List<Score> ranked = evaluation.scores().stream()
                .sorted(Comparator.comparingDouble(score -> -score.relativeEfficiency()))
                .toList();
        Score best = ranked.get(0);
        double coverageError = Precision.Z_95 * Math.sqrt(0.95 * 0.05 / replicates);
        report.title("Designs compared for the mean of " + truth)
                .finding("Efficiency against " + Text.label(baseline) + " at n = " + n + ": "
                        + ranked.stream()
                                .map(score -> score.label() + " " + Text.fixed(score.relativeEfficiency(), 2))
                                .collect(Collectors.joining(", "))
                        + ".")
                .finding("The best, " + best.label() + ", matches the baseline's precision with about "
                        + Text.count((long) Math.ceil(best.matchingSampleSize() - 1e-6), "unit") + ".")
                .keyFigure("Best design", best.label())
                .keyFigure("Its efficiency", Text.fixed(best.relativeEfficiency(), 2) + "\u00d7")
                .keyFigure("True mean", Text.rounded(evaluation.trueMean()))
                .section("Efficiency and honesty")
                .text(
                        "Efficiency is the baseline's mean squared error over the design's: 2 means that half the sample would do. Lines are 95% intervals for the error of "
                                + Text.count(replicates, "simulated sample")
                                + "; an exact figure has none. Intervals should hold the truth 95% of the time.")
                .row(
                        Bars.of(
                                "Efficiency",
                                "Against " + Text.label(baseline),
                                ranked.stream()
                                        .map(score -> bar(
                                                score.label(),
                                                score.relativeEfficiency(),
                                                Precision.Z_95 * score.relativeEfficiencyStandardError()))
                                        .toList()),
                        Bars.dots(
                                "Coverage of 95% intervals",
                                "Per cent",
                                ranked.stream()
                                        .map(score -> bar(score.label(), 100 * score.coverage(), 100 * coverageError))
                                        .toList()))
                .table(evaluation
                        .toTable()
                        .without(column -> column.name().startsWith("simulated")
                                || column.name().equals("relative_bias_se")));
    }

    static Bars.Bar bar(String label, double value, double halfWidth) {
        return new Bars.Bar(label, value, value - halfWidth, value + halfWidth);
    }

    /** Truth, prediction and strata side by side, as far as they exist. */
    static void maps(
            Report report,
            Locations locations,
            String name,
            double[] truth,
            Optional<Predictions> map,
            List<PreparedDesign> designs) {
        List<Figure> maps = new ArrayList<>(List.of(UnitMap.ofValues("True " + name, locations, truth)));
        map.ifPresent(predictions -> maps.add(UnitMap.ofValues("Prediction", locations, predictions.means())));
        designs.stream()
                .filter(design -> design.strata().isPresent())
                .max(Comparator.comparing(design -> design.label().startsWith("ospats")))
                .ifPresent(design -> maps.add(UnitMap.ofGroups(
                        "Strata (" + design.label().replaceFirst("-.*", "") + ")",
                        locations,
                        design.strata().orElseThrow())));
        report.row(maps.toArray(Figure[]::new));
    }
}
