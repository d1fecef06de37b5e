package org.quadrat.design.stratification;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import smile.clustering.BBDTree;
import smile.clustering.KMeans;
import smile.math.MathEx;
import smile.math.Random;

/**
 * Seeded k-means that leaves no cluster empty.
 *
 * <p>{@code KMeans.fit} draws its start from a generator that Smile shares with the host program, and whose state cannot
 * be saved and put back. The same start is therefore drawn here from a generator of our own, and Smile's tree does the
 * iterations. The result equals that of {@code KMeans.fit} after {@code MathEx.setSeed}, to the last digit.
 */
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
        KMeans fit = fit(features, count, MOST_ITERATIONS, 1e-5 * features.length / count, random.nextLong());
        return new Clusters(withoutEmpty(fit.y, count), fit.distortion);
    }

    /** For a start that will be refined anyway: centres from a few hundred units, and each unit to the nearest. */
    static int[] rough(double[][] features, int count, UniformRandomProvider random) {
        int[] sample = Vectors.randomSubset(features.length, Math.min(features.length, ROUGH_SAMPLE * count), random);
        double[][] sampled =
                Arrays.stream(sample).mapToObj(unit -> features[unit]).toArray(double[][]::new);
        double[][] centres = fit(sampled, count, ROUGH_ITERATIONS, 0, random.nextLong()).centroids;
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

    /** Lloyd's iterations from a k-means++ start, until the squared error falls by no more than the tolerance. */
    static KMeans fit(double[][] features, int count, int mostIterations, double tolerance, long seed) {
        int[] labels = new int[features.length];
        double error = assignToSpreadCentres(features, count, new Random(seed), labels);
        double[][] centres = means(features, labels, count);
        BBDTree tree = new BBDTree(features);
        double[][] sums = new double[count][features[0].length];
        int[] sizes = new int[count];
        double fall = Double.MAX_VALUE;
        for (int iteration = 0; iteration < mostIterations && fall > tolerance; iteration++) {
            double next = tree.clustering(centres, sums, sizes, labels);
            fall = error - next;
            error = next;
        }
        return new KMeans(error, centres, labels);
    }

    /**
     * The k-means++ start: each further centre is a unit drawn in proportion to its squared distance from the nearest
     * centre so far. Fills in each unit's nearest centre, and returns the sum of the squared distances.
     */
    private static double assignToSpreadCentres(double[][] features, int count, Random random, int[] labels) {
        double[] nearest = Vectors.of(features.length, unit -> Double.MAX_VALUE);
        int centre = random.nextInt(features.length);
        for (int cluster = 0; cluster < count; cluster++) {
            if (cluster > 0) {
                double cutoff = random.nextDouble() * MathEx.sum(nearest);
                centre = 0;
                for (double sum = nearest[0]; sum < cutoff; sum += nearest[centre]) {
                    centre++;
                }
            }
            for (int unit = 0; unit < features.length; unit++) {
                double distance = MathEx.squaredDistance(features[unit], features[centre]);
                if (distance < nearest[unit]) {
                    nearest[unit] = distance;
                    labels[unit] = cluster;
                }
            }
        }
        return MathEx.sum(nearest);
    }

    private static double[][] means(double[][] features, int[] labels, int count) {
        double[][] sums = new double[count][features[0].length];
        int[] sizes = new int[count];
        for (int unit = 0; unit < features.length; unit++) {
            Vectors.addScaled(sums[labels[unit]], 1, features[unit]);
            sizes[labels[unit]]++;
        }
        return IntStream.range(0, count)
                .mapToObj(c -> Vectors.of(sums[c].length, k -> sums[c][k] / sizes[c]))
                .toArray(double[][]::new);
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
