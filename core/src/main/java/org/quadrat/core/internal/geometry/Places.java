package org.quadrat.core.internal.geometry;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.internal.Vectors;

/** The distinct places among points, numbered in order of first appearance. */
public final class Places {
    private final Points points;
    private final int[] placeOfPoint;
    private final int[] sizes;

    private record Key(double x, double y, double z, List<Double> features) {}

    private Places(Points points, int[] placeOfPoint, int[] sizes) {
        this.points = points;
        this.placeOfPoint = placeOfPoint;
        this.sizes = sizes;
    }

    public static Places of(Points all) {
        return of(all, new double[0][]);
    }

    /** The same, where points count as one only if they also agree in each of these columns. */
    public static Places of(Points all, double[][] columns) {
        Map<Key, Integer> seen = new HashMap<>();
        int[] placeOfPoint = new int[all.size()];
        // Adding 0 turns -0.0 into 0.0.
        Arrays.setAll(
                placeOfPoint,
                i -> seen.computeIfAbsent(
                        new Key(all.x()[i] + 0, all.y()[i] + 0, all.z()[i] + 0, row(columns, i)), key -> seen.size()));
        int[] example = new int[seen.size()];
        int[] sizes = new int[seen.size()];
        for (int i = 0; i < placeOfPoint.length; i++) {
            example[placeOfPoint[i]] = i;
            sizes[placeOfPoint[i]]++;
        }
        return new Places(all.select(example), placeOfPoint, sizes);
    }

    private static List<Double> row(double[][] columns, int row) {
        return columns.length == 0
                ? List.of()
                : Arrays.stream(columns).map(column -> column[row] + 0).toList();
    }

    public int count() {
        return sizes.length;
    }

    /** Returns one point for each distinct place. */
    public Points points() {
        return points;
    }

    /** Returns the number of points at each place. */
    public double[] sizes() {
        return Vectors.of(count(), place -> sizes[place]);
    }

    public int placeOf(int point) {
        return placeOfPoint[point];
    }

    /** Returns the mean of the values at each place, given a value for each point. */
    public double[] average(double[] values) {
        double[] means = new double[count()];
        for (int i = 0; i < values.length; i++) {
            means[placeOfPoint[i]] += values[i] / sizes[placeOfPoint[i]];
        }
        return means;
    }

    /** Each place's distance to the nearest other. There must be two places. */
    public double[] gaps() {
        KdTree.Search search = new KdTree(points).search(2);
        return Vectors.of(count(), place -> {
            search.nearest(points, place);
            return Math.sqrt(search.squaredDistance(1));
        });
    }
}
