package org.quadrat.design.stratification;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.MedianSplit;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.work.Execution;

/**
 * Gathers units into compact cells. The cell with the greatest product of count and radius is always the next to be
 * split. A dense city therefore gets cells that are small in area, and empty country gets cells that hold few units.
 */
final class UnitCells {
    /**
     * The correlation of cells closer than this many times their combined radius is averaged over pairs of their
     * members.
     */
    private static final double NEAR = 2;

    private static final int SAMPLED_MEMBERS = 16;

    /** A range of {@code order}, with its centroid and its root mean squared radius. */
    private record Cell(int start, int end, double[] centre, double radius) {
        int size() {
            return end - start;
        }
    }

    private final Points points;
    private final int[] order;
    private final List<Cell> cells;

    UnitCells(Points points, int count) {
        this.points = points;
        order = Vectors.indices(points.size());
        PriorityQueue<Cell> queue =
                new PriorityQueue<>(Comparator.<Cell>comparingDouble(cell -> -cell.radius * cell.size())
                        .thenComparingInt(cell -> -cell.size())
                        .thenComparingInt(Cell::start));
        queue.add(cell(0, order.length));
        while (queue.size() < count && queue.element().size() > 1) {
            Cell widest = queue.remove();
            int cut = cut(widest);
            queue.add(cell(widest.start, cut));
            queue.add(cell(cut, widest.end));
        }
        cells = queue.stream().sorted(Comparator.comparingInt(Cell::start)).toList();
        // Each cell's members are put in spatial order, so that evenly spaced ones are spread over the whole cell.
        cells.forEach(this::arrange);
    }

    /** Splits at the centroid along the widest axis, which tends to fall in the gap between two towns. */
    private int cut(Cell cell) {
        int middle = (cell.start + cell.end) >>> 1;
        int axis = MedianSplit.split(points, order, cell.start, middle, cell.end);
        double[] values = points.axis(axis);
        int cut = cell.start
                + (int) Arrays.stream(order, cell.start, cell.end)
                        .filter(unit -> values[unit] < cell.centre[axis])
                        .count();
        if (cut == cell.start || cut == cell.end) {
            return middle;
        }
        MedianSplit.split(points, order, cell.start, cut, cell.end);
        return cut;
    }

    private void arrange(Cell cell) {
        arrange(cell.start, cell.end, SAMPLED_MEMBERS);
    }

    private void arrange(int start, int end, int parts) {
        if (parts > 1 && end - start > 1) {
            int middle = (start + end) >>> 1;
            MedianSplit.split(points, order, start, middle, end);
            arrange(start, middle, parts / 2);
            arrange(middle, end, parts / 2);
        }
    }

    private Cell cell(int start, int end) {
        double[] centre = new double[3];
        double squares = 0;
        for (int axis = 0; axis < 3; axis++) {
            double[] values = points.axis(axis);
            double origin = values[order[start]];
            double sum = 0;
            for (int k = start; k < end; k++) {
                double offset = values[order[k]] - origin;
                sum += offset;
                squares += offset * offset;
            }
            centre[axis] = origin + sum / (end - start);
            squares -= sum * sum / (end - start);
        }
        return new Cell(start, end, centre, Math.sqrt(Math.max(0, squares) / (end - start)));
    }

    /** All units, cell after cell. */
    int[] order() {
        return order;
    }

    /** The cell of each entry of {@link #order}. */
    int[] cellOfEntry() {
        int[] cellOf = new int[order.length];
        for (int c = 0; c < cells.size(); c++) {
            Arrays.fill(cellOf, cells.get(c).start, cells.get(c).end, c);
        }
        return cellOf;
    }

    /** The unit nearest each cell's centroid. */
    int[] representatives() {
        Points centres = centres();
        return IntStream.range(0, cells.size())
                .map(c -> Arrays.stream(order, cells.get(c).start, cells.get(c).end)
                        .boxed()
                        .min(Comparator.comparingDouble(unit -> points.squaredDistance(unit, centres, c)))
                        .orElseThrow())
                .toArray();
    }

    /**
     * Replaces the 1 on the diagonal, for each cell of several units, by the correlation between two of its members.
     * They are about half as far apart as the cell is from its closest neighbour. Under exponential decay, half the
     * distance gives the square root of that neighbour's correlation.
     */
    double[][] withinCells(double[][] correlation) {
        for (int c = 0; c < cells.size(); c++) {
            if (cells.get(c).size() > 1) {
                correlation[c][c] = 0;
                correlation[c][c] = Math.sqrt(Vectors.max(correlation[c]));
            }
        }
        return correlation;
    }

    private Points centres() {
        return Points.of(cells.size(), c -> cells.get(c).centre);
    }

    /** For each two cells, the mean of exp(−decay·distance) over pairs of different units, one from each. */
    double[][] meanCorrelation(double decay, Execution execution) {
        int count = cells.size();
        Points centres = centres();
        double[][] correlation = new double[count][count];
        execution.forEachBlock("Correlating cells", count, 64, (start, end) -> {
            for (int c = start; c < end; c++) {
                for (int d = 0; d <= c; d++) {
                    correlation[c][d] = meanCorrelation(cells.get(c), cells.get(d), centres.distance(c, d), decay);
                    correlation[d][c] = correlation[c][d];
                }
            }
        });
        return correlation;
    }

    private double meanCorrelation(Cell first, Cell second, double distance, double decay) {
        double spread = Math.sqrt(first.radius * first.radius + second.radius * second.radius);
        if (distance >= NEAR * spread) {
            // For distant cells, the offsets between their members are replaced by four with the same mean and
            // variance: one to each side, along and across the line between the centres.
            return decay * (distance - spread) > 30
                    ? 0
                    : (Math.exp(-decay * (distance + spread))
                                    + Math.exp(-decay * (distance - spread))
                                    + 2 * Math.exp(-decay * Math.sqrt(distance * distance + spread * spread)))
                            / 4;
        }
        double sum = 0;
        int pairs = 0;
        for (int k = 0; k < Math.min(SAMPLED_MEMBERS, first.size()); k++) {
            for (int m = 0; m < Math.min(SAMPLED_MEMBERS, second.size()); m++) {
                int i = member(first, k, 0.25);
                int j = member(second, m, 0.75);
                if (i != j) {
                    sum += Math.exp(-decay * points.distance(i, j));
                    pairs++;
                }
            }
        }
        return sum / pairs;
    }

    private int member(Cell cell, int k, double phase) {
        return order[
                cell.start
                        + (cell.size() <= SAMPLED_MEMBERS ? k : (int) ((k + phase) * cell.size() / SAMPLED_MEMBERS))];
    }
}
