package org.quadrat.io.report;

import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import org.quadrat.core.internal.Text;

/** What a map of units tells a reader who points at it. Each line holds x, y and a description. */
final class UnitList {

    /** More units are described by the squares that they lie in, which keeps a report of any frame small. */
    static final int MOST_UNITS = 25_000;

    private static final int SQUARE = 8;

    private final StringBuilder lines = new StringBuilder();

    void add(double x, double y, String description) {
        lines.append(Text.exact(Math.round(1000 * x) / 1000.0))
                .append(' ')
                .append(Text.exact(Math.round(1000 * y) / 1000.0))
                .append(' ')
                .append(description.replace('\n', ' ').replace('\r', ' '))
                .append('\n');
    }

    /**
     * Adds a line for each small square that holds units.
     *
     * @param describe words for a square's number of units and the mean of their values
     */
    void addSquares(
            int count,
            IntToDoubleFunction x,
            IntToDoubleFunction y,
            IntToDoubleFunction value,
            BiFunction<Integer, Double, String> describe) {
        int across = (int) Viewport.WIDTH / SQUARE + 1;
        double[][] sums = new double[across * across][4];
        for (int unit = 0; unit < count; unit++) {
            double east = x.applyAsDouble(unit);
            double south = y.applyAsDouble(unit);
            double[] square = sums[((int) (south / SQUARE)) * across + ((int) (east / SQUARE))];
            square[0]++;
            square[1] += east;
            square[2] += south;
            square[3] += value.applyAsDouble(unit);
        }
        for (double[] square : sums) {
            if (square[0] > 0) {
                add(
                        square[1] / square[0],
                        square[2] / square[0],
                        describe.apply((int) square[0], square[3] / square[0]));
            }
        }
    }

    @Override
    public String toString() {
        return lines.toString();
    }
}
