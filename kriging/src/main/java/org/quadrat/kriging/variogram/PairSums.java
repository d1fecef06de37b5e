package org.quadrat.kriging.variogram;

import java.util.ArrayList;
import java.util.List;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.work.Execution;

/** Counts of pairs, with sums of their distances and squared differences, by sector of direction and distance bin. */
final class PairSums {
    private final int sectors;
    private final int bins;

    /** Three entries a sector and bin: count, distance, squared difference. */
    private final double[] sums;

    private PairSums(int sectors, int bins) {
        this.sectors = sectors;
        this.bins = bins;
        this.sums = new double[3 * sectors * bins];
    }

    static PairSums of(
            Points unsorted, double[] unsortedValues, double cutoff, double width, int sectors, Execution execution) {
        // In order of x, a point's partners within the cutoff form one short run.
        int[] order = Vectors.order(unsorted.x());
        Points points = unsorted.select(order);
        double[] values = Vectors.select(unsortedValues, order);
        int bins = Math.max(1, (int) Math.ceil(cutoff / width - 1e-9));
        PairSums total = new PairSums(sectors, bins);
        int blockSize = Math.max(64, points.size() / 100);
        execution
                .mapBlocks("Pairing observations", points.size(), blockSize, (start, end) -> {
                    PairSums part = new PairSums(sectors, bins);
                    for (int i = start; i < end; i++) {
                        part.addPairsOf(i, points, values, cutoff, width);
                    }
                    return part;
                })
                .forEach(part -> Vectors.addScaled(total.sums, 1, part.sums));
        return total;
    }

    private void addPairsOf(int i, Points points, double[] values, double cutoff, double width) {
        double[] x = points.x();
        for (int j = i + 1; j < x.length && x[j] - x[i] <= cutoff; j++) {
            double distance = points.distance(i, j);
            if (distance <= cutoff) {
                int bin = Math.max(0, Math.min(bins, (int) Math.ceil(distance / width)) - 1);
                int at = 3 * (sectors == 1 ? bin : sectorOf(points, i, j) * bins + bin);
                sums[at]++;
                sums[at + 1] += distance;
                sums[at + 2] += Vectors.square(values[i] - values[j]);
            }
        }
    }

    private int sectorOf(Points points, int i, int j) {
        double azimuth = Math.atan2(points.x()[j] - points.x()[i], points.y()[j] - points.y()[i]);
        return Math.floorMod(Math.round(azimuth / Math.PI * sectors), sectors);
    }

    List<EmpiricalVariogram.Bin> pooled() {
        return binsOf(0, sectors);
    }

    List<EmpiricalVariogram.Bin> sector(int sector) {
        return binsOf(sector, sector + 1);
    }

    private List<EmpiricalVariogram.Bin> binsOf(int firstSector, int endSector) {
        List<EmpiricalVariogram.Bin> result = new ArrayList<>();
        for (int bin = 0; bin < bins; bin++) {
            int at = 3 * (firstSector * bins + bin);
            double[] total = Vectors.of(3, k -> Vectors.sum(endSector - firstSector, s -> sums[at + 3 * s * bins + k]));
            if (total[0] > 0) {
                result.add(new EmpiricalVariogram.Bin((long) total[0], total[1] / total[0], total[2] / total[0] / 2));
            }
        }
        return List.copyOf(result);
    }
}
