package org.quadrat.design.stratification;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import smile.clustering.KMeans;
import smile.math.MathEx;

/** k-means by Smile, seeded, and with no cluster left empty. Quadrat's only use of Smile. */
final class Clustering {
    private static final int MOST_ITERATIONS = 100;
    private static final int ROUGH_ITERATIONS = 10;
    private static final int ROUGH_SAMPLE = 60;

    private Clustering() {}

    record Clusters(int[] labels, double squaredError) {}

    /** The features should be scaled to a variance near 1, since Smile's tolerances are absolute. */
    static Clusters kMeans(double[][] features, int count, UniformRandomProvider random) {
        if (count == 1) {
            return new Clusters(new int[features.length], 0);
        }
        // Smile draws from a generator of the current thread.
        MathEx.setSeed(random.nextLong());
        KMeans fit = KMeans.fit(features, count, MOST_ITERATIONS, 1e-5 * features.length / count);
        return new Clusters(withoutEmpty(fit.y, count), fit.distortion);
    }

    /** For a start that will be refined anyway: centres from a few hundred units, and each unit to the nearest. */
    static int[] rough(double[][] features, int count, UniformRandomProvider random) {
        int[] sample = Vectors.randomSubset(features.length, Math.min(features.length, ROUGH_SAMPLE * count), random);
        MathEx.setSeed(random.nextLong());
        double[][] centres = KMeans.fit(
                        Arrays.stream(sample).mapToObj(unit -> features[unit]).toArray(double[][]::new),
                        count,
                        ROUGH_ITERATIONS,
                        0)
                .centroids;
        int[] labels = new int[features.length];
        for (int unit = 0; unit < labels.length; unit++) {
            double least = Double.POSITIVE_INFINITY;
            for (int c = 0; c < count; c++) {
                double distance = MathEx.squaredDistance(features[unit], centres[c]);
                labels[unit] = distance < least ? c : labels[unit];
                least = distance < least ? distance : least;
            }
        }
        return withoutEmpty(labels, count);
    }

    /** Gives each unused label one unit from a cluster that can spare it. */
    static int[] withoutEmpty(int[] labels, int count) {
        int[] sizes = new int[count];
        Arrays.stream(labels).forEach(label -> sizes[label]++);
        int[] mended = labels.clone();
        for (int empty = 0, unit = 0; empty < count; empty++) {
            while (sizes[empty] == 0) {
                if (sizes[mended[unit]] > 1) {
                    sizes[mended[unit]]--;
                    mended[unit] = empty;
                    sizes[empty]++;
                }
                unit++;
            }
        }
        return mended;
    }

    /** Each unit's coordinates, scaled to a total variance of weight², followed by the extra values. */
    static double[][] features(Points points, double weight, double[]... extra) {
        double spread = Math.sqrt(Vectors.sum(3, axis -> Vectors.variance(points.axis(axis))));
        double factor = spread > 0 ? weight / spread : 0;
        return IntStream.range(0, points.size())
                .mapToObj(i -> Vectors.of(3 + extra.length, k -> k < 3 ? factor * points.axis(k)[i] : extra[k - 3][i]))
                .toArray(double[][]::new);
    }
}
