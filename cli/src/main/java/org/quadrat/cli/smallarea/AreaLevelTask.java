package org.quadrat.cli.smallarea;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.BoundaryOptions;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.formula.Formula;
import org.quadrat.results.Results;
import org.quadrat.results.areas.SmallAreaResults;
import org.quadrat.smallarea.SmallAreaFigures;
import org.quadrat.smallarea.arealevel.AreaEstimator;
import org.quadrat.smallarea.arealevel.AreaModel;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the area-level commands share: direct estimates in, a model, an MSE, benchmarking, and results out. */
@Purpose(value = "The areas and the model", options = "--sampling-variance --select-covariates")
@Purpose(value = "Totals", options = "--area-size --benchmark")
@Purpose("Errors and checks")
abstract class AreaLevelTask extends TableTask {
    @Mixin
    AreaOptions input;

    @Option(
            names = "--sampling-variance",
            required = true,
            paramLabel = "COL",
            description = "The direct estimates' variances, on the original scale.")
    String variance;

    @Mixin
    DirectEstimateOptions direct;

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

    @Option(
            names = "--no-checks",
            description = "Do not test the model against the survey; 'publishable' then rests on the CV alone.")
    boolean noChecks;

    @Option(names = "--select-covariates", description = "Drop the terms that cross-validation finds useless.")
    boolean selecting;

    @Mixin
    BoundaryOptions boundaries;

    /** A second column that, with the area, identifies a row. */
    abstract Optional<String> secondKey();

    abstract AreaModel model(AreaOptions.Input areas, List<String> rowLabels, Run run) throws IOException;

    @Override
    protected final Results execute(Run run) throws IOException {
        run.arguments().refuseIf(secondKey().isPresent(), "with several rows an area", "--boundaries");
        AreaOptions.Input data = input.read(run.inputs());
        AreaEstimator estimator = AreaEstimator.of(Formula.parse(input.formula), variance);
        estimator = secondKey().map(estimator::withRowsBy).orElse(estimator);
        estimator = direct.arcsine ? estimator.onArcsineScale() : estimator;
        estimator = selecting ? estimator.withSelectedCovariates() : estimator;
        estimator = noChecks ? estimator.withoutChecks() : estimator;
        estimator = direct.sampleSize == null ? estimator : estimator.smoothedBy(direct.sampleSize);
        estimator = areaSize == null ? estimator : estimator.withAreaSizes(areaSize);
        estimator = benchmark == null ? estimator : estimator.benchmarkedTo(benchmark);
        estimator = bootstrap == null
                ? estimator
                : estimator.withBootstrap(
                        bootstrap, run.work().random(), run.work().execution());
        SmallAreaFigures figures = estimator
                .with(model(data, estimator.rowLabels(data.areas()), run))
                .estimate(data.areas());
        return SmallAreaResults.of(
                figures,
                secondKey().isPresent()
                        ? Optional.empty()
                        : boundaries.read(input.area, data.geometry(), run.inputs()));
    }
}
