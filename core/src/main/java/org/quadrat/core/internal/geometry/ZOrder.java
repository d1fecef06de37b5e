package org.quadrat.core.internal.geometry;

import java.util.Arrays;
import org.quadrat.core.internal.Vectors;

/** Orders points along a space-filling curve, so that successive ones are mostly close together. */
public final class ZOrder {
    private static final int STEPS = 1 << 15;

    private ZOrder() {}

    public static int[] of(Points points) {
        if (points.size() == 0) {
            return new int[0];
        }
        double west = Vectors.min(points.x());
        double south = Vectors.min(points.y());
        double scale = (STEPS - 1) / Math.max(points.extent(), Double.MIN_NORMAL * STEPS);
        long[] keys = new long[points.size()];
        Arrays.setAll(
                keys,
                i -> ((spread((int) ((points.x()[i] - west) * scale))
                                        | (spread((int) ((points.y()[i] - south) * scale)) << 1))
                                << 32)
                        | i);
        Arrays.sort(keys);
        return Arrays.stream(keys).mapToInt(key -> (int) key).toArray();
    }

    /** Puts a zero bit before each of 16 bits. */
    private static long spread(int value) {
        long bits = (value | ((long) value << 8)) & 0x00ff00ff;
        bits = (bits | (bits << 4)) & 0x0f0f0f0f;
        bits = (bits | (bits << 2)) & 0x33333333;
        return (bits | (bits << 1)) & 0x55555555;
    }
}
