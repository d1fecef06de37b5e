package org.quadrat.core.internal.geometry;

/** Cuts a set of points in two across its longest side. */
public final class MedianSplit {
    private MedianSplit() {}

    /**
     * Rearranges {@code order[start..end)} so that, along the widest axis, no point before {@code cut} lies beyond the
     * one at {@code cut}, and none after it lies short of it. Returns that axis.
     */
    public static int split(Points points, int[] order, int start, int cut, int end) {
        int widest = 0;
        double widestSpan = -1;
        for (int axis = 0; axis < 3; axis++) {
            double[] values = points.axis(axis);
            double low = Double.POSITIVE_INFINITY;
            double high = Double.NEGATIVE_INFINITY;
            for (int k = start; k < end; k++) {
                double value = values[order[k]];
                low = value < low ? value : low;
                high = value > high ? value : high;
            }
            if (high - low > widestSpan) {
                widest = axis;
                widestSpan = high - low;
            }
        }
        select(points.axis(widest), order, start, end - 1, cut);
        return widest;
    }

    /** Hoare's selection. */
    private static void select(double[] values, int[] order, int first, int last, int cut) {
        int left = first;
        int right = last;
        while (left < right) {
            double pivot = values[order[cut]];
            int i = left;
            int j = right;
            while (i <= j) {
                while (values[order[i]] < pivot) {
                    i++;
                }
                while (values[order[j]] > pivot) {
                    j--;
                }
                if (i <= j) {
                    int moved = order[i];
                    order[i++] = order[j];
                    order[j--] = moved;
                }
            }
            left = j < cut ? i : left;
            right = cut < i ? j : right;
        }
    }
}
