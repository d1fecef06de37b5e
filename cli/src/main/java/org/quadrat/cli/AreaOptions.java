package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A table with one row an area, joined to any file of covariates. */
final class AreaOptions {
    @Parameters(
            paramLabel = "DATA",
            description =
                    "One row an area, such as the estimates.csv of 'quadrat estimate --by'. An area with no sample has an empty response.")
    Path data;

    @Option(
            names = "--area",
            required = true,
            paramLabel = "COL",
            description = "The areas' labels. In DATA, a column 'domain' will do.")
    String area;

    @Option(
            names = "--formula",
            required = true,
            paramLabel = "F",
            description = "As in R: 'direct ~ x', or 'log(direct) ~ x'.")
    String formula;

    @Option(
            names = "--covariates",
            paramLabel = "FILE",
            description = "More columns, joined by area. Areas that only this file has get synthetic estimates.")
    @Nullable
    Path covariates;

    /** The joined table, its column of areas, and the file that may hold their geometry. */
    record Input(Table table, Column areas, FileContents geometry) {}

    Input read(Run run) throws IOException {
        FileContents first = run.read(data);
        Table table = first.table();
        String key = !table.has(area) && table.has("domain") ? "domain" : area;
        if (covariates == null) {
            return new Input(table, table.column(key), first);
        }
        FileContents second = run.read(covariates);
        List<String> known = second.table().column(area).identifiers();
        Groups byLabel = Groups.of(known);
        Column own = table.column(key);
        IntStream.range(0, own.size())
                .filter(row -> byLabel.indexOf(own.label(row)) < 0)
                .findFirst()
                .ifPresent(row -> own.refuseAny(
                        each -> byLabel.indexOf(own.label(each)) < 0,
                        "is an area that " + covariates + " lacks." + Spelling.lookalike(own.label(row), known)
                                + " Add its covariates"));
        Groups present = own.groups();
        int[] rows = IntStream.concat(
                        IntStream.range(0, own.size()).map(row -> byLabel.firstRowOf(own.label(row))),
                        IntStream.range(0, known.size()).filter(row -> present.indexOf(known.get(row)) < 0))
                .toArray();
        Table joined = second.table().select(rows);
        for (Column column : table.columns()) {
            if (!joined.has(column.name())) {
                joined = column.isMostlyNumeric() && !column.equals(own)
                        ? withNumbers(joined, column)
                        : withText(joined, column);
            } else if (!column.equals(own)) {
                run.warn("Both files have a column " + Text.quote(column.name()) + ". That of " + covariates
                        + " is used.");
            }
        }
        return new Input(
                joined,
                joined.column(area),
                new FileContents(
                        joined, second.areas().map(polygons -> polygons.select(rows)), second.crs(), List.of()));
    }

    /** Numbers are read under their own file's decimal mark. Codes such as 07 and 3a stay text. */
    private static Table withNumbers(Table joined, Column column) {
        if (IntStream.range(0, column.size())
                .anyMatch(row -> !column.isMissing(row) && column.label(row).matches("0\\d+|.*[\\p{L}&&[^eE]].*"))) {
            return withText(joined, column);
        }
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
}
