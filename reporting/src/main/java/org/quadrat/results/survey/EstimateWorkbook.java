package org.quadrat.results.survey;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.io.internal.excel.Publication;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.TableCell;
import org.quadrat.sampling.estimation.Estimate;

/** Lays a table of estimates out for publication: a sheet for each variable, domains down it, and levels or quantiles across. */
final class EstimateWorkbook {
    private static final List<String> PARTS = List.of("Estimate", "Standard error");
    private static final List<String> NOTES = List.of(
            "( ) Too weak to publish; estimates.csv gives the reason.", ".. No estimate, or no measurable error.");

    private EstimateWorkbook() {}

    static List<Publication.Page> pages(SurveyEstimates estimates) {
        Map<List<String>, List<TableCell>> sheets = new LinkedHashMap<>();
        // A variable's quantiles share a sheet, as a category's levels do.
        estimates
                .cells()
                .forEach(cell -> sheets.computeIfAbsent(
                                List.of(
                                        cell.variable(),
                                        cell.level().isEmpty() ? Boolean.toString(cell.isShare()) : cell.measure()),
                                key -> new ArrayList<>())
                        .add(cell));
        return sheets.values().stream()
                .map(cells -> page(cells, estimates.domainColumns()))
                .toList();
    }

    private static String heading(TableCell cell) {
        return cell.level().isEmpty() ? cell.measure() : cell.level();
    }

    private static Publication.Page page(List<TableCell> cells, List<String> by) {
        TableCell first = cells.get(0);
        List<String> groups =
                cells.stream().map(EstimateWorkbook::heading).distinct().toList();
        Map<String, Map<String, TableCell>> byDomain = new LinkedHashMap<>();
        cells.forEach(cell -> byDomain.computeIfAbsent(cell.domain(), label -> new HashMap<>())
                .put(heading(cell), cell));
        List<Publication.Line> lines = byDomain.values().stream()
                .map(own -> {
                    List<String> parts = own.values().iterator().next().parts();
                    return new Publication.Line(
                            by.isEmpty() ? List.of("all") : parts,
                            parts.contains("all"),
                            groups.stream()
                                    .flatMap(group -> values(own.get(group)))
                                    .toList());
                })
                .toList();
        String what = cells.stream().map(TableCell::measure).distinct().count() == 1
                ? "The " + first.measure()
                : first.variable();
        return new Publication.Page(
                first.variable(),
                what + (by.isEmpty() ? "" : ", by " + String.join(" and ", by)),
                by.isEmpty() ? List.of("Population") : by,
                groups,
                PARTS,
                lines,
                first.isShare(),
                NOTES);
    }

    private static Stream<Publication.Value> values(@Nullable TableCell cell) {
        if (cell == null) {
            return Stream.of(new Publication.Value(Double.NaN, false), new Publication.Value(Double.NaN, false));
        }
        Estimate estimate = cell.estimate();
        boolean weak = !estimate.reliability().publishable();
        return Stream.of(
                new Publication.Value(estimate.value(), weak),
                new Publication.Value(
                        weak && estimate.standardError() == 0 ? Double.NaN : estimate.standardError(), weak));
    }
}
