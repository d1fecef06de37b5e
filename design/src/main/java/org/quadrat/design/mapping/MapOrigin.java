package org.quadrat.design.mapping;

import java.util.Optional;
import java.util.stream.Stream;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.fieldwork.SamplingFrame;

/**
 * What a map was made from, so that a later design can tell whether it may use that map.
 *
 * @param frame a fingerprint of the frame's covariates, places, clusters and counts
 * @param lastRound the same for the columns of last round that the map uses
 * @param settings the trend, and the options of the variogram and of the kriging
 */
@Internal
public record MapOrigin(String formula, long frame, long lastRound, String settings) {
    static MapOrigin of(
            Formula formula,
            SamplingFrame frame,
            Optional<Groups> clusters,
            Optional<double[]> households,
            PriorRound prior,
            String settings) {
        return new MapOrigin(
                formula.toString(),
                mixed(
                        of(frame.table(), formula.predictorColumns().stream(), frame.places()),
                        clusters.map(groups -> Vectors.fingerprint(groups.rowCount(), groups::groupOf))
                                .orElse(0L),
                        households.map(MapOrigin::of).orElse(0L)),
                of(
                        prior.table(),
                        Stream.of(
                                        formula.responseColumns().stream(),
                                        formula.predictorColumns().stream(),
                                        prior.weightColumn().stream(),
                                        prior.clusterColumn().stream())
                                .flatMap(names -> names),
                        prior.places()),
                settings);
    }

    private static long of(Table table, Stream<String> columns, KnownPlaces places) {
        Locations known = places.locations();
        return mixed(
                mixed(columns.map(table::column).mapToLong(Column::fingerprint).toArray()),
                Vectors.fingerprint(places.size(), places::indexOf),
                Vectors.fingerprint(known.size(), row -> Double.doubleToLongBits(known.x(row))),
                Vectors.fingerprint(known.size(), row -> Double.doubleToLongBits(known.y(row))));
    }

    private static long of(double[] values) {
        return Vectors.fingerprint(values.length, k -> Double.doubleToLongBits(values[k]));
    }

    private static long mixed(long... parts) {
        return Vectors.fingerprint(parts.length, k -> parts[k]);
    }

    /** How an earlier map of the same formula differs from the one that is wanted, if it does. */
    Optional<String> differenceFrom(MapOrigin wanted) {
        if (frame != wanted.frame) {
            return Optional.of("another frame, or other covariates, coordinates, clusters or sizes in it");
        }
        if (lastRound != wanted.lastRound) {
            return Optional.of("another last round, or other weights or clusters for it");
        }
        return settings.equals(wanted.settings)
                ? Optional.empty()
                : Optional.of("other options for the trend, the variogram or the kriging");
    }
}
