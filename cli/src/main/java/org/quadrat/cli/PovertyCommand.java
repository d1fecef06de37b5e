package org.quadrat.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.unitlevel.Census;
import org.quadrat.smallarea.unitlevel.PovertyMap;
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
            "      --formula 'log(rent) ~ log(area)' --poverty-line 3000000 --level district --bootstrap 50"
        })
final class PovertyCommand extends Task {

    enum Errors {
        RESAMPLE,
        NORMAL
    }

    @Mixin
    UnitOptions units;

    @Option(
            names = "--census",
            required = true,
            paramLabel = "FILE",
            description = "Every unit, with the area and the covariates. A folder of parts will do.")
    String census;

    @Option(names = "--poverty-line", required = true, paramLabel = "Z", description = "On the original scale.")
    double line;

    @Option(names = "--method", paramLabel = "M", description = "census-eb (default), eb (with --link) or ell.")
    PovertyMapper.Method method = PovertyMapper.Method.CENSUS_EB;

    @Option(names = "--link", paramLabel = "COL", description = "Identifies units in both files (default for eb: id).")
    String link = "id";

    @Option(
            names = "--bootstrap",
            paramLabel = "B",
            description = "Replicates for EB's MSE, or 0 for none (default: ${DEFAULT-VALUE}).")
    int bootstrap = 200;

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
            names = "--transformation",
            paramLabel = "T",
            description = "formula (default), or let the data choose: log-shift or box-cox.")
    PovertyMapper.Transformation transformation = PovertyMapper.Transformation.FORMULA;

    @Option(
            names = "--inequality",
            description = "Add the Gini coefficient and quantiles, which are simulated and slower.")
    boolean inequality;

    @Option(
            names = "--quantiles",
            paramLabel = "P",
            split = ",",
            defaultValue = "0.1,0.25,0.5,0.75,0.9",
            description = "Their levels (default: ${DEFAULT-VALUE}).")
    List<Double> quantiles;

    @Option(
            names = "--simulated-units",
            paramLabel = "N",
            description = "The most census units a group that they are simulated on (default: ${DEFAULT-VALUE}).")
    int simulatedUnits = 2000;

    @Option(
            names = "--household-size",
            paramLabel = "COL",
            description = "Count each census unit so many times, to describe people.")
    @Nullable
    String householdSize;

    @Option(
            names = "--level",
            paramLabel = "COL",
            split = ",",
            description = "Also estimate for these higher areas of the census.")
    List<String> levels = new ArrayList<>();

    @Option(
            names = "--by",
            paramLabel = "COL",
            split = ",",
            description = "Also estimate for these subgroups within each area.")
    List<String> subgroups = new ArrayList<>();

    @Mixin
    BoundaryOptions boundaries;

    @Override
    void execute(Run run) throws IOException {
        FileContents survey = run.read(units.survey);
        Optional<BoundaryOptions.Boundaries> polygons = boundaries.read(units.area, survey, run);
        PovertyMapper mapper = mapper(survey.table(), run);
        UnitData data = units.data(survey.table());
        Census source = run.census(census, units.area)
                .withLinks(link)
                .withLevels(levels)
                .withSubgroups(subgroups);
        source = householdSize == null ? source : source.withSizes(householdSize);
        source = units.varianceFactor == null ? source : source.withVarianceFactors(units.varianceFactor);
        PovertyMap map = mapper.map(data, source, run.random());
        for (String column : map.breakdowns().keySet()) {
            run.write("estimates_" + column.replaceAll("[^\\p{L}\\p{N}]", "_") + ".csv", map.toTable(column));
        }
        if (householdSize != null) {
            run.note(List.of(Notice.approximation(
                    "The model's estimates count people; the direct ones beside them count surveyed units.")));
        }
        SmallAreaReport.publish(
                run,
                "the poverty rate",
                map.toTable(),
                new AreaEstimates(map.areas().of("poverty_rate"), map.fit()),
                polygons);
        run.summarise(
                "method",
                Text.label(method),
                "population",
                map.areas().populations().stream()
                        .mapToDouble(Double::doubleValue)
                        .sum());
    }

    private PovertyMapper mapper(Table survey, Run run) {
        boolean ell = method == PovertyMapper.Method.ELL;
        if (ell) {
            refuseIfGiven("on ELL, whose variance comes from its simulations", "--bootstrap");
        }
        if (method != PovertyMapper.Method.EB) {
            refuseIfGiven("unless the method is eb", "--link");
        }
        if (!inequality && !given("--quantiles")) {
            refuseIfGiven(
                    "without --inequality",
                    ell ? List.of("--simulated-units") : List.of("--simulated-units", "--simulations"));
        }
        if (bootstrap == 0) {
            refuseIfGiven("without a bootstrap", "--errors");
        }
        Errors drawn = errors != null ? errors : ell ? Errors.RESAMPLE : Errors.NORMAL;
        int count = simulations != null ? simulations : ell ? 200 : 50;
        run.resolve("errors", Text.label(drawn));
        run.resolve("simulations", count);
        PovertyMapper mapper = PovertyMapper.of(method, line)
                .withBootstrap(bootstrap)
                .withSimulations(count)
                .with(transformation)
                .with(run.execution());
        mapper = drawn == Errors.RESAMPLE ? mapper.withResampledErrors() : mapper;
        mapper = method == PovertyMapper.Method.EB
                ? mapper.withLinks(survey.column(link).identifiers())
                : mapper;
        return inequality || given("--quantiles")
                ? mapper.withInequality(
                        quantiles.stream()
                                .mapToDouble(Double::doubleValue)
                                .distinct()
                                .toArray(),
                        simulatedUnits)
                : mapper;
    }
}
