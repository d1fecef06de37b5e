package org.quadrat.core.space;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/** A regular, axis-aligned grid on which locations lie. Cells may be empty, but no two locations share one. */
public final class Grid {
    /** How far from a cell's centre a location may be, in cell widths: room for rounded coordinates. */
    private static final double TOLERANCE = 0.01;

    /** Coordinates that differ by less than this share of their span are the same. */
    private static final double SAME = 1e-7;
    /** Rounded scattered points lie on a fine grid too, but fill almost none of it. */
    private static final double LEAST_FILLED_SHARE = 0.02;

    private final Axis columns;
    private final Axis rows;
    private final int[] unitInCell;

    private record Axis(double step, int count, int[] index) {
        static Optional<Axis> of(double[] values) {
            double[] sorted = withFewerRepeats(values);
            Arrays.sort(sorted);
            double span = sorted[sorted.length - 1] - sorted[0];
            double gap = IntStream.range(1, sorted.length)
                    .mapToDouble(i -> sorted[i] - sorted[i - 1])
                    .filter(d -> d > SAME * span)
                    .min()
                    .orElse(1);
            int count = (int) Math.round(span / gap) + 1;
            double step = count > 1 ? span / (count - 1) : gap;
            int[] index = new int[values.length];
            for (int i = 0; i < values.length; i++) {
                double position = (values[i] - sorted[0]) / step;
                index[i] = (int) Math.round(position);
                if (Math.abs(position - index[i]) > TOLERANCE) {
                    return Optional.empty();
                }
            }
            return Optional.of(new Axis(step, count, index));
        }

        /** The distinct values in a part just large enough to show that scattered points are no grid, without sorting them all. */
        static long leastCount(double[] values) {
            int count = (int) Math.min(values.length, 2 * Math.sqrt(values.length / LEAST_FILLED_SHARE));
            double[] part = Vectors.of(count, k -> values[(int) ((long) k * values.length / count)]);
            Arrays.sort(part);
            double span = Vectors.max(values) - Vectors.min(values);
            return 1
                    + IntStream.range(1, count)
                            .filter(k -> part[k] - part[k - 1] > SAME * span)
                            .count();
        }

        /**
         * Returns every distinct value at least once, having dropped most repeats through a small hash table. A large
         * grid repeats each coordinate a thousand times, which would slow the sort.
         */
        private static double[] withFewerRepeats(double[] values) {
            int bits = Math.min(16, Integer.SIZE - Integer.numberOfLeadingZeros(values.length));
            double[] lastSeen = new double[1 << bits];
            Arrays.fill(lastSeen, Double.NaN);
            double[] kept = new double[values.length];
            int count = 0;
            for (double value : values) {
                int slot = Vectors.slot(Double.doubleToRawLongBits(value), bits);
                if (lastSeen[slot] != value) {
                    lastSeen[slot] = value;
                    kept[count++] = value;
                }
            }
            return Arrays.copyOf(kept, count);
        }
    }

    private Grid(Axis columns, Axis rows, int[] unitInCell) {
        this.columns = columns;
        this.rows = rows;
        this.unitInCell = unitInCell;
    }

    /** The grid of these locations, if they form one. */
    public static Optional<Grid> detect(Locations locations) {
        int size = locations.size();
        if (size < 2) {
            return Optional.empty();
        }
        double[] x = Longitudes.eastings(locations);
        double[] y = Vectors.of(size, locations::y);
        return size < LEAST_FILLED_SHARE * Axis.leastCount(x) * Axis.leastCount(y)
                ? Optional.empty()
                : Axis.of(x).flatMap(columns -> Axis.of(y).flatMap(rows -> fill(columns, rows, size)));
    }

    private static Optional<Grid> fill(Axis columns, Axis rows, int size) {
        if (size < LEAST_FILLED_SHARE * columns.count * rows.count) {
            return Optional.empty();
        }
        int[] unitInCell = new int[columns.count * rows.count];
        Arrays.fill(unitInCell, -1);
        for (int unit = 0; unit < size; unit++) {
            int cell = rows.index[unit] * columns.count + columns.index[unit];
            if (unitInCell[cell] >= 0) {
                return Optional.empty();
            }
            unitInCell[cell] = unit;
        }
        return Optional.of(new Grid(columns, rows, unitInCell));
    }

    public double cellWidth() {
        return columns.step;
    }

    public double cellHeight() {
        return rows.step;
    }

    /** Returns the unit that lies the given number of cells east and north of another, or −1 if no unit lies there. */
    public int neighbour(int unit, int east, int north) {
        int column = columns.index[unit] + east;
        int row = rows.index[unit] + north;
        boolean inside = column >= 0 && column < columns.count && row >= 0 && row < rows.count;
        return inside ? unitInCell[row * columns.count + column] : -1;
    }
}
