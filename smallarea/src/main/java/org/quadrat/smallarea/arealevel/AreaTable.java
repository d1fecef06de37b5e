package org.quadrat.smallarea.arealevel;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.sampling.analysis.AddedMeans;
import org.quadrat.sampling.analysis.SurveyEstimates;

/** A table with a row for each area, or for each area and period, joined to any further table of covariates. */
public final class AreaTable {
    private final Table table;
    private final Column areas;
    private final Optional<int[]> covariateRows;
    private final Optional<String> measure;
    private final List<Notice> notices;

    private AreaTable(
            Table table, Column areas, Optional<int[]> covariateRows, Optional<String> measure, List<Notice> notices) {
        this.table = table;
        this.areas = areas;
        this.covariateRows = covariateRows;
        this.measure = measure;
        this.notices = List.copyOf(notices);
    }

    /**
     * The areas of one table. An area with no sample has an empty response.
     *
     * @param area the column of labels. If the table lacks it, its column {@code domain} will do, as in survey estimates
     */
    public static AreaTable of(Tabular data, String area) {
        Table table = data.toTable();
        return new AreaTable(table, keyOf(table, area), Optional.empty(), measureOf(table), List.of());
    }

    /**
     * The areas of a table, with the columns of another. Areas that only the covariates have are added at the end, and
     * get synthetic estimates.
     *
     * @throws InputException if the covariates lack an area of the data
     */
    public static AreaTable of(Tabular data, String area, Table covariates) {
        Table table = data.toTable();
        List<String> known = covariates.column(area).identifiers();
        Groups byLabel = Groups.of(known);
        Column own = keyOf(table, area);
        IntPredicate unknown = row -> byLabel.indexOf(own.label(row)) < 0;
        IntStream.range(0, own.size())
                .filter(unknown)
                .findFirst()
                .ifPresent(row -> own.refuseAny(
                        unknown,
                        "is an area that " + covariates.source() + " lacks." + Spelling.lookalike(own.label(row), known)
                                + " Add its covariates"));
        Groups present = own.groups();
        int[] rows = IntStream.concat(
                        IntStream.range(0, own.size()).map(row -> byLabel.firstRowOf(own.label(row))),
                        IntStream.range(0, known.size()).filter(row -> present.indexOf(known.get(row)) < 0))
                .toArray();
        List<Notice> notices = new ArrayList<>();
        Table joined = covariates.select(rows);
        // A covariate that the second table replaces is no longer the survey's estimate.
        Table figures = table.without(column -> covariates.columnNames().stream()
                .anyMatch(name -> column.name().equals(AddedMeans.covarianceName(name, name))));
        for (Column column : figures.columns()) {
            if (!joined.has(column.name())) {
                joined = holdsNumbers(column) && !column.equals(own)
                        ? withNumbers(joined, column)
                        : withText(joined, column);
            } else if (!column.equals(own)) {
                notices.add(Notice.warning("Both files have a column " + Text.quote(column.name()) + ". That of "
                        + covariates.source() + " is used."));
            }
        }
        return new AreaTable(joined, joined.column(area), Optional.of(rows), measureOf(table), notices);
    }

    private static Column keyOf(Table table, String area) {
        return table.column(!table.has(area) && table.has("domain") ? "domain" : area);
    }

    /** What a table of survey estimates says that it measured, if all its rows agree. */
    private static Optional<String> measureOf(Table table) {
        if (!table.has(SurveyEstimates.MEASURE)) {
            return Optional.empty();
        }
        Column column = table.column(SurveyEstimates.MEASURE);
        List<String> texts = IntStream.range(0, column.size())
                .mapToObj(column::label)
                .filter(text -> !text.isEmpty())
                .distinct()
                .toList();
        return texts.size() == 1 ? Optional.of(texts.get(0)) : Optional.empty();
    }

    /** Codes such as 07 and 3a stay text. */
    private static boolean holdsNumbers(Column column) {
        return column.isMostlyNumeric()
                && IntStream.range(0, column.size())
                        .noneMatch(row ->
                                !column.isMissing(row) && column.label(row).matches("0\\d+|.*[\\p{L}&&[^eE]].*"));
    }

    /** Numbers are read under their own file's decimal mark, before they join the other file's. */
    private static Table withNumbers(Table joined, Column column) {
        double[] values = column.numbersOrNaN();
        return joined.withGaps(
                column.name(), Vectors.of(joined.rowCount(), row -> row < values.length ? values[row] : Double.NaN));
    }

    private static Table withText(Table joined, Column column) {
        return joined.with(
                column.name(),
                IntStream.range(0, joined.rowCount())
                        .mapToObj(row -> row < column.size() ? column.text(row) : "")
                        .toList());
    }

    public Table table() {
        return table;
    }

    /** The column of area labels. */
    public Column areas() {
        return areas;
    }

    /** For each row, the row of the covariates' table that it came from, if there was such a table. */
    public Optional<int[]> covariateRows() {
        return covariateRows.map(int[]::clone);
    }

    /** In words, what a model with this formula estimates: "the mean of income" for the estimates of such a survey run. */
    public String subjectOf(Formula formula) {
        String quantity = formula.responseScale().quantity();
        return measure.filter(text -> quantity.equalsIgnoreCase("estimate"))
                .map(text -> "the " + text)
                .orElse(quantity);
    }

    public List<Notice> notices() {
        return notices;
    }
}
