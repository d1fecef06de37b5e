package org.quadrat.results.survey;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.io.internal.excel.Publication;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.TableCell;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.internal.statistics.Intervals;

/**
 * Lays estimates out for publication, with totals first. A variable has a sheet with its domains down it, and its levels or
 * quantiles across. Under two domain columns, the second goes across instead, and each level has a sheet of its own.
 */
final class EstimateWorkbook {
    private static final String MARGIN = "all";
    private static final String TOTAL = "Total";

    private final SurveyEstimates estimates;
    private final TableWords words;
    private final List<TablePart> shown;
    private final boolean twoWay;

    private EstimateWorkbook(SurveyEstimates estimates, List<TablePart> shown) {
        this.estimates = estimates;
        this.shown = shown.stream().distinct().toList();
        words = new TableWords(estimates);
        twoWay = estimates.domainColumns().size() == 2;
    }

    /** @param title the table's own, or an empty one to have it made from the variables */
    static List<Publication.Page> pages(SurveyEstimates estimates, List<TablePart> shown, String title) {
        EstimateWorkbook book = new EstimateWorkbook(estimates, shown);
        Collection<List<TableCell>> sheets = estimates.layout().stream()
                .collect(Collectors.groupingBy(book::sheetOf, LinkedHashMap::new, Collectors.toList()))
                .values();
        return sheets.stream()
                .map(cells -> book.page(cells, title, sheets.size() > 1))
                .toList();
    }

    /** A variable's quantiles share a sheet, as a category's levels do. */
    private List<String> sheetOf(TableCell cell) {
        return twoWay
                ? List.of(cell.measure(), cell.level())
                : List.of(cell.variable(), cell.level().isEmpty() ? Boolean.toString(cell.isShare()) : cell.measure());
    }

    private String groupOf(TableCell cell) {
        return twoWay
                ? cell.parts().get(1)
                : cell.level().isEmpty() ? TableWords.capitalised(words.measure(cell)) : cell.level();
    }

    private Comparator<String> totalFirst(int column) {
        return Comparator.<String, Boolean>comparing(label -> !label.equals(MARGIN))
                .thenComparing(estimates
                        .sample()
                        .rows()
                        .column(estimates.domainColumns().get(column))
                        .labelOrder());
    }

    private Publication.Page page(List<TableCell> cells, String title, boolean oneOfSeveral) {
        TableCell first = cells.get(0);
        List<String> stub = estimates.domainColumns().stream()
                .limit(twoWay ? 1 : Long.MAX_VALUE)
                .map(words::variable)
                .toList();
        Stream<String> headings = cells.stream().map(this::groupOf).distinct();
        List<String> groups = (twoWay ? headings.sorted(totalFirst(1)) : headings).toList();
        Map<List<String>, Map<String, TableCell>> rows = new TreeMap<>(IntStream.range(0, stub.size())
                .mapToObj(c -> Comparator.<List<String>, String>comparing(labels -> labels.get(c), totalFirst(c)))
                .reduce(Comparator::thenComparing)
                .orElse(Comparator.comparingInt(List::size)));
        cells.forEach(cell -> rows.computeIfAbsent(cell.parts().subList(0, stub.size()), labels -> new HashMap<>())
                .put(groupOf(cell), cell));
        List<Publication.Part> parts = parts(first);
        List<Publication.Line> lines = rows.entrySet().stream()
                .map(row -> new Publication.Line(
                        stub.isEmpty()
                                ? List.of(TOTAL)
                                : row.getKey().stream()
                                        .map(EstimateWorkbook::printed)
                                        .toList(),
                        row.getKey().contains(MARGIN),
                        groups.stream()
                                .flatMap(group -> values(row.getValue().get(group), parts.size()))
                                .toList()))
                .toList();
        String what = twoWay
                ? words.series(first)
                : cells.stream().map(TableCell::measure).distinct().count() == 1
                        ? words.measure(first)
                        : words.variable(first.variable());
        return new Publication.Page(
                first.variable() + (twoWay ? " " + first.level() : ""),
                title.isEmpty()
                        ? TableWords.capitalised(what) + words.scope()
                        : title + (oneOfSeveral ? ": " + what : ""),
                stub.isEmpty() ? List.of("") : stub,
                twoWay ? groups.stream().map(EstimateWorkbook::printed).toList() : groups,
                parts,
                lines,
                notes(lines, title));
    }

    private static String printed(String label) {
        return label.equals(MARGIN) ? TOTAL : label;
    }

    private List<Publication.Part> parts(TableCell first) {
        Publication.Unit unit = first.isShare() ? Publication.Unit.PER_CENT : Publication.Unit.AMOUNT;
        String level = Intervals.inWords(first.estimate().reliability().confidence());
        return Stream.concat(
                        Stream.of(new Publication.Part("Estimate", unit)),
                        shown.stream().flatMap(part -> switch (part) {
                            case SE -> Stream.of(new Publication.Part("Standard error", unit));
                            case CV -> Stream.of(new Publication.Part("CV", Publication.Unit.PER_CENT));
                            case INTERVAL ->
                                Stream.of(
                                        new Publication.Part(level + " from", unit),
                                        new Publication.Part(level + " to", unit));
                            case N -> Stream.of(new Publication.Part("Sample size", Publication.Unit.COUNT));
                        }))
                .toList();
    }

    private Stream<Publication.Value> values(@Nullable TableCell cell, int count) {
        if (cell == null || estimates.isWithheld(cell)) {
            return Collections.nCopies(count, new Publication.Value(Double.NaN, false, cell == null ? ".." : "x"))
                    .stream();
        }
        Estimate estimate = cell.estimate();
        boolean weak = !estimate.reliability().publishable();
        DoubleFunction<Publication.Value> error =
                value -> new Publication.Value(weak && estimate.standardError() == 0 ? Double.NaN : value, weak);
        return Stream.concat(
                Stream.of(new Publication.Value(estimate.value(), weak)),
                shown.stream().flatMap(part -> switch (part) {
                    case SE -> Stream.of(error.apply(estimate.standardError()));
                    case CV -> Stream.of(error.apply(estimate.cv().orElse(Double.NaN)));
                    case INTERVAL -> Stream.of(error.apply(estimate.lower()), error.apply(estimate.upper()));
                    case N -> Stream.of(new Publication.Value(estimate.n(), false));
                }));
    }

    /** Only the signs that the table uses are explained. */
    private List<String> notes(List<Publication.Line> lines, String title) {
        List<Publication.Value> values =
                lines.stream().flatMap(line -> line.values().stream()).toList();
        Predicate<String> uses = sign -> values.stream()
                .anyMatch(value -> Double.isNaN(value.number()) && value.sign().equals(sign));
        List<String> notes = new ArrayList<>();
        estimates
                .condition()
                .filter(any -> !title.isEmpty())
                .ifPresent(condition -> notes.add("Population: " + condition + "."));
        if (values.stream().anyMatch(Publication.Value::weak)) {
            notes.add("( ) The sample is too small for a reliable figure.");
        }
        if (uses.test("..")) {
            notes.add(".. No estimate, or no measurable error.");
        }
        if (uses.test("x")) {
            notes.add("x Withheld for confidentiality.");
        }
        return notes;
    }
}
