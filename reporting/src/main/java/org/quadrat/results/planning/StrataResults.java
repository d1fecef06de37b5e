package org.quadrat.results.planning;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.stratification.Stratification;
import org.quadrat.design.stratification.StratifiedFrame;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;
import org.quadrat.io.report.UnitMap;
import org.quadrat.results.Results;

/** The results of stratifying a frame. */
public final class StrataResults {
    private StrataResults() {}

    /** {@code frame.csv}, which is the frame plus {@code stratum}, {@code strata.csv}, and a report. */
    public static Results of(StratifiedFrame stratified) {
        Table table = stratified.frame().table();
        Optional<Locations> locations = stratified.frame().locations();
        Groups strata = stratified.strata();
        String method = Text.label(stratified.method());
        OptionalDouble objective = stratified.stratification().stream()
                .mapToDouble(Stratification::objective)
                .findFirst();
        Table labels = Columns.forRowsOf(table).with("stratum", strata.rowLabels());
        Results results = new Results().note(stratified.notices());
        results.add("frame.csv", results.extend(table, labels), locations)
                .addRaster("frame.csv", () -> labels, locations)
                .add("strata.csv", stratified.toTable())
                .summarise(
                        "method", method, "strata", strata.count(), "units", table.rowCount(), "objective", objective);

        Report report = results.report()
                .title("Strata")
                .finding("Cut " + Text.count(table.rowCount(), "unit") + " into "
                        + Text.count(strata.count(), "stratum") + " by " + method + ".")
                .keyFigure("Units", Text.rounded(table.rowCount()))
                .keyFigure("Strata", Text.rounded(strata.count()))
                .section("The strata");
        objective.ifPresent(
                value -> report.finding(
                                "The objective is " + Text.rounded(value)
                                        + ": under Neyman allocation, a sample of n should estimate the mean with a standard error of about that over the square root of n.")
                        .keyFigure("Objective", Text.rounded(value))
                        .text(
                                "Strata are numbered by their mean prediction. Each sd is the spread that true values are expected to have, prediction errors included."));
        locations.ifPresent(at -> report.row(Stream.concat(
                        stratified.map().stream().map(map -> UnitMap.ofValues("Prediction", at, map.means())),
                        Stream.of(UnitMap.ofGroups("Strata", at, strata)))
                .toArray(Figure[]::new)));
        report.table(objective.isPresent() ? stratified.toTable() : stratified.only("stratum", "size"));
        return results;
    }
}
