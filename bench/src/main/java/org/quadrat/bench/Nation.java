package org.quadrat.bench;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.simulation.Layout;
import org.quadrat.sampling.selection.ClusterFrame;

/**
 * Writes a made-up country for the benchmarks: 3,000 towns whose sizes follow Zipf's law, in 31 provinces of unequal size.
 *
 * <p>Its arguments are a folder, the number of dwellings, and the number in a cluster. It writes {@code frame.csv}, a row for
 * each cluster in {@code areas.csv}, 40,000 observations in {@code prior.csv}, and the true rents in {@code truth.csv} if there
 * are at most a million.
 */
public final class Nation {

    private static final int TOWNS = 3000;
    private static final int PROVINCES = 31;
    private static final int OBSERVED = 40_000;
    private static final double SIDE = 1_200_000;

    /** The field is a sum of smooth noises, whose cells run from this many metres upwards, each twice the last. */
    private static final double FINEST = 250;

    private static final int OCTAVES = 7;

    private Nation() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createDirectories(Path.of(arguments[0]));
        int size = Integer.parseInt(arguments[1]);
        RandomStreams random = RandomStreams.of(1);
        Locations places = Layout.inTowns(size, TOWNS, SIDE, random).locations();
        UniformRandomProvider generator = random.stream("country").generator();
        double[] capitals =
                generator.doubles(2 * PROVINCES, 0.1 * SIDE, 0.9 * SIDE).toArray();
        Groups provinces = Groups.numbered(IntStream.range(0, size)
                .parallel()
                .map(i -> nearest(capitals, places.x(i), places.y(i)))
                .toArray());
        Groups clusters = ClusterFrame.compact(provinces, places, Integer.parseInt(arguments[2]))
                .clusterLabels();
        BitSet observed = new BitSet();
        Arrays.stream(Vectors.randomSubset(size, OBSERVED, generator)).forEach(observed::set);
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(generator);
        double[] floors = new double[size];
        try (Writer frame = Files.newBufferedWriter(folder.resolve("frame.csv"));
                Writer prior = Files.newBufferedWriter(folder.resolve("prior.csv"));
                Writer truth = size <= 1_000_000
                        ? Files.newBufferedWriter(folder.resolve("truth.csv"))
                        : Writer.nullWriter()) {
            frame.write("id,x,y,province,cluster,area\n");
            prior.write("id,x,y,province,cluster,area,rent,income\n");
            truth.write("id,rent\n");
            for (int i = 0; i < size; i++) {
                floors[i] = Math.rint(90 * Math.exp(0.4 * normal.sample()));
                double logRent =
                        13.18 + 0.48 * Math.log(floors[i]) + field(places.x(i), places.y(i)) + 0.26 * normal.sample();
                String row = (i + 1) + "," + Math.round(places.x(i)) + "," + Math.round(places.y(i)) + ","
                        + provinces.labelOf(i) + "," + (clusters.groupOf(i) + 1) + "," + (int) floors[i];
                frame.write(row + "\n");
                truth.write((i + 1) + "," + Math.round(Math.exp(logRent)) + "\n");
                if (observed.get(i)) {
                    prior.write(row + "," + Math.round(Math.exp(logRent)) + ","
                            + Math.round(Math.exp(7 + 0.7 * logRent + 0.4 * normal.sample())) + "\n");
                }
            }
        }
        try (Writer areas = Files.newBufferedWriter(folder.resolve("areas.csv"))) {
            areas.write("cluster,x,y,province,households,area\n");
            for (int c = 0; c < clusters.count(); c++) {
                int[] members = clusters.members(c);
                ToLongFunction<IntToDoubleFunction> mean = value ->
                        Math.round(Arrays.stream(members).mapToDouble(value).sum() / members.length);
                areas.write((c + 1) + "," + mean.applyAsLong(places::x) + "," + mean.applyAsLong(places::y) + ","
                        + provinces.labelOf(members[0]) + "," + members.length + "," + mean.applyAsLong(i -> floors[i])
                        + "\n");
            }
        }
    }

    private static int nearest(double[] capitals, double x, double y) {
        int best = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int p = 0; p < PROVINCES; p++) {
            double squared = Vectors.square(capitals[2 * p] - x) + Vectors.square(capitals[2 * p + 1] - y);
            best = squared < least ? p : best;
            least = Math.min(least, squared);
        }
        return best;
    }

    /** A field with a variance near 0.36. It needs no memory, because the noise at a corner is a hash of its position. */
    private static double field(double x, double y) {
        double sum = 0;
        for (int octave = 0; octave < OCTAVES; octave++) {
            double u = x / Math.scalb(FINEST, octave);
            double v = y / Math.scalb(FINEST, octave);
            for (long i = (long) Math.floor(u); i <= Math.floor(u) + 1; i++) {
                for (long j = (long) Math.floor(v); j <= Math.floor(v) + 1; j++) {
                    double noise = new SplittableRandom((i * 1_000_003 + j) * OCTAVES + octave).nextDouble(-1, 1);
                    sum += (1 - Math.abs(u - i)) * (1 - Math.abs(v - j)) * noise;
                }
            }
        }
        return 0.59 * sum;
    }
}
