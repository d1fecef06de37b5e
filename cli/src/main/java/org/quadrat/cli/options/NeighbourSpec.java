package org.quadrat.cli.options;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.results.internal.replay.Inputs;

/** Reads the value of {@code --neighbours}. */
public final class NeighbourSpec {
    public static final String HELP = "queen, rook, knn:K, distance:D, inverse-distance, or a file of from,to pairs.";

    private NeighbourSpec() {}

    /** Locations and labels are asked for only if the choice needs them. */
    public static Neighbours read(
            String spec,
            Optional<Areas> areas,
            Supplier<Locations> locations,
            Supplier<List<String>> labels,
            Inputs inputs)
            throws IOException {
        if (new File(spec).isFile() || (spec.matches(".*[./].*") && !spec.contains(":"))) {
            return Neighbours.fromPairs(inputs.table(Path.of(spec)), labels.get());
        }
        if (areas.isPresent() && spec.matches("(?i)queen|rook")) {
            Neighbours touching = spec.equalsIgnoreCase("queen")
                    ? areas.get().queen()
                    : areas.get().rook();
            inputs.note(touching.notices());
            return touching;
        }
        return Neighbours.named(spec, locations);
    }
}
