package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.arealevel.AreaData;
import org.quadrat.smallarea.bayes.BayesianModel;
import org.quadrat.smallarea.bayes.Posterior;
import org.quadrat.smallarea.bayes.RandomEffect;
import org.quadrat.smallarea.bayes.Responses;
import org.quadrat.smallarea.bayes.VariancePrior;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "bayes",
        description = "Fits a hierarchical Bayes model, running its chains until they converge.",
        footer = {
            "%nWrites estimates.csv and parameters.csv. For counts, the estimate is the expected count.%n%nExample:",
            "  quadrat smallarea bayes examples/gilan/insured.csv --area county --family poisson --effects bym \\",
            "      --formula 'insured ~ scale(households) + scale(pensioners)' --neighbours examples/gilan/neighbours.csv"
        })
final class BayesCommand extends Task {
    enum Family {
        GAUSSIAN,
        POISSON,
        BINOMIAL
    }

    enum Kind {
        IID,
        BYM,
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
                    "iid (default); bym, which adds neighbours' likeness; or field, which adds likeness by distance.")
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
    String prior = "inverse-gamma(0.001, 0.001)";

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
    int mostIterations = 100_000;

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
    void execute(Run run) throws IOException {
        Formula formula = Formula.parse(input.formula);
        VariancePrior variancePrior = VariancePrior.parse(prior);
        AreaOptions.Input areas = areas(run);
        List<String> labels = areas.areas().identifiers();
        Responses responses = responses(areas.table(), labels, formula, run);
        Optional<BoundaryOptions.Boundaries> polygons = boundaries.read(input.area, areas.geometry(), run);
        BayesianModel model = BayesianModel.of(effects(areas, labels, polygons.map(all -> all.select(labels)), run))
                .with(variancePrior)
                .withMostIterations(mostIterations)
                .with(run.execution());
        Posterior posterior =
                (coefficientSd == null ? model : model.withCoefficientSd(coefficientSd)).fit(responses, run.random());

        List<AreaEstimate> estimates = posterior.estimates().areas();
        Table table = SmallAreaReport.table(posterior.estimates(), Optional.empty());
        table = family == Family.GAUSSIAN
                ? table
                : table.with(
                        "rate",
                        Vectors.of(
                                labels.size(),
                                d -> estimates.get(d).estimate()
                                        / posterior.exposures().get(d)));
        table = threshold == null ? table : table.with("exceedance", posterior.exceedance(threshold));
        SmallAreaReport.publish(
                run,
                (family == Family.GAUSSIAN ? "" : "expected ")
                        + formula.responseScale().quantity(),
                table,
                posterior.estimates(),
                polygons);
        run.summarise(
                "max_rhat",
                posterior.worst().rhat(),
                "min_ess",
                posterior.worst().effectiveSize(),
                "chains",
                posterior.chains(),
                "iterations",
                posterior.iterations(),
                "dic",
                posterior.dic(),
                "waic",
                posterior.waic());
        run.write("parameters.csv", posterior.parameterTable());
        if (writeDraws) {
            run.write("draws.csv", BayesReport.draws(posterior));
        }
        BayesReport.chains(run.report(), posterior);
    }

    private AreaOptions.Input areas(Run run) throws IOException {
        if (means == null) {
            refuseIfGiven("without --area-means", "--unit-variances");
            return input.read(run);
        }
        refuseIfGiven("on a unit-level model, which is Gaussian", "--sampling-variance", "--covariates", "--trials");
        FileContents areas = run.read(means);
        return new AreaOptions.Input(areas.table(), areas.table().column(input.area), areas);
    }

    private Responses responses(Table table, List<String> labels, Formula formula, Run run) throws IOException {
        refuseIfGiven(
                "on this family",
                Stream.of(
                                family == Family.GAUSSIAN
                                        ? List.<String>of()
                                        : List.of("--sampling-variance", "--area-means"),
                                family == Family.BINOMIAL ? List.<String>of() : List.of("--trials"))
                        .flatMap(List::stream)
                        .toList());
        if (means != null) {
            Table survey = run.read(input.data).table();
            return Responses.units(survey, survey.column(input.area).groups(), formula, table, labels, residuals);
        }
        return switch (family) {
            case GAUSSIAN ->
                Responses.gaussian(AreaData.of(
                        table,
                        labels,
                        formula,
                        table.column(required(
                                variance,
                                "A Gaussian model needs --sampling-variance for areas, or --area-means for units.")),
                        AreaData.Options.PLAIN));
            case POISSON -> Responses.poisson(table, labels, formula);
            case BINOMIAL ->
                Responses.binomial(
                        table, labels, formula, table.column(required(trials, "A binomial model needs --trials.")));
        };
    }

    private List<RandomEffect> effects(AreaOptions.Input areas, List<String> labels, Optional<Areas> polygons, Run run)
            throws IOException {
        Supplier<Locations> centroids = () -> polygons.filter(shapes -> places.coords == null)
                .map(Areas::centroids)
                .orElseGet(() -> places.locations(areas.geometry(), run));
        List<RandomEffect> all = new ArrayList<>(List.of(RandomEffect.independent(labels.size())));
        if (effects == Kind.BYM) {
            all.add(RandomEffect.intrinsic(NeighbourSpec.read(
                    required(neighbours, "BYM effects need --neighbours."), polygons, centroids, () -> labels, run)));
        } else {
            refuseIfGiven("unless the effects are bym", "--neighbours");
        }
        if (effects == Kind.FIELD) {
            all.add(RandomEffect.field(centroids.get()));
        }
        if (region == null) {
            refuseIfGiven("without --region", "--region-neighbours");
            return all;
        }
        Groups regions = areas.table().column(region).groups();
        all.add((regionNeighbours == null
                        ? RandomEffect.independent(regions.count())
                        : RandomEffect.intrinsic(
                                Neighbours.fromPairs(run.read(regionNeighbours).table(), regions.labels())))
                .sharedWithin(regions));
        return all;
    }
}
