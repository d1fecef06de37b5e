package org.quadrat.cli.smallarea;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.Task;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.results.Results;
import org.quadrat.results.areas.ValidationResults;
import org.quadrat.sampling.fieldwork.ClusterLayout;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.selection.SelectionMethod;
import org.quadrat.smallarea.unitlevel.MapValidation;
import org.quadrat.smallarea.unitlevel.PovertyMapper;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "validate",
        description = "Tries a poverty map on repeated samples from a population whose welfare is known.",
        footer = {
            "%nWrites performance.csv: each method's bias, true and stated error, and coverage.%n%nExample:",
            "  quadrat smallarea validate examples/lucas/population.csv --area block --n 1500 --replicates 3 \\",
            "      --formula 'price ~ log(area) + year_built' --transformation ordered-quantile --poverty-line 40000"
        })
final class ValidateCommand extends Task {
    @Parameters(paramLabel = "POPULATION", description = "One row a unit, with its welfare and covariates.")
    Path population;

    @Option(names = "--area", required = true, paramLabel = "COL", description = "The areas' labels.")
    String area;

    @Option(names = "--formula", required = true, paramLabel = "F", description = "As in R.")
    String formula;

    @Mixin
    MapModelOptions model;

    @Option(
            names = "--estimators",
            paramLabel = "E",
            split = ",",
            description = "Of census-eb, eb and ell, beside the direct estimates (default: census-eb,ell).")
    List<PovertyMapper.Method> estimators = MapValidation.DEFAULT_METHODS;

    @Option(names = "--replicates", paramLabel = "R", description = "Samples to draw (default: ${DEFAULT-VALUE}).")
    int replicates = MapValidation.DEFAULT_REPLICATES;

    @Option(
            names = "--bootstrap",
            paramLabel = "B",
            description = "Replicates for each map's MSE (default: ${DEFAULT-VALUE}).")
    int bootstrap = PovertyMapper.DEFAULT_BOOTSTRAP;

    @Option(names = "--n", paramLabel = "N", description = "The size of each sample.")
    @Nullable
    Integer n;

    @Option(names = "--allocation", paramLabel = "FILE", description = "Or sizes by stratum, as for 'quadrat draw'.")
    @Nullable
    Path allocation;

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

    @Override
    protected Results execute(Run run) throws IOException {
        Arguments arguments = run.arguments();
        arguments.requireExactlyOne("--n", "--allocation");
        arguments.refuseIf(allocation == null, "without --allocation", "--strata");
        if (!List.of(SelectionMethod.SRS, SelectionMethod.SYSTEMATIC, SelectionMethod.HEIS)
                .contains(method)) {
            throw new InputException(
                    "--method must be srs, systematic or heis here, but is " + Text.label(method) + ".");
        }
        Table units = run.inputs().table(population);
        SampleDrawer design = (allocation == null
                        ? SampleDrawer.ofSize(Objects.requireNonNull(n))
                        : SampleDrawer.forAllocation(run.inputs().table(allocation)))
                .withStrata(strata)
                .with(method);
        design = method.isClustered()
                ? design.with(ClusterLayout.inColumn(Arguments.required(cluster, "--method heis needs --cluster.")))
                : design;
        PovertyMapper mapper =
                model.mapper(PovertyMapper.DEFAULT_METHOD, units, arguments).withBootstrap(bootstrap);
        MapValidation validation = MapValidation.of(mapper, area, Formula.parse(formula))
                .withLevels(model.levels)
                .comparing(estimators)
                .withReplicates(replicates)
                .with(run.work().execution());
        validation = cluster == null ? validation : validation.withClusters(cluster);
        validation = model.householdSize == null ? validation : validation.withSizes(model.householdSize);
        return ValidationResults.of(validation.run(units, design, run.work().random()));
    }
}
