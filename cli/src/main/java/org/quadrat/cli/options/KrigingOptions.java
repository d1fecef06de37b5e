package org.quadrat.cli.options;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.results.internal.replay.Replay;
import org.quadrat.results.stored.VariogramFile;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The variogram to krige with, given or fitted, and the neighbourhood. */
@Purpose("Kriging")
public final class KrigingOptions {
    @Option(
            names = "--variogram",
            paramLabel = "SPEC|FILE",
            description =
                    "A variogram.json, or a model such as 'exponential(nugget=0.05, psill=0.59, scale=300)' (default: one is fitted).")
    @Nullable
    String variogram;

    @Option(
            names = "--nearest",
            paramLabel = "K|all",
            description = "Krige from the K nearest observations (default: all, unless that would be slow).")
    @Nullable
    String nearest;

    @Mixin
    FitOptions fitting;

    public boolean isThorough() {
        return fitting.thorough;
    }

    public Mapper mapper(Run run) throws IOException {
        run.arguments().refuseIf(variogram != null, "when the variogram is given", FitOptions.NAMES);
        Mapper mapper = Mapper.standard()
                .with(fitting.fitter())
                .asIn(run.release())
                .repeating(run.inputs().replay().map(Replay::variograms).orElse(List.of()))
                .with(run.work().execution());
        mapper = isThorough() ? mapper.thorough() : mapper;
        if (variogram != null) {
            mapper = isFile(variogram)
                    ? mapper.with(VariogramFile.read(run.inputs().recorded(Path.of(variogram))))
                    : mapper.with(VariogramModel.parse(variogram));
        }
        return nearest == null
                ? mapper
                : Arguments.count("--nearest", nearest, "all")
                        .map(mapper::withNearest)
                        .orElseGet(mapper::withAllObservations);
    }

    /** Whether the value of {@code --variogram} names a file, and is not a model written out. */
    public static boolean isFile(String specOrFile) {
        return new File(specOrFile).exists()
                || specOrFile.endsWith(".json")
                || (specOrFile.contains("/") && !specOrFile.contains("("));
    }
}
