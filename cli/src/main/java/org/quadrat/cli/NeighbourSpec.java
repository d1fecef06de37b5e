package org.quadrat.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;

/** Reads the value of {@code --neighbours}. */
final class NeighbourSpec {
    static final String HELP = "queen, rook, knn:K, distance:D, inverse-distance, or a file of from,to pairs.";

    private NeighbourSpec() {}

    /** Locations and labels are asked for only if the choice needs them. */
    static Neighbours read(
            String spec, Optional<Areas> areas, Supplier<Locations> locations, Supplier<List<String>> labels, Run run)
            throws IOException {
        if (new File(spec).isFile() || (spec.matches(".*[./].*") && !spec.contains(":"))) {
            return Neighbours.fromPairs(run.read(Path.of(spec)).table(), labels.get());
        }
        if (areas.isPresent() && spec.matches("(?i)queen|rook")) {
            return spec.equalsIgnoreCase("queen")
                    ? areas.get().queen()
                    : areas.get().rook();
        }
        return Neighbours.named(spec, locations);
    }
}
