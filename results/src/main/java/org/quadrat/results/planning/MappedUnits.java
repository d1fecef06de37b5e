package org.quadrat.results.planning;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.work.RandomStreams;

/**
 * The units of a frame that its maps draw: all that have a place or, of a very large frame, a random part and the sample.
 *
 * @param rows their rows in the frame, in order
 * @param sampled the positions of the sampled units among them
 * @param caveat what the reader must be told, if they are only a part
 */
record MappedUnits(int[] rows, Locations locations, int[] sampled, Optional<String> caveat) {
    /** More dots than this add nothing to a picture, and copies of a whole country would need gigabytes. */
    static final int MOST = 1_000_000;

    /** Returns nothing for a frame without places. */
    static Optional<MappedUnits> of(KnownPlaces places, int[] sample, int most) {
        if (places.isEmpty()) {
            return Optional.empty();
        }
        int[] placed = places.rows();
        boolean thinned = placed.length > most;
        int[] rows = !thinned
                ? placed
                : Vectors.select(
                        placed,
                        IntStream.concat(
                                        Arrays.stream(Vectors.randomSubset(
                                                placed.length,
                                                most,
                                                RandomStreams.of(0).generator())),
                                        Arrays.stream(positions(sample, placed)))
                                .sorted()
                                .distinct()
                                .toArray());
        return Optional.of(new MappedUnits(
                rows,
                places.select(rows).locations(),
                positions(sample, rows),
                thinned
                        ? Optional.of("These maps draw and count only the sample and a random " + Text.fixed(most, 0)
                                + " of the frame's " + Text.count(placed.length, "unit") + ".")
                        : Optional.empty()));
    }

    private static int[] positions(int[] wanted, int[] sorted) {
        return Arrays.stream(wanted)
                .map(row -> Arrays.binarySearch(sorted, row))
                .filter(position -> position >= 0)
                .toArray();
    }
}
