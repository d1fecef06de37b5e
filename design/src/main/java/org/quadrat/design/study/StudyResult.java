package org.quadrat.design.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.simulation.RentModel;

/**
 * The findings of a study.
 *
 * @param outcomes one for each of the reachable scenarios, in their order
 */
public record StudyResult(Protocol protocol, Scenarios scenarios, List<Study.Outcome> outcomes, List<Notice> notices)
        implements Tabular {
    public StudyResult {
        outcomes = List.copyOf(outcomes);
        notices = List.copyOf(notices);
    }

    /**
     * Returns whether the baseline, the number of strata and the field are the paper's, so that its figures can be
     * shown beside these.
     */
    public boolean isComparableWithPaper() {
        return protocol.baseline() == Protocol.PUBLISHED.baseline()
                && protocol.strata() == Protocol.PUBLISHED.strata()
                && scenarios.reachable().get(0).field().equals(RentModel.PUBLISHED_FIELD);
    }

    /** Returns the labels of the compared designs: first the protocol's, then your own. The baseline is not added. */
    public List<String> labels() {
        return Stream.concat(
                        protocol.designs().stream().map(DesignKind::label),
                        outcomes.stream()
                                .flatMap(outcome -> outcome.efficiencies().stream())
                                .map(Study.Efficiency::label))
                .distinct()
                .toList();
    }

    private record Row(Scenario scenario, Optional<Study.Outcome> outcome, String design, String variable) {
        OptionalDouble figure(ToDoubleFunction<Study.Efficiency> field) {
            return outcome.stream()
                    .mapToDouble(each -> field.applyAsDouble(each.of(design, variable)))
                    .findFirst();
        }
    }

    /** Returns a row for each scenario, design and variable. Unreachable scenarios come last, without figures. */
    @Override
    public Table toTable() {
        List<Row> rows = new ArrayList<>();
        BiConsumer<Scenario, Optional<Study.Outcome>> add = (scenario, outcome) -> labels().forEach(design ->
                Protocol.VARIABLES.forEach(variable -> rows.add(new Row(scenario, outcome, design, variable))));
        outcomes.forEach(outcome -> add.accept(outcome.scenario(), Optional.of(outcome)));
        scenarios.unreachable().forEach(scenario -> add.accept(scenario, Optional.empty()));
        return Table.ofRows("efficiency", rows.size())
                .with(
                        "cells",
                        rows.stream()
                                .mapToInt(row -> row.scenario.side() * row.scenario.side())
                                .toArray())
                .withGaps(
                        "moran",
                        rows.stream().map(row -> row.scenario.targetMoran()).toList())
                .with("n", rows.stream().mapToInt(row -> row.scenario.n()).toArray())
                .with("design", rows.stream().map(Row::design).toList())
                .with("variable", rows.stream().map(Row::variable).toList())
                .withGaps(
                        "relative_efficiency",
                        rows.stream()
                                .map(row -> row.figure(Study.Efficiency::value))
                                .toList())
                .withGaps(
                        "relative_efficiency_se",
                        rows.stream()
                                .map(row -> row.figure(Study.Efficiency::standardError))
                                .toList())
                .withGaps(
                        "published",
                        rows.stream()
                                .map(row -> isComparableWithPaper() && row.variable.equals("income")
                                        ? row.scenario.publishedEfficiency()
                                        : OptionalDouble.empty())
                                .toList())
                .withGaps(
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

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
