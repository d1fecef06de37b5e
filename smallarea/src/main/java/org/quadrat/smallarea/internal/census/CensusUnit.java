package org.quadrat.smallarea.internal.census;

import java.io.Serializable;
import java.util.List;

/**
 * A census record as the model sees it.
 *
 * @param cell its area, then its higher levels, then its subgroups
 * @param x its row of the model matrix
 * @param factor the factor on its error's standard deviation
 * @param surveyed its row in the survey, or −1
 * @param cluster its cluster, or the empty label if that is not known or plays no part
 * @param price its poverty line as a multiple of the common one
 */
public record CensusUnit(
        List<String> cell,
        double[] x,
        double offset,
        double factor,
        double weight,
        int surveyed,
        String cluster,
        double price)
        implements Serializable {
    public String area() {
        return cell.get(0);
    }

    /** Returns whether a covariate is blank, so that the unit cannot be predicted. Its offset is then NaN. */
    public boolean isBlank() {
        return Double.isNaN(offset);
    }

    /** Returns a 64-bit hash of the cell's labels. */
    public long cellKey() {
        long hash = 0;
        for (String label : cell) {
            for (int i = 0; i < label.length(); i++) {
                hash = mix(hash + label.charAt(i));
            }
            hash = mix(~hash);
        }
        return hash;
    }

    /** Returns a 64-bit hash of the whole unit. Identical units share it, and it names their random stream. */
    public long key() {
        long hash = mix(cellKey() + surveyed);
        for (double value : x) {
            hash = mix(hash, value);
        }
        for (int i = 0; i < cluster.length(); i++) {
            hash = mix(hash + cluster.charAt(i));
        }
        hash = price == 1 ? hash : mix(hash, price);
        return mix(mix(mix(hash, offset), factor), weight);
    }

    /**
     * Mixes a number into a hash. Only its single-precision value is used, because processors can differ in the last
     * bit of a logarithm. Adding 0 turns −0 into 0.
     */
    private static long mix(long hash, double value) {
        return mix(hash + Float.floatToIntBits((float) value + 0f));
    }

    /** One step of SplitMix64. */
    private static long mix(long value) {
        long z = value + 0x9e3779b97f4a7c15L;
        z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }
}
