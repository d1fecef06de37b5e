package org.quadrat.results.simulation;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import org.quadrat.core.internal.Precision;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.design.study.Protocol;
import org.quadrat.design.study.Scenario;
import org.quadrat.design.study.Study;
import org.quadrat.design.study.StudyResult;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;
import org.quadrat.results.Results;
import org.quadrat.results.internal.spatial.VariogramReport;

/** The results of a simulation study. */
public final class StudyResults {
    private StudyResults() {}

    /**
     * {@code efficiency.csv}, and a report.
     *
     * @param frames the number of frames that each scenario was run on
     * @param example a frame to show, from {@link Study#example}
     */
    public static Results of(StudyResult result, int frames, Protocol.Frame example) {
        Results results = new Results()
                .note(result.notices())
                .add("efficiency.csv", result.toTable())
                .summarise(
                        "scenarios",
                        result.scenarios().reachable().size(),
                        "unreachable",
                        result.scenarios().unreachable().size(),
                        "frames",
                        frames,
                        "baseline",
                        Text.label(result.protocol().baseline()));
        page(results.report(), result, frames);
        EvaluationReport.maps(
                results.report().section("The first frame"),
                example.map().locations(),
                "field",
                example.truth().numbers("field"),
                Optional.of(example.map()),
                example.prepared());
        return results;
    }

    /** The first outcome is that of the field as it was given. */
    private static void page(Report report, StudyResult result, int frames) {
        List<Study.Outcome> outcomes = result.outcomes();
        Protocol protocol = result.protocol();
        boolean comparable = result.isComparableWithPaper();
        Study.Outcome first = outcomes.get(0);
        Scenario base = first.scenario();
        String published = base.publishedEfficiency().stream()
                .filter(value -> comparable)
                .mapToObj(value -> " The paper has " + Text.fixed(value, 2) + ".")
                .findFirst()
                .orElse("");
        report.title("Simulation study")
                .finding("On a " + base.side() + " by " + base.side() + " grid with n = " + base.n() + ", over "
                        + Text.count(frames, "frame") + ", the efficiency for mean income against "
                        + Text.label(protocol.baseline()) + " is: "
                        + result.labels().stream()
                                .map(design -> design + " "
                                        + Text.fixed(first.of(design, "income").value(), 2))
                                .collect(Collectors.joining(", "))
                        + "." + published)
                .section("With the field as given: " + VariogramReport.rounded(base.field()))
                .text(
                        "Strata are made from rent's spatial pattern, so they help income only as far as it follows rent. Lines are 95% intervals over the frames.")
                .row(Protocol.VARIABLES.stream()
                        .map(variable -> Bars.of(
                                "Efficiency for mean " + variable,
                                "Against " + Text.label(protocol.baseline()),
                                result.labels().stream()
                                        .map(design -> EvaluationReport.bar(
                                                design,
                                                first.of(design, variable).value(),
                                                Precision.Z_95
                                                        * first.of(design, variable)
                                                                .standardError()))
                                        .toList()))
                        .toArray(Figure[]::new));
        List<Study.Outcome> set = outcomes.subList(1, outcomes.size());
        for (String variable : Protocol.VARIABLES) {
            report.section("Mean " + variable + ", by grid size and correlation")
                    .text("Moran's I is that of the field, under "
                            + result.scenarios().neighbours() + " weights.");
            if (!set.isEmpty()) {
                report.row(result.labels().stream()
                        .map(design -> chart(set, design, variable))
                        .toArray(Figure[]::new));
            }
            report.table(wide(result, variable, comparable));
        }
    }

    private static Chart chart(List<Study.Outcome> outcomes, String design, String variable) {
        Chart chart = Chart.of(design, "Cells", "Efficiency");
        for (double moran : outcomes.stream()
                .mapToDouble(each -> each.scenario().targetMoran().orElseThrow())
                .sorted()
                .distinct()
                .toArray()) {
            List<Study.Outcome> line = outcomes.stream()
                    .filter(each -> each.scenario().targetMoran().orElseThrow() == moran)
                    .toList();
            double[] cells = line.stream()
                    .mapToDouble(each -> Vectors.square(each.scenario().side()))
                    .toArray();
            DoubleFunction<double[]> at = errors -> line.stream()
                    .map(each -> each.of(design, variable))
                    .mapToDouble(each -> each.value() + errors * each.standardError())
                    .toArray();
            String name = "I = " + Text.rounded(moran);
            chart = chart.line(name, cells, at.apply(0))
                    .intervals(name, cells, at.apply(-Precision.Z_95), at.apply(Precision.Z_95));
        }
        return chart.level(1);
    }

    private static Table wide(StudyResult result, String variable, boolean comparable) {
        List<Study.Outcome> outcomes = result.outcomes();
        Table table = Table.ofRows("study", outcomes.size())
                .with(
                        "Cells",
                        outcomes.stream()
                                .mapToDouble(
                                        each -> Vectors.square(each.scenario().side()))
                                .toArray())
                .with(
                        "n",
                        outcomes.stream().mapToInt(each -> each.scenario().n()).toArray())
                .withGaps(
                        "Moran's I set",
                        outcomes.stream()
                                .map(each -> each.scenario().targetMoran())
                                .toList())
                .with(
                        "Realised",
                        outcomes.stream()
                                .map(each -> Text.fixed(each.realisedMoran(), 2))
                                .toList());
        if (comparable && variable.equals("income")) {
            table = table.withGaps(
                    "Published",
                    outcomes.stream()
                            .map(each -> each.scenario().publishedEfficiency())
                            .toList());
        }
        for (String design : result.labels()) {
            table = table.with(
                    design,
                    outcomes.stream()
                            .map(each -> Text.fixed(each.of(design, variable).value(), 2) + " \u00b1 "
                                    + Text.fixed(
                                            Precision.Z_95
                                                    * each.of(design, variable).standardError(),
                                            2))
                            .toList());
        }
        return table;
    }
}
