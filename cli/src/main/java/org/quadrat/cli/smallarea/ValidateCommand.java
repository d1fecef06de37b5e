package org.quadrat.cli.smallarea;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.results.Results;
import org.quadrat.results.areas.ValidationResults;
import org.quadrat.sampling.fieldwork.ClusterLayout;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.selection.SelectionMethod;
import org.quadrat.smallarea.comparison.MeanValidation;
import org.quadrat.smallarea.unitlevel.MapValidation;
import org.quadrat.smallarea.unitlevel.PovertyMapper;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "validate",
        description =
                "Tries models of area means, or with --poverty-line poverty maps, on repeated samples from a known population.",
        footer = {
            "%nWrites performance.csv: each method's bias, true and stated error, and coverage.%n%nExample:",
            "  quadrat smallarea validate examples/lucas/population.csv --area block --n 1500 --replicates 3 \\",
            "      --formula 'price ~ log(area) + year_built' --transformation ordered-quantile --poverty-line 40000"
        })
@Purpose(value = "The areas and the model", options = "--area --formula --estimators --bootstrap")
@Purpose(value = "Models of means", options = "--survey-covariates --smooth-variances --arcsine")
@Purpose("The samples")
final class ValidateCommand extends TableTask {
    @Parameters(paramLabel = "POPULATION", description = "One row a unit, with its response and covariates.")
    Path population;

    @Option(names = "--area", required = true, paramLabel = "COL", description = "The areas' labels.")
    String area;

    @Option(
            names = "--formula",
            required = true,
            paramLabel = "F",
            description = "As in R. An area-level model reads each column as its area's mean.")
    String formula;

    @Mixin
    MapModelOptions model;

    @Option(
            names = "--estimators",
            paramLabel = "E",
            split = ",",
            description =
                    "Beside the direct estimates. For means: fay-herriot (default), fay-herriot-naive, kernel, bayes, nested-error. For maps: census-eb and ell (default), eb.")
    List<String> estimators = new ArrayList<>();

    @Option(
            names = "--survey-covariates",
            paramLabel = "COLS",
            description = "Covariates whose area means come from each sample, not from the population.")
    List<String> surveyCovariates = new ArrayList<>();

    @Option(
            names = "--smooth-variances",
            description = "Smooth the direct estimates' variances against the sample sizes.")
    boolean smoothed;

    @Option(names = "--arcsine", description = "Model a share on the arcsine scale.")
    boolean arcsine;

    @Option(names = "--replicates", paramLabel = "R", description = "Samples to draw (default: ${DEFAULT-VALUE}).")
    int replicates = MapValidation.DEFAULT_REPLICATES;

    @Option(
            names = "--bootstrap",
            paramLabel = "B",
            description = "Replicates for a unit-level model's MSE (default: ${DEFAULT-VALUE}).")
    int bootstrap = PovertyMapper.DEFAULT_BOOTSTRAP;

    @Option(names = "--n", paramLabel = "N", description = "The size of each sample.")
    @Nullable
    Integer n;

    @Option(names = "--allocation", paramLabel = "FILE", description = "Or sizes by stratum, as for 'quadrat draw'.")
    @Nullable
    Path allocation;

    @Option(
            names = "--design",
            paramLabel = "FILE",
            description =
                    "Or the design.json of a run of 'quadrat design --draws R', whose draws are then the samples.")
    @Nullable
    Path stored;

    @Option(
            names = "--id",
            paramLabel = "COL",
            description =
                    "With --design, the population's column of the draws' identifiers (default: ${DEFAULT-VALUE}).")
    String id = "id";

    @Option(names = "--strata", paramLabel = "COL", description = "The column of strata (default: ${DEFAULT-VALUE}).")
    String strata = SampleDrawer.DEFAULT_STRATA;

    @Option(names = "--method", paramLabel = "M", description = "srs (default), systematic, or heis (with --cluster).")
    SelectionMethod method = SampleDrawer.DEFAULT_METHOD;

    @Option(
            names = "--cluster",
            paramLabel = "COL",
            description = "Clusters, which get an effect, and which heis draws.")
    @Nullable
    String cluster;

    @Option(
            names = "--unknown-clusters",
            description = "Keep the clusters' labels from the map's census, as a real census seldom has them.")
    boolean unknownClusters;

    @Override
    protected Results execute(Run run) throws IOException {
        Arguments arguments = run.arguments();
        arguments.requireExactlyOne("--n", "--allocation", "--design");
        arguments.refuseIf(allocation == null, "without --allocation", "--strata");
        arguments.refuseIf(stored == null, "without --design", "--id");
        arguments.refuseIf(stored != null, "with --design", "--method");
        arguments.refuseIf(
                model.line == null || cluster == null, "without --poverty-line and --cluster", "--unknown-clusters");
        arguments.refuseIf(model.line == null, "without --poverty-line", MapModelOptions.NAMES);
        arguments.refuseIf(
                model.line != null, "on a poverty map", "--survey-covariates", "--smooth-variances", "--arcsine");
        Table units = run.inputs().table(population);
        Execution execution = run.work().execution();
        RandomStreams random = run.work().random();
        if (stored != null) {
            Table draws = draws(run.inputs().recorded(stored), run);
            return ValidationResults.of(
                    model.line == null
                            ? ofMeans(units).with(execution).run(units, draws, id, random)
                            : ofMaps(units, arguments).with(execution).run(units, draws, id, random));
        }
        SampleDrawer design = drawer(run);
        return ValidationResults.of(
                model.line == null
                        ? ofMeans(units).with(execution).run(units, design, random)
                        : ofMaps(units, arguments).with(execution).run(units, design, random));
    }

    private static Table draws(Path design, Run run) throws IOException {
        Path draws = design.resolveSibling("draws.csv");
        if (!Files.exists(draws)) {
            throw new InputException(
                    "There is no draws.csv beside " + design
                            + ". Give the design.json of a run of 'quadrat design --draws 20'; for a frame of areas, add --rehearse with the population.");
        }
        return run.inputs().table(draws);
    }

    private SampleDrawer drawer(Run run) throws IOException {
        if (!List.of(SelectionMethod.SRS, SelectionMethod.SYSTEMATIC, SelectionMethod.HEIS)
                .contains(method)) {
            throw new InputException("--method must be srs, systematic or heis here, but is " + Text.label(method)
                    + ". For a balanced design, give --design.");
        }
        SampleDrawer design = (allocation == null
                        ? SampleDrawer.ofSize(Objects.requireNonNull(n))
                        : SampleDrawer.forAllocation(run.inputs().table(allocation)))
                .withStrata(strata)
                .with(method);
        return method.isClustered()
                ? design.with(ClusterLayout.inColumn(Arguments.required(cluster, "--method heis needs --cluster.")))
                : design;
    }

    private <E extends Enum<E>> List<E> chosen(Class<E> type) {
        return estimators.stream()
                .map(name -> Text.constant(type, name, "estimator"))
                .toList();
    }

    private MeanValidation ofMeans(Table units) {
        MeanValidation validation = MeanValidation.of(area, Formula.parse(formula))
                .withSurveyCovariates(Columns.named(units, surveyCovariates))
                .withBootstrap(bootstrap)
                .withReplicates(replicates);
        validation = estimators.isEmpty() ? validation : validation.comparing(chosen(MeanValidation.Method.class));
        validation = smoothed ? validation.withSmoothedVariances() : validation;
        validation = arcsine ? validation.onArcsineScale() : validation;
        return cluster == null ? validation : validation.withClusters(cluster);
    }

    private MapValidation ofMaps(Table units, Arguments arguments) {
        PovertyMapper mapper =
                model.mapper(PovertyMapper.DEFAULT_METHOD, units, arguments).withBootstrap(bootstrap);
        MapValidation validation = MapValidation.of(mapper, area, Formula.parse(formula))
                .withLevels(model.levels)
                .withReplicates(replicates);
        validation = estimators.isEmpty() ? validation : validation.comparing(chosen(PovertyMapper.Method.class));
        validation = cluster == null ? validation : validation.withClusters(cluster);
        validation = unknownClusters ? validation.withoutCensusClusters() : validation;
        return model.householdSize == null ? validation : validation.withSizes(model.householdSize);
    }
}
