package org.quadrat.kriging.prediction;

import java.util.function.IntToDoubleFunction;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;

/** Cuts a rectangle into equal and nearly square cells, whose centres stand for it. */
final class RectangleGrid {
    private RectangleGrid() {}

    /** Returns about as many points as are wanted, around one of the centres. For degrees, the sides are in metres. */
    static Locations of(Locations centres, int block, double width, double height, int wanted) {
        int columns = (int) Math.max(1, Math.min(wanted, Math.rint(Math.sqrt(wanted * width / height))));
        int rows = (int) Math.rint((double) wanted / columns);
        IntToDoubleFunction east = k -> ((k % columns + 0.5) / columns - 0.5) * width;
        IntToDoubleFunction north = k -> ((Math.floorDiv(k, columns) + 0.5) / rows - 0.5) * height;
        double x = centres.x(block);
        double y = centres.y(block);
        int count = columns * rows;
        if (!centres.isGeographic()) {
            return Locations.planar(
                    Vectors.of(count, k -> x + east.applyAsDouble(k)),
                    Vectors.of(count, k -> y + north.applyAsDouble(k)));
        }
        // A small step east, and one towards the equator, measure the length of a degree at this latitude.
        double step = 1e-4;
        Points steps = Embedding.pointsOf(Locations.geographic(
                new double[] {0, step, 0}, new double[] {y, y, y - Math.copySign(step, y)}));
        return Locations.geographic(
                Vectors.of(
                        count, k -> Math.IEEEremainder(x + east.applyAsDouble(k) * step / steps.distance(0, 1), 360)),
                Vectors.of(count, k -> y + north.applyAsDouble(k) * step / steps.distance(0, 2)));
    }
}
