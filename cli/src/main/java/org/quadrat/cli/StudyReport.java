package org.quadrat.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.design.evaluation.Design;
import org.quadrat.design.study.Protocol;
import org.quadrat.design.study.Scenario;
import org.quadrat.design.study.Study;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;

/** The table and the report of a study. The first outcome is that of the field as it was given. */
final class StudyReport {
    private StudyReport() {}

    private record Row(Scenario scenario, Optional<Study.Outcome> outcome, Design design, String variable) {
        OptionalDouble figure(ToDoubleFunction<Study.Efficiency> field) {
            return outcome.stream()
                    .mapToDouble(each -> field.applyAsDouble(each.of(design, variable)))
                    .findFirst();
        }
    }

    static Table table(
            List<Study.Outcome> outcomes, List<Scenario> unreachable, Protocol protocol, boolean comparable) {
        List<Row> rows = new ArrayList<>();
        BiConsumer<Scenario, Optional<Study.Outcome>> add = (scenario, outcome) -> protocol.designs()
                .forEach(design ->
                        Protocol.VARIABLES.forEach(variable -> rows.add(new Row(scenario, outcome, design, variable))));
        outcomes.forEach(outcome -> add.accept(outcome.scenario(), Optional.of(outcome)));
        unreachable.forEach(scenario -> add.accept(scenario, Optional.empty()));
        return Table.withRows("efficiency", rows.size())
                .with(
                        "cells",
                        rows.stream()
                                .mapToInt(row -> row.scenario.side() * row.scenario.side())
                                .toArray())
                .withOptional(
                        "moran",
                        rows.stream().map(row -> row.scenario.targetMoran()).toList())
                .with("n", rows.stream().mapToInt(row -> row.scenario.n()).toArray())
                .with("design", rows.stream().map(row -> Text.label(row.design)).toList())
                .with("variable", rows.stream().map(Row::variable).toList())
                .withOptional(
                        "relative_efficiency",
                        rows.stream()
                                .map(row -> row.figure(Study.Efficiency::value))
                                .toList())
                .withOptional(
                        "relative_efficiency_se",
                        rows.stream()
                                .map(row -> row.figure(Study.Efficiency::standardError))
                                .toList())
                .withOptional(
                        "published",
                        rows.stream()
                                .map(row -> comparable && row.variable.equals("income")
                                        ? row.scenario.publishedEfficiency()
                                        : OptionalDouble.empty())
                                .toList())
                .withOptional(
                        "realised_moran",
                        rows.stream()
                                .map(row -> row.outcome.stream()
                                        .mapToDouble(Study.Outcome::realisedMoran)
                                        .findFirst())
                                .toList())
                .with(
                        "status",
                        rows.stream()
                                .map(row -> row.outcome.isPresent() ? "done" : "unreachable")
                                .toList())
                .with(
                        "variogram",
                        rows.stream()
                                .map(row -> row.outcome.isPresent()
                                        ? row.scenario.field().toString()
                                        : "")
                                .toList());
    }

    static void page(
            Report report,
            List<Study.Outcome> outcomes,
            Protocol protocol,
            int frames,
            String weights,
            boolean comparable) {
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
                        + protocol.designs().stream()
                                .map(design -> Text.label(design) + " "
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
                                protocol.designs().stream()
                                        .map(design -> EvaluationReport.bar(
                                                Text.label(design),
                                                first.of(design, variable).value(),
                                                1.96
                                                        * first.of(design, variable)
                                                                .standardError()))
                                        .toList()))
                        .toArray(Figure[]::new));
        List<Study.Outcome> set = outcomes.subList(1, outcomes.size());
        for (String variable : Protocol.VARIABLES) {
            report.section("Mean " + variable + ", by grid size and correlation")
                    .text("Moran's I is that of the field, under " + weights + " weights.");
            if (!set.isEmpty()) {
                report.row(protocol.designs().stream()
                        .map(design -> chart(set, design, variable))
                        .toArray(Figure[]::new));
            }
            report.table(wide(outcomes, protocol, variable, comparable));
        }
    }

    private static Chart chart(List<Study.Outcome> outcomes, Design design, String variable) {
        Chart chart = Chart.of(Text.label(design), "Cells", "Efficiency");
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
            chart = chart.line(name, cells, at.apply(0)).intervals(name, cells, at.apply(-1.96), at.apply(1.96));
        }
        return chart.level(1);
    }

    private static Table wide(List<Study.Outcome> outcomes, Protocol protocol, String variable, boolean comparable) {
        Table table = Table.withRows("study", outcomes.size())
                .with(
                        "Cells",
                        outcomes.stream()
                                .mapToDouble(
                                        each -> Vectors.square(each.scenario().side()))
                                .toArray())
                .with(
                        "n",
                        outcomes.stream().mapToInt(each -> each.scenario().n()).toArray())
                .withOptional(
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
            table = table.withOptional(
                    "Published",
                    outcomes.stream()
                            .map(each -> each.scenario().publishedEfficiency())
                            .toList());
        }
        for (Design design : protocol.designs()) {
            table = table.with(
                    Text.label(design),
                    outcomes.stream()
                            .map(each -> Text.fixed(each.of(design, variable).value(), 2) + " \u00b1 "
                                    + Text.fixed(
                                            1.96 * each.of(design, variable).standardError(), 2))
                            .toList());
        }
        return table;
    }
}
