package org.quadrat.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;

/** Reads the value of {@code --neighbours}. */
final class NeighbourSpec {
    static final String HELP = "queen, rook, knn:K, distance:D, inverse-distance, or a file of from,to pairs.";

    private NeighbourSpec() {}

    /** Locations and labels are asked for only if the choice needs them. */
    static Neighbours read(String spec, Supplier<Locations> locations, Supplier<List<String>> labels, Run run)
            throws IOException {
        String kind = spec.toLowerCase(Locale.ROOT);
        if (kind.matches("knn:\\d{1,9}")) {
            return Neighbours.nearest(locations.get(), Integer.parseInt(kind.substring("knn:".length())));
        }
        if (kind.matches("distance:\\d*\\.?\\d+(e[+-]?\\d+)?")) {
            return Neighbours.within(locations.get(), Double.parseDouble(kind.substring("distance:".length())));
        }
        return switch (kind) {
            case "queen" -> Neighbours.queen(locations.get());
            case "rook" -> Neighbours.rook(locations.get());
            case "inverse-distance" -> Neighbours.inverseDistance(locations.get());
            default -> {
                if (!new File(spec).exists()) {
                    throw new InputException(
                            "--neighbours is " + Text.quote(spec) + ", which is no file. It must be " + HELP);
                }
                yield Neighbours.fromPairs(run.read(Path.of(spec)).table(), labels.get());
            }
        };
    }
}
