package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Areas;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.arealevel.AreaModel;
import org.quadrat.smallarea.arealevel.EffectCovariance;
import org.quadrat.smallarea.arealevel.FayHerriot;
import org.quadrat.smallarea.arealevel.MixedModel;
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
final class FayHerriotCommand extends AreaLevelTask {
    enum Kind {
        IID,
        SAR,
        RAO_YU,
        RANDOM_WALK,
        MULTIVARIATE
    }

    @Option(names = "--fit", paramLabel = "M", description = "reml (default), ml, fay-herriot or prasad-rao.")
    FayHerriot.Fit fit = FayHerriot.Fit.REML;

    @Option(
            names = "--estimator",
            paramLabel = "E",
            description = "eblup (default), synthetic, composite or james-stein.")
    FayHerriot.Estimator estimator = FayHerriot.Estimator.EBLUP;

    @Option(
            names = "--effects",
            paramLabel = "E",
            description =
                    "iid (default), sar (with --neighbours), rao-yu or random-walk (with --time), or multivariate (with --response).")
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

    @Mixin
    PlaceOptions places;

    @Override
    Optional<String> secondKey() {
        return switch (effects) {
            case IID, SAR -> Optional.empty();
            case RAO_YU, RANDOM_WALK -> Optional.of(required(time, "These effects need --time."));
            case MULTIVARIATE -> Optional.of(required(response, "Multivariate effects need --response."));
        };
    }

    @Override
    AreaModel model(AreaOptions.Input areas, List<String> rowLabels, Run run) throws IOException {
        refuseIfGiven(
                "with these --effects",
                Stream.of(
                                effects == Kind.SAR ? "" : "--neighbours",
                                time != null && secondKey().equals(Optional.of(time)) ? "" : "--time",
                                effects == Kind.MULTIVARIATE ? "" : "--response")
                        .filter(name -> !name.isEmpty())
                        .toList());
        if (effects == Kind.IID && covariances == null) {
            return FayHerriot.by(fit).with(estimator);
        }
        refuseIfGiven("with correlated effects or errors", "--estimator");
        MixedModel.requireFeasible(rowLabels.size());
        Supplier<Column> second = () -> areas.table().column(secondKey().orElseThrow());
        MixedModel model = MixedModel.of(
                switch (effects) {
                    case IID -> EffectCovariance.independent(rowLabels.size());
                    case SAR ->
                        EffectCovariance.autoregressive(NeighbourSpec.read(
                                required(neighbours, "Spatial effects need --neighbours."),
                                polygons(areas, rowLabels, run),
                                () -> places.locations(areas.geometry(), run),
                                () -> rowLabels,
                                run));
                    case RAO_YU ->
                        EffectCovariance.raoYu(
                                areas.areas().groups(), second.get().counts(0));
                    case RANDOM_WALK ->
                        EffectCovariance.randomWalk(
                                areas.areas().groups(), second.get().counts(0));
                    case MULTIVARIATE ->
                        EffectCovariance.multivariate(
                                areas.areas().groups(), second.get().groups());
                },
                fit);
        return covariances == null
                ? model
                : model.withSamplingCovariances(pairs(run.read(covariances).table(), rowLabels));
    }

    private Optional<Areas> polygons(AreaOptions.Input areas, List<String> labels, Run run) throws IOException {
        return boundaries.read(input.area, areas.geometry(), run).map(all -> all.select(labels));
    }

    private static List<MixedModel.SamplingCovariance> pairs(Table file, List<String> rowLabels) {
        Groups rows = Groups.of(rowLabels);
        Function<String, int[]> rowsOf = name -> {
            Column column = file.column(name);
            column.refuseAny(
                    row -> rows.indexOf(column.label(row)) < 0,
                    "names no row of the data, which are named like " + Text.quote(rowLabels.get(0)));
            return IntStream.range(0, column.size())
                    .map(row -> rows.firstRowOf(column.label(row)))
                    .toArray();
        };
        int[] from = rowsOf.apply("from");
        int[] to = rowsOf.apply("to");
        double[] values = file.column("covariance").numbers();
        return IntStream.range(0, values.length)
                .mapToObj(k -> new MixedModel.SamplingCovariance(from[k], to[k], values[k]))
                .toList();
    }
}
