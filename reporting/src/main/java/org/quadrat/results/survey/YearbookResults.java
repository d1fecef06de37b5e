package org.quadrat.results.survey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.excel.Publication;
import org.quadrat.results.Results;
import org.quadrat.sampling.analysis.Yearbook;

/** The results of a list of tables. */
public final class YearbookResults {
    private static final List<String> COLUMNS = List.of(
            "measure",
            "variable",
            "level",
            "estimate",
            "se",
            "cv",
            "lower",
            "upper",
            "deff",
            "n",
            "df",
            "clusters",
            "publishable",
            "reason");

    private YearbookResults() {}

    /**
     * {@code tables.xlsx}, with a list of contents; {@code estimates.csv}, with every figure under the number of its row in the list; and a report.
     *
     * @param shown what the workbook shows beside each estimate
     */
    public static Results of(List<Yearbook.Entry> tables, List<TablePart> shown) {
        Results results = new Results();
        List<Publication.Page> pages = new ArrayList<>();
        Table.Builder figures = Table.builder(
                "estimates",
                Stream.concat(Stream.of("table", "title", "domain"), COLUMNS.stream())
                        .toList());
        Map<Notice, List<String>> concerned = new LinkedHashMap<>();
        List<String> titles = new ArrayList<>();
        for (Yearbook.Entry entry : tables) {
            List<Publication.Page> own = EstimateWorkbook.pages(entry.estimates(), shown, entry.title());
            String sheets = (pages.size() + 1) + (own.size() > 1 ? " to " + (pages.size() + own.size()) : "");
            pages.addAll(own);
            titles.add(entry.title().isEmpty() ? own.get(0).title() : entry.title());
            entry.estimates()
                    .notices()
                    .forEach(notice -> concerned
                            .computeIfAbsent(notice, any -> new ArrayList<>())
                            .add(sheets));
            Table table = entry.estimates().toTable();
            for (int row = 0; row < table.rowCount(); row++) {
                int at = row;
                figures.add(
                        0,
                        Stream.concat(
                                        Stream.of(
                                                Integer.toString(titles.size()),
                                                titles.get(titles.size() - 1),
                                                entry.estimates()
                                                        .cells()
                                                        .get(row)
                                                        .domain()),
                                        COLUMNS.stream()
                                                .map(name -> table.column(
                                                                table.has(name + "_of_estimate")
                                                                        ? name + "_of_estimate"
                                                                        : name)
                                                        .text(at)))
                                .toList());
            }
        }
        concerned.forEach((notice, sheets) -> results.note(List.of(
                sheets.size() == tables.size()
                        ? notice
                        : new Notice(
                                notice.kind(),
                                (sheets.size() == 1 && !sheets.get(0).contains(" ") ? "Table " : "Tables ")
                                        + String.join(", ", sheets) + ": " + notice.text()))));
        int[] cells = tables.stream()
                .mapToInt(entry -> entry.estimates().cells().size())
                .toArray();
        int[] fit = tables.stream()
                .mapToInt(entry -> (int) entry.estimates().cells().stream()
                        .filter(cell -> cell.estimate().reliability().publishable())
                        .count())
                .toArray();
        int all = Arrays.stream(cells).sum();
        int publishable = Arrays.stream(fit).sum();
        results.add("estimates.csv", figures.build(DecimalMark.POINT))
                .addWorkbook("tables.xlsx", pages, true)
                .summarise("tables", tables.size(), "cells", all, "publishable", publishable);
        results.report()
                .title("A yearbook of " + Text.count(pages.size(), "table"))
                .finding("Made " + Text.count(pages.size(), "table") + " with " + Text.count(all, "figure")
                        + ", in tables.xlsx. " + EstimateReport.verdict(all - (long) publishable))
                .keyFigure("Tables", Text.rounded(pages.size()))
                .keyFigure("Figures", Text.rounded(all))
                .keyFigure("Publishable", Text.rounded(publishable))
                .section("Contents")
                .table(Table.ofRows("contents", tables.size())
                        .with("title", titles)
                        .with("figures", cells)
                        .with("publishable", fit));
        return results;
    }
}
