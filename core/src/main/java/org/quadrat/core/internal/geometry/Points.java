package org.quadrat.core.internal.geometry;

import java.io.Serializable;
import java.util.function.IntFunction;
import org.quadrat.core.internal.Vectors;

/**
 * Points in a space where the plain Euclidean distance is the one that counts. The axes are east, north and up; up is
 * 0 for planar locations. The arrays are shared for speed, and must not be changed.
 */
public record Points(double[] x, double[] y, double[] z) implements Serializable {

    /** From three coordinates a point. */
    public static Points of(int size, IntFunction<double[]> position) {
        Points points = new Points(new double[size], new double[size], new double[size]);
        for (int i = 0; i < size; i++) {
            double[] coordinates = position.apply(i);
            for (int axis = 0; axis < 3; axis++) {
                points.axis(axis)[i] = coordinates[axis];
            }
        }
        return points;
    }

    public int size() {
        return x.length;
    }

    public double[] axis(int axis) {
        return axis == 0 ? x : axis == 1 ? y : z;
    }

    public double distance(int i, int j) {
        return Math.sqrt(squaredDistance(i, this, j));
    }

    public double squaredDistance(int i, Points others, int j) {
        double dx = x[i] - others.x[j];
        double dy = y[i] - others.y[j];
        double dz = z[i] - others.z[j];
        return dx * dx + dy * dy + dz * dz;
    }

    /** The diagonal of the bounding box. */
    public double extent() {
        return Math.sqrt(Vectors.sum(3, a -> Vectors.square(Vectors.max(axis(a)) - Vectors.min(axis(a)))));
    }

    public Points select(int[] rows) {
        return new Points(Vectors.select(x, rows), Vectors.select(y, rows), Vectors.select(z, rows));
    }

    /** Turns the azimuth (degrees clockwise from north) to north, and divides distances across it by the ratio. */
    public Points stretch(double azimuth, double ratio) {
        if (ratio == 1) {
            return this;
        }
        double sin = Math.sin(Math.toRadians(azimuth));
        double cos = Math.cos(Math.toRadians(azimuth));
        return new Points(
                Vectors.of(size(), i -> (x[i] * cos - y[i] * sin) / ratio),
                Vectors.of(size(), i -> x[i] * sin + y[i] * cos),
                z);
    }
}
