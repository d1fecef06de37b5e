package org.quadrat.cli.smallarea;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.BoundaryOptions;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.results.Boundaries;
import org.quadrat.results.Results;
import org.quadrat.results.areas.SmallAreaResults;
import org.quadrat.smallarea.unitlevel.Census;
import org.quadrat.smallarea.unitlevel.PovertyMapper;
import org.quadrat.smallarea.unitlevel.UnitData;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "poverty",
        description = "Maps poverty from a survey and a census. The census is streamed, and may be of any length.",
        footer = {
            "%nWrites estimates.csv, and estimates_<column>.csv for each --level and --by.%n%nExample, after the one in 'quadrat simulate --help':",
            "  quadrat smallarea poverty results/simulate/prior.csv --census results/simulate/frame.csv --area cluster \\",
            "      --formula 'log(rent) ~ log(area)' --poverty-line 3000000 --bootstrap 50 --seed 1"
        })
@Purpose(value = "The areas and the model", options = "--formula --census --method --link")
@Purpose(value = "The poverty map", options = "--by")
@Purpose(value = "Inequality", options = "--inequality --quantiles --simulated-units")
@Purpose("Errors and checks")
final class PovertyCommand extends TableTask {

    enum Errors {
        RESAMPLE,
        NORMAL
    }

    @Mixin
    UnitOptions units;

    @Option(names = "--formula", required = true, paramLabel = "F", description = "As in R.")
    String formula;

    @Option(
            names = "--census",
            required = true,
            paramLabel = "FILE",
            description = "Every unit, with the area and the covariates. A folder of parts will do.")
    String census;

    @Mixin
    MapModelOptions model;

    @Option(names = "--method", paramLabel = "M", description = "census-eb (default), eb (with --link) or ell.")
    PovertyMapper.Method method = PovertyMapper.DEFAULT_METHOD;

    @Option(names = "--link", paramLabel = "COL", description = "Identifies units in both files (default for eb: id).")
    String link = "id";

    @Option(
            names = "--bootstrap",
            paramLabel = "B",
            description = "Replicates for EB's MSE, or 0 for none (default: ${DEFAULT-VALUE}).")
    int bootstrap = PovertyMapper.DEFAULT_BOOTSTRAP;

    @Option(
            names = "--simulations",
            paramLabel = "A",
            description = "Simulated censuses for ELL (default: 200), and for the Gini and quantiles (default: 50).")
    @Nullable
    Integer simulations;

    @Option(
            names = "--errors",
            paramLabel = "E",
            description = "resample (default for ELL) or normal (default for EB's bootstrap).")
    @Nullable
    Errors errors;

    @Option(
            names = "--inequality",
            description = "Add the Gini coefficient and quantiles, which are simulated and slower.")
    boolean inequality;

    @Option(
            names = "--quantiles",
            paramLabel = "P",
            split = ",",
            description = "Their levels (default: 0.1,0.25,0.5,0.75,0.9).")
    List<Double> quantiles = PovertyMapper.DEFAULT_QUANTILES;

    @Option(
            names = "--simulated-units",
            paramLabel = "N",
            description = "The most census units a group that they are simulated on (default: ${DEFAULT-VALUE}).")
    int simulatedUnits = PovertyMapper.DEFAULT_SIMULATED_UNITS;

    @Option(
            names = "--by",
            paramLabel = "COL",
            split = ",",
            description = "Also estimate for these subgroups within each area.")
    List<String> subgroups = new ArrayList<>();

    @Mixin
    BoundaryOptions boundaries;

    @Override
    protected Results execute(Run run) throws IOException {
        FileContents survey = run.inputs().read(units.survey);
        Optional<Boundaries> polygons = boundaries.read(units.area, survey, run.inputs());

        UnitData data =
                units.data(survey.table(), formula, model.transformation != PovertyMapper.Transformation.FORMULA, run);
        PovertyMapper mapper =
                mapper(data.units().table, run.arguments()).with(run.work().execution());
        Census source = run.work()
                .census(census, units.area, run.inputs())
                .repeatable()
                .withLinks(link)
                .withLevels(model.levels)
                .withSubgroups(subgroups);
        source = model.householdSize == null ? source : source.withSizes(model.householdSize);
        source = units.varianceFactor == null ? source : source.withVarianceFactors(units.varianceFactor);
        return SmallAreaResults.of(mapper.map(data, source, run.work().random()), method, polygons);
    }

    private PovertyMapper mapper(Table survey, Arguments arguments) {
        boolean ell = method == PovertyMapper.Method.ELL;
        boolean simulated = inequality || arguments.given("--quantiles");
        arguments.refuseIf(ell, "on ELL, whose variance comes from its simulations", "--bootstrap");
        arguments.refuseIf(method != PovertyMapper.Method.EB, "unless the method is eb", "--link");
        arguments.refuseIf(!simulated, "without --inequality", "--simulated-units");
        arguments.refuseIf(!simulated && !ell, "without --inequality", "--simulations");
        arguments.refuseIf(bootstrap == 0, "without a bootstrap", "--errors");
        PovertyMapper mapper = model.mapper(method, survey, arguments).withBootstrap(bootstrap);
        mapper = units.noChecks ? mapper.withoutChecks() : mapper;
        mapper = simulations == null ? mapper : mapper.withSimulations(simulations);
        mapper = errors == null
                ? mapper
                : errors == Errors.RESAMPLE ? mapper.withResampledErrors() : mapper.withNormalErrors();
        mapper = method == PovertyMapper.Method.EB
                ? mapper.withLinks(survey.column(link).identifiers())
                : mapper;
        arguments.resolve("errors", Text.label(mapper.resamplesErrors() ? Errors.RESAMPLE : Errors.NORMAL));
        arguments.resolve("simulations", mapper.simulations());
        return simulated
                ? mapper.withInequality(
                        quantiles.stream()
                                .mapToDouble(Double::doubleValue)
                                .distinct()
                                .toArray(),
                        simulatedUnits)
                : mapper;
    }
}
