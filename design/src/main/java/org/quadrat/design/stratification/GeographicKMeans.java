package org.quadrat.design.stratification;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;

/** Compact geographic strata: the best of several runs of k-means on the coordinates. It ignores the predictions. */
public final class GeographicKMeans implements Stratifier {
    private static final int RUNS = 5;

    private final int strata;
    private final Execution execution;

    private GeographicKMeans(int strata, Execution execution) {
        this.execution = execution;
        this.strata = Require.atLeast(1, strata, "The number of strata");
    }

    public static GeographicKMeans withStrata(int count) {
        return new GeographicKMeans(count, Execution.standard());
    }

    public GeographicKMeans with(Execution how) {
        return new GeographicKMeans(strata, how);
    }

    /** Groups locations by their coordinates alone, for when there is no map. The groups are labelled 1, 2, ... */
    public Groups group(Locations locations, RandomStreams random) {
        return Groups.numbered(labels(Embedding.pointsOf(locations), random));
    }

    @Override
    public Stratification stratify(GeneralisedDistance distance, RandomStreams random) {

        int[] labels = labels(distance.units().points(), random);
        return Stratification.of(
                new Partition(distance.fine(execution), labels, strata, execution), distance, List.of());
    }

    private int[] labels(Points points, RandomStreams random) {
        Stratification.requireRoom(strata, points.size());
        double[][] features = Clustering.features(points, 1);
        return IntStream.range(0, RUNS)
                .mapToObj(run -> Clustering.kMeans(
                        features, strata, random.stream("k-means").stream(run).generator()))
                .min(Comparator.comparingDouble(Clustering.Clusters::squaredError))
                .orElseThrow()
                .labels();
    }
}
