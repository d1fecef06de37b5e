package org.quadrat.cli.smallarea;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.BoundaryOptions;
import org.quadrat.cli.options.NeighbourSpec;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.results.Boundaries;
import org.quadrat.results.Results;
import org.quadrat.results.areas.BayesResults;
import org.quadrat.results.internal.replay.Inputs;
import org.quadrat.smallarea.arealevel.AreaData;
import org.quadrat.smallarea.arealevel.AreaTable;
import org.quadrat.smallarea.bayes.BayesianModel;
import org.quadrat.smallarea.bayes.Posterior;
import org.quadrat.smallarea.bayes.RandomEffect;
import org.quadrat.smallarea.bayes.Responses;
import org.quadrat.smallarea.bayes.VariancePrior;
import org.quadrat.smallarea.unitlevel.UnitData;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "bayes",
        description = "Fits a hierarchical Bayes model, running its chains until they converge.",
        footer = {
            "%nWrites estimates.csv and parameters.csv. For counts, the estimate is the expected count.%n%nExample:",
            "  quadrat smallarea bayes examples/gilan/insured.csv --area county --family poisson --effects bym \\",
            "      --formula 'insured ~ scale(households) + scale(pensioners)' \\",
            "      --neighbours examples/gilan/neighbours.csv --seed 1"
        })
@Purpose(value = "The areas and the model", options = "--family --trials --area-size")
@Purpose(value = "Direct estimates", options = "--sampling-variance --smooth-variances --arcsine")
@Purpose(value = "Survey units", options = "--area-means --unit-variances --weight --cluster")
@Purpose(value = "Effects", options = "--effects --neighbours --region --region-neighbours")
@Purpose(
        value = "Priors, chains and checks",
        options = "--variance-prior --coefficient-sd --max-iterations --no-checks")
@Purpose("Further results")
final class BayesCommand extends TableTask {
    enum Family {
        GAUSSIAN,
        POISSON,
        BINOMIAL
    }

    enum Kind {
        IID,
        BYM,
        BYM2,
        FIELD
    }

    @Mixin
    AreaOptions input;

    @Option(names = "--family", paramLabel = "F", description = "gaussian (default), poisson or binomial.")
    Family family = Family.GAUSSIAN;

    @Option(
            names = "--sampling-variance",
            paramLabel = "COL",
            description = "For gaussian areas: the direct estimates' variances, on the original scale.")
    @Nullable
    String variance;

    @Mixin
    DirectEstimateOptions direct;

    @Option(
            names = "--area-size",
            paramLabel = "COL",
            description = "For gaussian: each area's number of units. Adds totals.")
    @Nullable
    String areaSize;

    @Option(names = "--weight", paramLabel = "COL", description = "For units: survey weights (default: not used).")
    @Nullable
    String weight;

    @Option(names = "--cluster", paramLabel = "COL", description = "For units: the survey's clusters.")
    @Nullable
    String cluster;

    @Option(
            names = "--no-checks",
            description = "Do not test the model against the data; 'publishable' then rests on the CV alone.")
    boolean noChecks;

    @Option(names = "--trials", paramLabel = "COL", description = "For binomial: the number of trials.")
    @Nullable
    String trials;

    @Option(
            names = "--area-means",
            paramLabel = "FILE",
            description = "Makes DATA a survey's units; this file has each area's covariate means.")
    @Nullable
    Path means;

    @Option(
            names = "--unit-variances",
            paramLabel = "V",
            description = "The units' residual variance: common (default), or one an area: independent or shrunk.")
    Responses.Residuals residuals = Responses.Residuals.COMMON;

    @Option(
            names = "--effects",
            paramLabel = "E",
            description =
                    "iid (default); bym or bym2, which add neighbours' likeness; or field, which adds likeness by distance.")
    Kind effects = Kind.IID;

    @Option(names = "--neighbours", paramLabel = "N", description = NeighbourSpec.HELP)
    @Nullable
    String neighbours;

    @Option(names = "--region", paramLabel = "COL", description = "Adds an effect of each area's higher region.")
    @Nullable
    String region;

    @Option(
            names = "--region-neighbours",
            paramLabel = "FILE",
            description = "Pairs of regions, from,to. Makes their effect an intrinsic CAR.")
    @Nullable
    Path regionNeighbours;

    @Option(
            names = "--variance-prior",
            paramLabel = "P",
            description = "Or 'half-cauchy(S)' (default: '${DEFAULT-VALUE}').")
    String prior = VariancePrior.DEFAULT_SPEC;

    @Option(
            names = "--coefficient-sd",
            paramLabel = "S",
            description = "A normal prior on each coefficient (default: vague).")
    @Nullable
    Double coefficientSd;

    @Option(
            names = "--max-iterations",
            paramLabel = "N",
            description = "The limit on each chain (default: ${DEFAULT-VALUE}).")
    int mostIterations = BayesianModel.DEFAULT_MOST_ITERATIONS;

    @Option(
            names = "--exceeds",
            paramLabel = "T",
            description = "Adds the probability that an area's value, or for counts its rate, is above this.")
    @Nullable
    Double threshold;

    @Option(names = "--draws", description = "Write the kept draws to draws.csv.")
    boolean writeDraws;

    @Mixin
    BoundaryOptions boundaries;

    @Mixin
    PlaceOptions places;

    @Override
    protected Results execute(Run run) throws IOException {
        Arguments arguments = run.arguments();
        arguments.refuseIf(means == null, "without --area-means", "--unit-variances", "--weight", "--cluster");
        arguments.refuseIf(
                means != null,
                "on a unit-level model, which is Gaussian",
                "--sampling-variance",
                "--covariates",
                "--trials",
                "--smooth-variances",
                "--arcsine");
        arguments.refuseIf(
                family != Family.GAUSSIAN,
                "on this family",
                "--sampling-variance",
                "--area-means",
                "--smooth-variances",
                "--arcsine",
                "--area-size");
        arguments.refuseIf(family != Family.BINOMIAL, "on this family", "--trials");
        arguments.refuseIf(
                effects != Kind.BYM && effects != Kind.BYM2, "unless the effects are bym or bym2", "--neighbours");
        arguments.refuseIf(region == null, "without --region", "--region-neighbours");
        Formula formula = Formula.parse(input.formula);
        AreaOptions.Input data = areas(run.inputs());
        List<String> labels = data.areas().areas().identifiers();
        Optional<double[]> sizes = Optional.ofNullable(areaSize)
                .map(name -> data.areas().table().column(name).numbers(size -> size >= 0, "0 or more"));
        Responses responses = responses(data.areas().table(), labels, formula, sizes, run.inputs());
        Optional<Boundaries> polygons = boundaries.read(input.area, data.geometry(), run.inputs());
        BayesianModel model = BayesianModel.of(effects(data, labels, polygons.map(all -> all.select(labels)), run))
                .with(VariancePrior.parse(prior))
                .withMostIterations(mostIterations)
                .with(run.work().execution());
        model = noChecks ? model.withoutChecks() : model;
        Posterior posterior = (coefficientSd == null ? model : model.withCoefficientSd(coefficientSd))
                .fit(responses, run.work().random());

        BayesResults results = BayesResults.of(posterior, data.areas().subjectOf(formula));
        results = family == Family.GAUSSIAN ? results : results.asCounts();
        results = sizes.map(results::withTotals).orElse(results);
        results = threshold == null ? results : results.withExceedance(threshold);
        return (writeDraws ? results.withDraws() : results)
                .toResults(polygons)
                .noteFirst(data.areas().notices());
    }

    private AreaOptions.Input areas(Inputs inputs) throws IOException {
        if (means == null) {
            return input.read(inputs);
        }
        FileContents areas = inputs.read(means);
        return new AreaOptions.Input(AreaTable.of(areas.table(), input.area), areas);
    }

    private Responses responses(
            Table table, List<String> labels, Formula formula, Optional<double[]> sizes, Inputs inputs)
            throws IOException {
        if (means != null) {
            Table survey = inputs.table(input.data);
            return Responses.units(
                    UnitOptions.designed(UnitData.of(survey, input.area, formula), survey, cluster, weight),
                    table,
                    labels,
                    sizes,
                    residuals);
        }
        String needsVariance = "A Gaussian model needs --sampling-variance for areas, or --area-means for units.";
        return switch (family) {
            case GAUSSIAN ->
                Responses.gaussian(AreaData.of(
                        table,
                        labels,
                        formula,
                        table.column(Arguments.required(variance, needsVariance)),
                        new AreaData.Options(
                                direct.arcsine,
                                Optional.ofNullable(direct.sampleSize)
                                        .map(name -> table.column(name).numbersOrNaN()))));
            case POISSON -> Responses.poisson(table, labels, formula);
            case BINOMIAL ->
                Responses.binomial(
                        table,
                        labels,
                        formula,
                        table.column(Arguments.required(trials, "A binomial model needs --trials.")));
        };
    }

    private List<RandomEffect> effects(AreaOptions.Input data, List<String> labels, Optional<Areas> polygons, Run run)
            throws IOException {
        Supplier<Locations> centroids = () -> polygons.filter(shapes -> !places.wereNamed())
                .map(Areas::centroids)
                .orElseGet(() -> places.locations(data.geometry(), run));
        List<RandomEffect> all = new ArrayList<>(List.of(RandomEffect.independent(labels.size())));
        if (effects == Kind.BYM || effects == Kind.BYM2) {
            String spec = Arguments.required(neighbours, "BYM effects need --neighbours.");
            Neighbours links = NeighbourSpec.read(spec, polygons, centroids, () -> labels, run.inputs());
            if (effects == Kind.BYM) {
                all.add(RandomEffect.intrinsic(links));
            } else {
                all.set(0, RandomEffect.bym2(links));
            }
        } else if (effects == Kind.FIELD) {
            all.add(RandomEffect.field(centroids.get()));
        }
        if (region != null) {
            Groups regions = data.areas().table().groups(region);
            RandomEffect shared = regionNeighbours == null
                    ? RandomEffect.independent(regions.count())
                    : RandomEffect.intrinsic(
                            Neighbours.fromPairs(run.inputs().table(regionNeighbours), regions.labels()));
            all.add(shared.sharedWithin(regions));
        }
        return all;
    }
}
