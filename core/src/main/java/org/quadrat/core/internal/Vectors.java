package org.quadrat.core.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/** Operations on plain arrays. */
public final class Vectors {
    private Vectors() {}

    public static double[] of(int size, IntToDoubleFunction element) {
        double[] values = new double[size];
        for (int i = 0; i < size; i++) {
            values[i] = element.applyAsDouble(i);
        }
        return values;
    }

    public static double[] of(Collection<Double> values) {
        return values.stream().mapToDouble(Double::doubleValue).toArray();
    }

    public static int[] indices(int size) {
        int[] indices = new int[size];
        Arrays.setAll(indices, i -> i);
        return indices;
    }

    public static double[] select(double[] values, int[] rows) {
        double[] chosen = new double[rows.length];
        for (int i = 0; i < rows.length; i++) {
            chosen[i] = values[rows[i]];
        }
        return chosen;
    }

    public static int[] select(int[] values, int[] rows) {
        int[] chosen = new int[rows.length];
        for (int i = 0; i < rows.length; i++) {
            chosen[i] = values[rows[i]];
        }
        return chosen;
    }

    /** The reverse of {@link #select}: the values at their rows of a longer array, with 0 elsewhere. */
    public static double[] scattered(double[] values, int[] rows, int size) {
        double[] all = new double[size];
        for (int i = 0; i < rows.length; i++) {
            all[rows[i]] = values[i];
        }
        return all;
    }

    /** A compensated sum. */
    public static double sum(double[] values) {
        return Arrays.stream(values).sum();
    }

    public static double sum(int size, IntToDoubleFunction term) {
        return IntStream.range(0, size).mapToDouble(term).sum();
    }

    public static double mean(double[] values) {
        return sum(values) / values.length;
    }

    /** The middle value, or the mean of the middle two. */
    public static double median(double[] values) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    /** With divisor n - 1; 0 for a single value. */
    public static double variance(double[] values) {
        double mean = mean(values);
        return values.length < 2 ? 0 : sum(values.length, i -> square(values[i] - mean)) / (values.length - 1);
    }

    public static double square(double value) {
        return value * value;
    }

    public static double min(double[] values) {
        double least = values[0];
        for (double value : values) {
            least = Math.min(least, value);
        }
        return least;
    }

    public static double max(double[] values) {
        double greatest = values[0];
        for (double value : values) {
            greatest = Math.max(greatest, value);
        }
        return greatest;
    }

    public static double dot(double[] a, double[] b) {
        return dot(a, 0, b, 0, a.length);
    }

    public static double dot(double[] a, int aStart, double[] b, int bStart, int length) {
        // Two running sums, so that each addition need not wait for the last.
        double even = 0;
        double odd = 0;
        int i = 0;
        for (; i + 1 < length; i += 2) {
            even += a[aStart + i] * b[bStart + i];
            odd += a[aStart + i + 1] * b[bStart + i + 1];
        }
        return even + odd + (i < length ? a[aStart + i] * b[bStart + i] : 0);
    }

    /** target += factor * values. */
    public static void addScaled(double[] target, double factor, double[] values) {
        for (int i = 0; i < target.length; i++) {
            target[i] += factor * values[i];
        }
    }

    /** The indices that sort the values upwards; equal values keep their order. */
    public static int[] order(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        int[] taken = new int[values.length];
        int[] order = new int[values.length];
        for (int i = 0; i < values.length; i++) {
            int first = countBelow(sorted, values[i]);
            order[first + taken[first]++] = i;
        }
        return order;
    }

    /** How many of the sorted values are less than the given one. */
    public static int countBelow(double[] sorted, double value) {
        int low = 0;
        int high = sorted.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sorted[middle] < value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** A simple random sample of {@code count} indices below {@code size}, in increasing order (Floyd's method). */
    public static int[] randomSubset(int size, int count, UniformRandomProvider random) {
        BitSet chosen = new BitSet(size);
        for (int top = size - count; top < size; top++) {
            int candidate = random.nextInt(top + 1);
            chosen.set(chosen.get(candidate) ? top : candidate);
        }
        return chosen.stream().toArray();
    }

    public static double[] joined(double[] first, double[] second) {
        double[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }

    public static double[] filled(int size, double value) {
        return of(size, i -> value);
    }

    public static double[] difference(double[] first, double[] second) {
        return of(first.length, i -> first[i] - second[i]);
    }

    /** The indices below the size that pass the test, in increasing order. */
    public static int[] where(int size, IntPredicate test) {
        return IntStream.range(0, size).filter(test).toArray();
    }

    /** One of 2^bits slots for a key, by Fibonacci hashing. */
    public static int slot(long key, int bits) {
        return (int) ((key * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - bits));
    }

    /** Mixes a sequence into one number, which depends on every element and on their order. */
    public static long fingerprint(int size, IntToLongFunction element) {
        long mixed = size;
        for (int i = 0; i < size; i++) {
            mixed = (mixed ^ element.applyAsLong(i)) * 0x9E3779B97F4A7C15L;
            mixed ^= mixed >>> 29;
        }
        return mixed;
    }
}
