package org.quadrat.cli.smallarea;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.NeighbourSpec;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.smallarea.arealevel.AreaModel;
import org.quadrat.smallarea.arealevel.EffectCovariance;
import org.quadrat.smallarea.arealevel.FayHerriot;
import org.quadrat.smallarea.arealevel.MixedModel;
import org.quadrat.smallarea.arealevel.StateSpace;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "fay-herriot",
        description = "Combines each area's direct estimate with a regression on its covariates.",
        footer = {
            "%nWrites estimates.csv.%n%nExample:",
            "  quadrat smallarea fay-herriot examples/fars/oranges.csv --area county --formula 'direct ~ tangerine - 1' \\",
            "      --sampling-variance variance --fit prasad-rao --area-size holdings"
        })
@Purpose(value = "The areas and the model", options = "--fit --estimator")
@Purpose("Effects over space, time or responses")
final class FayHerriotCommand extends AreaLevelTask {
    enum Kind {
        IID,
        SAR,
        RAO_YU,
        RANDOM_WALK,
        STATE_SPACE,
        MULTIVARIATE
    }

    @Option(names = "--fit", paramLabel = "M", description = "reml (default), ml, fay-herriot or prasad-rao.")
    FayHerriot.Fit fit = FayHerriot.DEFAULT_FIT;

    @Option(
            names = "--estimator",
            paramLabel = "E",
            description = "eblup (default), synthetic, composite or james-stein.")
    FayHerriot.Estimator estimator = FayHerriot.DEFAULT_ESTIMATOR;

    @Option(
            names = "--effects",
            paramLabel = "E",
            description =
                    "iid (default), sar (with --neighbours), rao-yu, random-walk or state-space (with --time), or multivariate (with --response).")
    Kind effects = Kind.IID;

    @Option(names = "--neighbours", paramLabel = "N", description = NeighbourSpec.HELP)
    @Nullable
    String neighbours;

    @Option(names = "--time", paramLabel = "COL", description = "Each row's period, a whole number.")
    @Nullable
    String time;

    @Option(
            names = "--response",
            paramLabel = "COL",
            description = "Which response each row holds. Give each its own coefficients: 'direct ~ COL * x'.")
    @Nullable
    String response;

    @Option(
            names = "--sampling-covariances",
            paramLabel = "FILE",
            description = "Columns from, to, covariance. Rows are named 'area', or 'area / time' or 'area / response'.")
    @Nullable
    Path covariances;

    @Option(
            names = "--error-correlations",
            paramLabel = "R",
            split = ",",
            description = "For state-space: the correlation of an area's sampling errors 1, 2, ... periods apart.")
    List<Double> errorCorrelations = new ArrayList<>();

    @Option(
            names = "--rotation",
            paramLabel = "G",
            description =
                    "The panel's number of rotation groups. The one correlation is then a unit's, from period to period.")
    @Nullable
    Integer rotation;

    @Option(
            names = "--varying",
            paramLabel = "TERM",
            description = "For state-space: a slope that differs between areas and drifts, as the level does.")
    List<String> varying = new ArrayList<>();

    @Mixin
    PlaceOptions places;

    @Override
    Optional<String> secondKey() {
        return switch (effects) {
            case IID, SAR -> Optional.empty();
            case RAO_YU, RANDOM_WALK, STATE_SPACE ->
                Optional.of(Arguments.required(time, "These effects need --time."));
            case MULTIVARIATE -> Optional.of(Arguments.required(response, "Multivariate effects need --response."));
        };
    }

    @Override
    AreaModel model(AreaOptions.Input data, List<String> rowLabels, Run run) throws IOException {
        String reason = "with these --effects";
        run.arguments().refuseIf(effects != Kind.SAR, reason, "--neighbours");
        run.arguments()
                .refuseIf(
                        effects != Kind.RAO_YU && effects != Kind.RANDOM_WALK && effects != Kind.STATE_SPACE,
                        reason,
                        "--time");
        run.arguments()
                .refuseIf(effects != Kind.STATE_SPACE, reason, "--error-correlations", "--rotation", "--varying");
        run.arguments().refuseIf(effects == Kind.STATE_SPACE, reason, "--sampling-covariances");
        run.arguments().refuseIf(effects != Kind.MULTIVARIATE, reason, "--response");
        if (effects == Kind.IID && covariances == null) {
            return FayHerriot.by(fit).with(estimator);
        }
        run.arguments().refuseIf(true, "with correlated effects or errors", "--estimator");
        Groups areas = data.areas().areas().groups();
        Supplier<Column> second = () -> data.areas().table().column(secondKey().orElseThrow());
        if (effects == Kind.STATE_SPACE) {
            return StateSpace.of(areas, second.get().counts(0), lagCorrelations(), fit)
                    .withVarying(varying);
        }
        MixedModel.requireFeasible(rowLabels.size());
        EffectCovariance covariance = switch (effects) {
            case IID, STATE_SPACE -> EffectCovariance.independent(rowLabels.size());
            case SAR ->
                EffectCovariance.autoregressive(NeighbourSpec.read(
                        Arguments.required(neighbours, "Spatial effects need --neighbours."),
                        boundaries
                                .read(input.area, data.geometry(), run.inputs())
                                .map(all -> all.select(rowLabels)),
                        () -> places.locations(data.geometry(), run),
                        () -> rowLabels,
                        run.inputs()));
            case RAO_YU -> EffectCovariance.raoYu(areas, second.get().counts(0));
            case RANDOM_WALK -> EffectCovariance.randomWalk(areas, second.get().counts(0));
            case MULTIVARIATE ->
                EffectCovariance.multivariate(areas, second.get().groups());
        };
        MixedModel model = MixedModel.of(covariance, fit);
        return covariances == null
                ? model
                : model.withSamplingCovariances(run.inputs().table(covariances), rowLabels);
    }

    private double[] lagCorrelations() {
        if (errorCorrelations.isEmpty() || (rotation != null && errorCorrelations.size() > 1)) {
            throw new InputException(
                    "A state-space model needs --error-correlations: one for each lag, or a single one with --rotation. For samples that never overlap, give 0.");
        }
        return rotation == null
                ? Vectors.of(errorCorrelations)
                : StateSpace.ofRotation(rotation, errorCorrelations.get(0));
    }
}
