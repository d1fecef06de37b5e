package org.quadrat.sampling.internal.panel;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;

/**
 * Shares units among parts, such as panels or months: evenly within each class, and so that the parts' totals of some variables agree.
 *
 * <p>The search treats all parts alike, so every unit has the same chance of each part. That alone makes a part a fair sample.
 */
final class EvenSplit {
    /** No balance is worth an uneven class. */
    private static final double EVEN = 1e6;

    private static final int TRIALS_A_UNIT = 400;

    private final int parts;
    private final int[] partOf;
    private final List<Groups> classes;
    private final int[][][] counts;
    private final List<double[]> amounts;
    private final double[][] sums;

    /**
     * Prepares a split.
     *
     * @param classes sets of classes. The last is kept even only as far as the balance allows, and should hold runs of neighbours
     * @param amounts variables with a mean of 0 and a variance of about 1
     */
    EvenSplit(int parts, List<Groups> classes, List<double[]> amounts) {
        this.parts = parts;
        this.classes = classes;
        this.amounts = amounts;
        partOf = new int[classes.get(0).rowCount()];
        counts = classes.stream().map(set -> new int[set.count()][parts]).toArray(int[][][]::new);
        sums = new double[amounts.size()][parts];
    }

    /**
     * Gives each unit's part, from 0.
     *
     * @param fixed the part of each unit that has one already, or else −1
     * @param order all the units, with those of a class together and neighbours next to each other
     */
    int[] split(int[] fixed, int[] order, UniformRandomProvider random) {
        int[] free = Arrays.stream(order).filter(unit -> fixed[unit] < 0).toArray();
        Arrays.stream(order).filter(unit -> fixed[unit] >= 0).forEach(unit -> put(unit, fixed[unit], 1));
        for (int unit : free) {
            int best = 0;
            double least = Double.POSITIVE_INFINITY;
            for (int part : ArraySampler.shuffle(random, Vectors.indices(parts))) {
                double cost = cost(unit, part, 1);
                best = cost < least ? part : best;
                least = Math.min(least, cost);
            }
            put(unit, best, 1);
        }
        for (long trial = 0; trial < (long) TRIALS_A_UNIT * free.length; trial++) {
            int at = random.nextInt(free.length);
            int first = free[at];
            int second = free[
                    trial % 2 == 0 ? random.nextInt(free.length) : (at + 1 + random.nextInt(2 * parts)) % free.length];
            int from = partOf[first];
            int to = partOf[second];
            boolean alone = from == to;
            double change = alone ? move(first, random.nextInt(parts)) : move(first, to) + move(second, from);
            if (change > -1e-6) {
                move(first, from);
                move(second, to);
            }
        }
        return partOf.clone();
    }

    private double move(int unit, int part) {
        return put(unit, partOf[unit], -1) + put(unit, part, 1);
    }

    /** What adding a unit to a part, or taking it out, does to the sum of the squared counts and totals. */
    private double cost(int unit, int part, int sign) {
        double change = 0;
        for (int c = 0; c < counts.length; c++) {
            change += (c + 1 < counts.length ? EVEN : 1)
                    * (2 * sign * counts[c][classes.get(c).groupOf(unit)][part] + 1);
        }
        for (int k = 0; k < sums.length; k++) {
            double amount = sign * amounts.get(k)[unit];
            change += amount * (2 * sums[k][part] + amount);
        }
        return change;
    }

    private double put(int unit, int part, int sign) {
        double change = cost(unit, part, sign);
        for (int c = 0; c < counts.length; c++) {
            counts[c][classes.get(c).groupOf(unit)][part] += sign;
        }
        for (int k = 0; k < sums.length; k++) {
            sums[k][part] += sign * amounts.get(k)[unit];
        }
        partOf[unit] = part;
        return change;
    }
}
