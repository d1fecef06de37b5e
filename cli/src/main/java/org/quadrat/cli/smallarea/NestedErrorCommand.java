package org.quadrat.cli.smallarea;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.BoundaryOptions;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.results.Results;
import org.quadrat.results.areas.SmallAreaResults;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.SmallAreaFigures;
import org.quadrat.smallarea.unitlevel.JointNestedError;
import org.quadrat.smallarea.unitlevel.NestedError;
import org.quadrat.smallarea.unitlevel.UnitData;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "nested-error",
        description = "Estimates area means from the sampled units and the areas' covariate means.",
        footer = {
            "%nWrites estimates.csv. For a transformed response, use 'quadrat smallarea poverty' with a census.%n%nExample:",
            "  quadrat draw examples/lucas/population.csv --n 1500 --seed 1 --out results/survey",
            "  quadrat smallarea nested-error results/survey/sample.csv --area block --formula 'year_built ~ area' \\",
            "      --area-means examples/lucas/blocks.csv --area-size houses --seed 1"
        })
@Purpose("The areas and the model")
@Purpose(value = "Errors and checks", options = "--bootstrap")
final class NestedErrorCommand extends TableTask {
    @Mixin
    UnitOptions units;

    @Option(
            names = "--formula",
            required = true,
            paramLabel = "F",
            description = "As in R. Repeat it to model up to four responses jointly; a unit may then leave some blank.")
    List<String> formulas;

    @Option(
            names = "--area-means",
            required = true,
            paramLabel = "FILE",
            description = "One row an area, with the mean of each term in a column named like its coefficient.")
    Path means;

    @Option(
            names = "--area-size",
            paramLabel = "COL",
            description = "That file's number of units in each area. Adds totals.")
    @Nullable
    String areaSize;

    @Option(
            names = "--bootstrap",
            paramLabel = "B",
            description = "Replicates for the MSE (default: ${DEFAULT-VALUE}).")
    int bootstrap = NestedError.DEFAULT_BOOTSTRAP;

    @Option(
            names = "--level",
            paramLabel = "COL",
            split = ",",
            description = "That file's higher areas, such as provinces, which get effects of their own.")
    List<String> levels = new ArrayList<>();

    @Mixin
    BoundaryOptions boundaries;

    @Override
    protected Results execute(Run run) throws IOException {
        Table rows = run.inputs().table(units.survey);
        FileContents areas = run.inputs().read(means);
        Table table = areas.table();
        Optional<double[]> sizes =
                Optional.ofNullable(areaSize).map(name -> table.column(name).numbers(size -> size >= 0, "0 or more"));
        if (formulas.size() > 1) {
            run.arguments()
                    .refuseIf(
                            true,
                            "with several formulas",
                            "--bootstrap",
                            "--level",
                            "--variance-factor",
                            "--select-covariates");
            if (units.design != null) {
                throw new InputException(
                        "Several formulas take the design from columns. Give --weight final_weight, and any --cluster.");
            }
            return SmallAreaResults.of(
                    joint().estimate(rows, units.area, table, sizes),
                    sizes,
                    boundaries.read(units.area, areas, run.inputs()));
        }
        UnitData survey = units.data(rows, formulas.get(0), false, run);
        NestedError model = NestedError.withBootstrap(bootstrap).withRegions(levels);
        AreaEstimates estimates = (units.noChecks ? model.withoutChecks() : model)
                .with(run.work().execution())
                .estimate(
                        survey,
                        table,
                        table.column(units.area).identifiers(),
                        sizes,
                        run.work().random());
        return SmallAreaResults.of(
                SmallAreaFigures.of(Formula.parse(formulas.get(0)).response(), estimates, sizes),
                boundaries.read(units.area, areas, run.inputs()));
    }

    private JointNestedError joint() {
        JointNestedError model =
                JointNestedError.of(formulas.stream().map(Formula::parse).toList());
        model = units.cluster == null ? model : model.withClusters(units.cluster);
        model = units.weight == null ? model : model.withSurveyWeights(units.weight);
        return units.noChecks ? model.withoutChecks() : model;
    }
}
