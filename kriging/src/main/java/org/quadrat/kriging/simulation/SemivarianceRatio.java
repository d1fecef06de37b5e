package org.quadrat.kriging.simulation;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.kriging.variogram.Field;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * The ratio of two weighted sums of semivariances over pairs of units. On a grid the same few distances recur, so pairs at one distance
 * are merged into one term. If the terms are few, they serve other models too.
 */
final class SemivarianceRatio {
    private static final int MEMORY_BITS = 14;
    private static final int MOST_TERMS = 100_000;

    private final VariogramModel model;
    private final Points points;
    /** Each slot holds the position of the last distance that fell in it. A forgotten distance is simply listed again. */
    private final int[] lastSeen = new int[1 << MEMORY_BITS];

    private final double[] squaredDistances = new double[MOST_TERMS];
    private final double[] above = new double[MOST_TERMS];
    private final double[] below = new double[MOST_TERMS];
    private int count;
    /** The sums of the terms that had to make room for others. */
    private double earlierAbove;

    private double earlierBelow;
    private boolean complete = true;

    SemivarianceRatio(VariogramModel model, Points points) {
        this.model = model;
        this.points = Field.stretched(model, points);
    }

    /** Adds a pair with its weights above and below the line. A unit paired with itself has no semivariance. */
    void add(int first, int second, double weightAbove, double weightBelow) {
        if (first != second) {
            int term = termAt(points.squaredDistance(first, points, second));
            above[term] += weightAbove;
            below[term] += weightBelow;
        }
    }

    private int termAt(double squared) {
        int slot = Vectors.slot(Double.doubleToRawLongBits(squared), MEMORY_BITS);
        if (lastSeen[slot] >= count || squaredDistances[lastSeen[slot]] != squared) {
            if (count == MOST_TERMS) {
                makeRoom();
            }
            squaredDistances[count] = squared;
            lastSeen[slot] = count++;
        }
        return lastSeen[slot];
    }

    private void makeRoom() {
        double[] semivariances = semivariances(model);
        earlierAbove += Vectors.dot(semivariances, above);
        earlierBelow += Vectors.dot(semivariances, below);
        Arrays.fill(above, 0);
        Arrays.fill(below, 0);
        count = 0;
        complete = false;
    }

    private double[] semivariances(VariogramModel under) {
        return Vectors.of(count, term -> under.nugget() + under.spatialSemivariance(Math.sqrt(squaredDistances[term])));
    }

    double value() {
        return valueUnder(model);
    }

    /** The ratio under any model of the same anisotropy, unless there were too many terms to keep. */
    Optional<ToDoubleFunction<VariogramModel>> forOtherModels() {
        return complete ? Optional.of(this::valueUnder) : Optional.empty();
    }

    private double valueUnder(VariogramModel under) {
        double[] semivariances = semivariances(under);
        return (earlierAbove + Vectors.dot(semivariances, above)) / (earlierBelow + Vectors.dot(semivariances, below));
    }
}
