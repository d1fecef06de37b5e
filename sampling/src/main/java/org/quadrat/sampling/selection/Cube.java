package org.quadrat.sampling.selection;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.MedianSplit;
import org.quadrat.core.internal.geometry.Points;

/**
 * The cube method of Deville and Tillé (2004), in the fast form of Chauvet and Tillé (2006).
 *
 * <p>With p balancing variables, the probabilities of p + 1 undecided units move along a direction that changes no
 * estimated total, forwards or backwards at random, until one of them reaches 0 or 1. Every move keeps each unit's
 * expectation, so inclusion probabilities are exact. When too few units are left, the variables are given up one by one
 * from the last. The first is the probability itself, and is never given up, so the sample size is exact.
 *
 * <p>Units enter in random order. If they have positions each node of a k-d tree is balanced instead, from the leaves
 * up, so that neighbours compete and the sample is spread too, as in the local cube method of Grafström and Tillé (2013).
 */
final class Cube {
    private static final double DECIDED = 1e-11;
    private static final double LEAST_PIVOT = 1e-10;
    private static final int LEAF = 3;

    /** No tree is deeper. Each level holds back at most as many undecided units as there are variables. */
    private static final int MOST_DEPTH = 32;

    private final int n;
    private final int width;
    private final boolean local;
    private final int[] certain;

    /** The units that are left to chance, in the order of any tree, with their probabilities. */
    private final int[] units;

    private final double[] probabilities;

    /** For each of those units in turn, its variables over its probability, scaled to be at most 1. */
    private final double[] ratios;

    /** The probabilities must add up to n. Each variable has a value for every unit. */
    Cube(double[] inclusionProbabilities, int n, double[][] variables, @Nullable Points positions) {
        this.n = n;
        width = variables.length + 1;
        local = positions != null;
        certain = IntStream.range(0, inclusionProbabilities.length)
                .filter(unit -> inclusionProbabilities[unit] == 1)
                .toArray();
        units = IntStream.range(0, inclusionProbabilities.length)
                .filter(unit -> inclusionProbabilities[unit] < 1)
                .toArray();
        if (positions != null) {
            arrange(positions, 0, units.length);
        }
        probabilities = Vectors.select(inclusionProbabilities, units);
        ratios = new double[units.length * width];
        for (int j = 0; j < width; j++) {
            double largest = Double.MIN_NORMAL;
            for (int k = 0; k < units.length; k++) {
                ratios[k * width + j] = j == 0 ? 1 : variables[j - 1][units[k]] / probabilities[k];
                largest = Math.max(largest, Math.abs(ratios[k * width + j]));
            }
            for (int k = 0; k < units.length; k++) {
                ratios[k * width + j] /= largest;
            }
        }
    }

    private void arrange(Points positions, int start, int end) {
        if (end - start > LEAF) {
            int middle = (start + end) >>> 1;
            MedianSplit.split(positions, units, start, middle, end);
            arrange(positions, start, middle);
            arrange(positions, middle, end);
        }
    }

    /** The chosen units, in no particular order. */
    int[] select(UniformRandomProvider random) {
        Flight flight = new Flight(random);
        int[] shuffled = local ? new int[0] : ArraySampler.shuffle(random, Vectors.indices(units.length));
        if (local) {
            flight.settle(0, units.length);
        }
        for (int position : shuffled) {
            flight.enter(position);
            flight.reduce(0);
        }
        while (flight.count > 1) {
            flight.move(0);
        }
        // A last undecided unit is within rounding of 0 or 1, since the probabilities add up to a whole number.
        if (flight.count == 1 && flight.current[0] > 0.5) {
            flight.chosen.add(units[flight.active[0]]);
        }
        int[] chosen =
                IntStream.concat(Arrays.stream(certain), flight.chosen.build()).toArray();
        if (chosen.length != n) {
            throw new IllegalStateException("The cube method chose " + chosen.length + " units instead of " + n);
        }
        return chosen;
    }

    /** The few units that are undecided at one moment of one draw. */
    private final class Flight {
        private final UniformRandomProvider random;
        private final int[] active = new int[MOST_DEPTH * width + LEAF];
        private final double[] current = new double[active.length];
        private final double[] direction = new double[width + 1];
        private final double[][] system = new double[width][width + 1];
        private final IntStream.Builder chosen = IntStream.builder();
        private int count;

        Flight(UniformRandomProvider random) {
            this.random = random;
        }

        void enter(int position) {
            active[count] = position;
            current[count++] = probabilities[position];
        }

        /** Balances a node of the tree: each half first, and then the units that the halves left undecided. */
        void settle(int start, int end) {
            int before = count;
            if (end - start > LEAF) {
                int middle = (start + end) >>> 1;
                settle(start, middle);
                settle(middle, end);
            } else {
                for (int position = start; position < end; position++) {
                    enter(position);
                }
            }
            reduce(before);
        }

        /** Leaves no more undecided units after this one than there are variables. */
        void reduce(int first) {
            while (count - first > width) {
                move(count - width - 1);
            }
        }

        /** Decides at least one of the m units from this one on, keeping the totals of the first m − 1 variables. */
        void move(int first) {
            findDirection(first);
            double forwards = Double.POSITIVE_INFINITY;
            double backwards = Double.POSITIVE_INFINITY;
            for (int k = first; k < count; k++) {
                if (direction[k - first] != 0) {
                    double inverse = 1 / Math.abs(direction[k - first]);
                    double room = direction[k - first] > 0 ? 1 - current[k] : current[k];
                    forwards = Math.min(forwards, room * inverse);
                    backwards = Math.min(backwards, (1 - room) * inverse);
                }
            }
            double length = random.nextDouble() * (forwards + backwards) < backwards ? forwards : -backwards;
            int kept = first;
            for (int k = first; k < count; k++) {
                double moved = current[k] + length * direction[k - first];
                if (moved > 1 - DECIDED) {
                    chosen.add(units[active[k]]);
                } else if (moved > DECIDED) {
                    active[kept] = active[k];
                    current[kept++] = moved;
                }
            }
            count = kept;
        }

        /** Gaussian elimination stops at the first unit whose column depends on those before it, which gives a null vector. */
        private void findDirection(int first) {
            int rows = count - first - 1;
            for (int j = 0; j < rows; j++) {
                for (int k = 0; k <= rows; k++) {
                    system[j][k] = ratios[active[first + k] * width + j];
                }
            }
            int free = 0;
            while (free < rows && eliminate(free, rows)) {
                free++;
            }
            Arrays.fill(direction, 0);
            direction[free] = 1;
            for (int j = free - 1; j >= 0; j--) {
                double sum = 0;
                for (int k = j + 1; k <= free; k++) {
                    sum += system[j][k] * direction[k];
                }
                direction[j] = -sum / system[j][j];
            }
        }

        /** The row of the sample size is all ones, which no entry exceeds, so it is always the first pivot. */
        private boolean eliminate(int column, int rows) {
            int best = column;
            for (int j = column + 1; j < rows; j++) {
                best = Math.abs(system[j][column]) > Math.abs(system[best][column]) ? j : best;
            }
            double[] pivot = system[best];
            if (Math.abs(pivot[column]) < LEAST_PIVOT) {
                return false;
            }
            system[best] = system[column];
            system[column] = pivot;
            for (int j = column + 1; j < rows; j++) {
                double factor = system[j][column] / pivot[column];
                for (int k = column + 1; k <= rows; k++) {
                    system[j][k] -= factor * pivot[k];
                }
            }
            return true;
        }
    }
}
