package org.quadrat.kriging.variogram;

import java.util.ArrayList;
import java.util.List;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.geometry.ZOrder;
import org.quadrat.core.work.Execution;

/** Counts of pairs, with sums of their distances and squared differences, by sector of direction and distance bin. */
final class PairSums {
    private final int sectors;
    private final int bins;

    /**
     * For each sector and bin, three entries in a row: the count of pairs, and the sums of their distances and squared
     * differences.
     */
    private final double[] sums;

    private PairSums(int sectors, int bins) {
        this.sectors = sectors;
        this.bins = bins;
        this.sums = new double[3 * sectors * (bins + 1)];
    }

    static PairSums of(
            Points unsorted, double[] unsortedValues, double cutoff, double width, int sectors, Execution execution) {
        // The points are put in order along a space-filling curve. Successive partners of a point are then at similar
        // distances, and so come in long runs that fall in one bin.
        int[] order = ZOrder.of(unsorted);
        Points points = unsorted.select(order);
        double[] values = Vectors.select(unsortedValues, order);
        int bins = Math.max(1, (int) Math.ceil(cutoff / width - 1e-9));
        // A last bin, never reported, takes the pairs beyond the cutoff.
        double[] upper = Vectors.of(
                bins + 1, bin -> bin == bins ? Double.POSITIVE_INFINITY : bin == bins - 1 ? cutoff : (bin + 1) * width);
        PairSums total = new PairSums(sectors, bins);
        int blockSize = Math.max(64, points.size() / 100);
        execution
                .mapBlocks("Pairing observations", points.size(), blockSize, (start, end) -> {
                    PairSums part = new PairSums(sectors, bins);
                    double[] distances = new double[points.size()];
                    for (int i = start; i < end; i++) {
                        measure(points, i, distances);
                        part.addPairsOf(i, points, values, distances, upper);
                    }
                    return part;
                })
                .forEach(part -> Vectors.addScaled(total.sums, 1, part.sums));
        return total;
    }

    /**
     * Fills in the distances from point i to all later points. It is kept apart from the binning so that the compiler
     * can use vector instructions.
     */
    private static void measure(Points points, int i, double[] distances) {
        double[] x = points.x();
        double[] y = points.y();
        double[] z = points.z();
        double ownX = x[i];
        double ownY = y[i];
        double ownZ = z[i];
        for (int j = i + 1; j < distances.length; j++) {
            distances[j] = Math.sqrt(
                    (x[j] - ownX) * (x[j] - ownX) + (y[j] - ownY) * (y[j] - ownY) + (z[j] - ownZ) * (z[j] - ownZ));
        }
    }

    /**
     * Adds the pairs of point i with all later points. A run of partners in one bin is summed in local variables, and
     * stored once. With sectors the direction changes too often for that, so each pair is a run by itself.
     */
    private void addPairsOf(int i, Points points, double[] values, double[] distances, double[] upper) {
        // The first guess errs low, so that a distance on a bin's upper edge stays in that bin.
        double binsAUnit = (1 - 1e-9) / upper[0];
        double own = values[i];
        for (int j = i + 1; j < distances.length; ) {
            int bin = Math.min(bins, (int) (distances[j] * binsAUnit));
            while (distances[j] > upper[bin]) {
                bin++;
            }
            int at = 3 * (sectors == 1 ? bin : sectorOf(points, i, j) * (bins + 1) + bin);
            double low = sectors > 1 ? Double.POSITIVE_INFINITY : bin == 0 ? -1 : upper[bin - 1];
            double high = upper[bin];
            int first = j;
            double distanceSum = 0;
            double squareSum = 0;
            do {
                distanceSum += distances[j];
                squareSum += (values[j] - own) * (values[j] - own);
                j++;
            } while (j < distances.length && distances[j] > low && distances[j] <= high);
            sums[at] += j - first;
            sums[at + 1] += distanceSum;
            sums[at + 2] += squareSum;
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
            int at = 3 * (firstSector * (bins + 1) + bin);
            double[] total =
                    Vectors.of(3, k -> Vectors.sum(endSector - firstSector, s -> sums[at + 3 * s * (bins + 1) + k]));
            if (total[0] > 0) {
                result.add(new EmpiricalVariogram.Bin((long) total[0], total[1] / total[0], total[2] / total[0] / 2));
            }
        }
        return List.copyOf(result);
    }
}
