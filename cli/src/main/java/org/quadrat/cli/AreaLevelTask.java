package org.quadrat.cli;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.arealevel.AreaData;
import org.quadrat.smallarea.arealevel.AreaModel;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the area-level commands share: direct estimates in, a model, an MSE, benchmarking, and results out. */
abstract class AreaLevelTask extends Task {
    @Mixin
    AreaOptions input;

    @Option(
            names = "--sampling-variance",
            required = true,
            paramLabel = "COL",
            description = "The direct estimates' variances, on the original scale.")
    String variance;

    @Option(
            names = "--smooth-variances",
            paramLabel = "COL",
            description = "Smooth them against this column of sample sizes.")
    @Nullable
    String sampleSize;

    @Option(names = "--arcsine", description = "Model a share on the arcsine scale.")
    boolean arcsine;

    @Option(
            names = "--bootstrap",
            paramLabel = "B",
            description = "Take the MSE from so many parametric bootstrap replicates (default: analytic).")
    @Nullable
    Integer bootstrap;

    @Option(names = "--area-size", paramLabel = "COL", description = "Each area's number of units. Adds totals.")
    @Nullable
    String areaSize;

    @Option(
            names = "--benchmark",
            paramLabel = "TOTAL",
            description = "Scale the estimates so that the areas' totals add up to this.")
    @Nullable
    Double benchmark;

    @Mixin
    BoundaryOptions boundaries;

    /** A second column that, with the area, identifies a row. */
    abstract Optional<String> secondKey();

    abstract AreaModel model(AreaOptions.Input areas, List<String> rowLabels, Run run) throws IOException;

    @Override
    final void execute(Run run) throws IOException {
        AreaOptions.Input areas = input.read(run);
        Table table = areas.table();
        Formula formula = Formula.parse(input.formula);
        List<String> labels = secondKey()
                .map(table::column)
                .map(second -> Run.columnsFor(table)
                        .with(
                                "area and " + second.name(),
                                IntStream.range(0, table.rowCount())
                                        .mapToObj(row -> areas.areas().label(row) + " / " + second.label(row))
                                        .toList())
                        .columns()
                        .get(0))
                .orElse(areas.areas())
                .identifiers();
        AreaData.Options options = arcsine ? AreaData.Options.PLAIN.onArcsineScale() : AreaData.Options.PLAIN;
        AreaData data = AreaData.of(
                table,
                labels,
                formula,
                table.column(variance),
                sampleSize == null
                        ? options
                        : options.smoothedBy(table.column(sampleSize).numbersOrNaN()));
        AreaModel model = model(areas, labels, run);
        Optional<double[]> sizes =
                Optional.ofNullable(areaSize).map(name -> table.column(name).numbers(size -> size > 0, "above 0"));
        if (benchmark != null && (sizes.isEmpty() || secondKey().isPresent())) {
            throw new InputException("--benchmark needs --area-size, and one row an area.");
        }
        AreaEstimates estimates = bootstrap == null
                ? model.estimate(data)
                : model.estimate(data, bootstrap, run.random(), run.execution());
        estimates = benchmark == null ? estimates : estimates.benchmarked(sizes.orElseThrow(), benchmark);
        Table result = SmallAreaReport.table(estimates, sizes);
        if (secondKey().isPresent()) {
            result = Run.columnsFor(result)
                    .with("area", areas.areas().groups().rowLabels())
                    .with(
                            secondKey().get(),
                            table.column(secondKey().get()).groups().rowLabels())
                    .withColumnsOf(result.without(column -> column.name().equals("area")));
            refuseIfGiven("with several rows an area", "--boundaries");
        }
        SmallAreaReport.publish(
                run,
                formula.responseScale().quantity(),
                result,
                estimates,
                secondKey().isPresent() ? Optional.empty() : boundaries.read(input.area, areas.geometry(), run));
    }
}
