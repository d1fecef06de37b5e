package org.quadrat.core.internal.geometry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;

class GeometryTest {
    @Property(seed = "3", tries = 60)
    void trackingGivesTheTreesNeighboursInSpiteOfTies(
            @ForAll @IntRange(min = 1, max = 200) int size,
            @ForAll @IntRange(min = 1, max = 20) int wanted,
            @ForAll long seed) {
        Random random = new Random(seed);
        Points points = Points.of(size, i -> new double[] {random.nextInt(12), random.nextInt(12), 0});
        Points queries = Points.of(1600, k -> new double[] {(k % 40) / 2.0 - 4, Math.floorDiv(k, 40) / 4.0, 0});
        int count = Math.min(size, wanted);
        KdTree tree = new KdTree(points);
        KdTree.Search fresh = tree.search(count);
        NearestTracker tracker = new NearestTracker(tree, points, queries, count);
        for (int query : ZOrder.of(queries)) {
            tracker.moveTo(query);
            assertThat(IntStream.range(0, count).map(tracker::index).toArray())
                    .isEqualTo(IntStream.range(0, fresh.nearest(queries, query))
                            .map(fresh::index)
                            .toArray());
        }
    }

    @Property(seed = "2", tries = 60)
    void theTreeAgreesWithAFullScanInSpiteOfTiesAndRemovals(
            @ForAll @IntRange(min = 1, max = 300) int size, @ForAll long seed) {
        Random random = new Random(seed);
        Points points = Points.of(size, i -> new double[] {random.nextInt(12), random.nextInt(12), 0});
        KdTree tree = new KdTree(points);
        KdTree.Search fresh = tree.search(7);
        KdTree.Search following = tree.search(7);
        for (int query : ZOrder.of(points)) {
            assertThat(IntStream.range(0, following.follow(points, query))
                            .map(following::index)
                            .toArray())
                    .isEqualTo(IntStream.range(0, fresh.nearest(points, query))
                            .map(fresh::index)
                            .toArray());
        }
        Set<Integer> removed = random.ints(size / 3, 0, size).boxed().collect(Collectors.toSet());
        removed.forEach(tree::remove);
        KdTree.Search search = tree.search(7);
        for (int k = 0; k < size; k++) {
            int query = k;
            int limit = random.nextInt(size + 1);
            List<Integer> present = IntStream.range(0, size)
                    .filter(i -> !removed.contains(i))
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> points.distance(query, i)))
                    .toList();
            assertThat(IntStream.range(0, search.nearestBefore(points, query, limit))
                            .mapToObj(search::index)
                            .toList())
                    .isEqualTo(present.stream().filter(i -> i < limit).limit(7).toList());
            assertThat(tree.within(points, query, 3).boxed().collect(Collectors.toSet()))
                    .isEqualTo(present.stream()
                            .filter(i -> points.distance(query, i) <= 3)
                            .collect(Collectors.toSet()));
        }
    }

    /** On WGS 84 a degree of the equator is 111,319.49 m, and a degree of latitude at 45 degrees is 111,131.78 m. */
    @Test
    void geographicDistancesAreMetresEvenAcrossTheDateLine() {
        Points equator =
                Embedding.pointsOf(Locations.geographic(new double[] {179.995, -179.995}, new double[] {0, 0}));
        assertThat(equator.distance(0, 1)).isCloseTo(1113.1949, within(1e-3));
        Points meridian =
                Embedding.pointsOf(Locations.geographic(new double[] {50, 50}, new double[] {44.995, 45.005}));
        assertThat(meridian.y()[1] - meridian.y()[0]).isCloseTo(1111.3178, within(1e-3));
    }

    @Test
    void gridNeighboursSkipHoles() {
        Locations cells = Locations.planar(new double[] {0, 10, 20, 0, 10}, new double[] {0, 0, 0, 5, 5});
        assertThat(Vectors.of(5, j -> Neighbours.rook(cells).weight(2, j))).containsExactly(0, 1, 0, 0, 0);
        assertThat(Vectors.of(5, j -> Neighbours.queen(cells).weight(2, j))).containsExactly(0, 1, 0, 0, 1);
    }
}
