package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.io.report.AreaMap;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;
import org.quadrat.io.report.UnitMap;
import org.quadrat.kriging.autocorrelation.Moran;
import org.quadrat.kriging.autocorrelation.MoranTest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "moran",
        description = "Tests whether neighbours resemble each other, by Moran's I.",
        footer = {
            "%nWeights are row-standardised. The p-value is one-sided, under randomisation.%n%nExample:",
            "  quadrat moran examples/lucas/prior.csv --formula 'log(price) ~ log(area)' --neighbours knn:8"
        })
final class MoranCommand extends Task {
    @Parameters(paramLabel = "DATA", description = "One row a unit or area.")
    Path data;

    @Option(
            names = "--formula",
            required = true,
            paramLabel = "F",
            description = "'y ~ 1', or with covariates to test the residuals.")
    String formula;

    @Option(names = "--neighbours", required = true, paramLabel = "N", description = NeighbourSpec.HELP)
    String neighbours;

    @Option(
            names = {"--id", "--area"},
            paramLabel = "COL",
            description = "Column with the labels that a file of pairs uses (default: id, or the first).")
    @Nullable
    String id;

    @Mixin
    PlaceOptions places;

    @Override
    void execute(Run run) throws IOException {
        FileContents dataset = run.read(data);
        Table table = dataset.table();
        Regression regression = Regression.of(table, Formula.parse(formula));
        Neighbours links = NeighbourSpec.read(
                neighbours, dataset.areas(), () -> places.locations(dataset, run), () -> labels(table, run), run);
        MoranTest test = Moran.using(links).with(run.execution()).test(regression);
        run.note(test.notices());
        run.summarise(
                "i",
                test.i(),
                "expected",
                test.expected(),
                "variance",
                test.variance(),
                "z",
                test.z(),
                "p_value",
                test.pValue(),
                "p_value_two_sided",
                test.twoSidedPValue(),
                "n",
                table.rowCount());
        double[] residuals = Vectors.of(test.values());
        List<String> rows = IntStream.rangeClosed(1, residuals.length)
                .mapToObj(row -> "row " + row)
                .toList();
        report(
                run.report(),
                test,
                regression.formula(),
                dataset.areas()
                        .<Figure>map(areas -> AreaMap.of("Residuals", areas, rows, residuals))
                        .or(() -> places.locationsIfAny(dataset, run)
                                .map(at -> UnitMap.ofValues("Residuals", at, residuals))));
    }

    private List<String> labels(Table table, Run run) {
        Column column = id != null
                ? table.column(id)
                : table.has("id") ? table.column("id") : table.columns().get(0);
        run.resolve("area", column.name());
        return column.identifiers();
    }

    private static void report(Report report, MoranTest test, Formula formula, Optional<Figure> map) {
        String p = test.pValue() < 1e-4 ? "below 0.0001" : Text.fixed(test.pValue(), 4);
        String verdict = test.pValue() < 0.05
                ? "Neighbours resemble each other more than chance would explain."
                : test.pValue() > 0.975
                        ? "Neighbours differ more than chance would explain."
                        : "There is no evidence that neighbours resemble each other.";
        double[] values = Vectors.of(test.values());
        Chart chart = Chart.of("Each unit against its neighbours", "Residual", "Mean of the neighbours")
                .points("", values, Vectors.of(test.neighbourMeans()))
                .guide(
                        Vectors.min(values),
                        test.i() * Vectors.min(values),
                        Vectors.max(values),
                        test.i() * Vectors.max(values));
        report.title("Spatial autocorrelation of " + formula.response())
                .finding("Moran's I is " + Text.rounded(test.i()) + ", against " + Text.rounded(test.expected())
                        + " expected by chance (p " + (test.pValue() < 1e-4 ? "" : "= ") + p + "). " + verdict)
                .keyFigure("Moran's I", Text.rounded(test.i()))
                .keyFigure("Standard deviations above chance", Text.fixed(test.z(), 1))
                .keyFigure("p-value, one-sided", p)
                .section("The pattern")
                .text("The values are the residuals of " + formula + ". The slope of the dashed line is Moran's I.")
                .row(Stream.concat(Stream.of(chart), map.stream()).toArray(Figure[]::new));
    }
}
