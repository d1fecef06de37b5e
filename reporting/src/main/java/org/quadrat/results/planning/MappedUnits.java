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
        int[] rows = thinned ? partWithSample(places, placed, sample, most) : placed;
        return Optional.of(new MappedUnits(
                rows,
                places.select(rows).locations(),
                Arrays.stream(sample)
                        .map(row -> Arrays.binarySearch(rows, row))
                        .filter(position -> position >= 0)
                        .toArray(),
                thinned
                        ? Optional.of("These maps draw and count only the sample and a random " + Text.fixed(most, 0)
                                + " of the frame's " + Text.count(placed.length, "unit") + ".")
                        : Optional.empty()));
    }

    private static int[] partWithSample(KnownPlaces places, int[] placed, int[] sample, int count) {
        int[] part = Vectors.select(
                placed,
                Vectors.randomSubset(placed.length, count, RandomStreams.of(0).generator()));
        return IntStream.concat(Arrays.stream(part), Arrays.stream(sample).filter(row -> places.indexOf(row) >= 0))
                .sorted()
                .distinct()
                .toArray();
    }
}
