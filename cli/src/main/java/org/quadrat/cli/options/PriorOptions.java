package org.quadrat.cli.options;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.core.internal.Text;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.io.FileContents;
import org.quadrat.kriging.mapping.MapTrend;
import picocli.CommandLine.Option;

/** How last round was sampled, and how a map is made from it. */
@Purpose("Last round and its model")
public final class PriorOptions {
    @Option(
            names = "--trend",
            paramLabel = "T",
            description =
                    "linear, forest, or auto, which blends them by cross-validation (default: auto, or linear with --variogram).")
    @Nullable
    MapTrend trend;

    @Option(names = "--prior-weight", paramLabel = "COL", description = "Last round's survey weights.")
    @Nullable
    String weight;

    @Option(
            names = "--prior-cluster",
            paramLabel = "COL",
            description = "Last round's clusters, which cross-validation then holds out whole.")
    @Nullable
    String cluster;

    public PriorRound read(FileContents file, PlaceOptions places, Run run) {
        PriorRound round = PriorRound.of(file.table()).withPlaces(places.known(file, run));
        round = weight == null ? round : round.weightedBy(weight);
        return cluster == null ? round : round.clusteredBy(cluster);
    }

    public MapMaker mapMaker(KrigingOptions kriging, Run run) throws IOException {
        MapMaker maker = MapMaker.standard().with(kriging.mapper(run));
        maker = trend == null ? maker : maker.with(trend);
        run.arguments().resolve("trend", Text.label(maker.trend()));
        return maker;
    }
}
