package org.quadrat.sampling.internal.adjustment;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.quadrat.core.Notice;

/** A step from one set of weights to the next, which may also leave rows out. */
public interface Adjustment {
    /** The weights after this step. */
    double[] weights();

    /** The same step applied to other weights, such as a replicate's. */
    double[] reapply(double[] before);

    /** The same, for a step that also depends on rows which have left: the factors are those on all the design weights. */
    default double[] reapply(double[] before, double[] designFactors) {
        return reapply(before);
    }

    /** Adds to the scores of all sampled rows what this step takes from those that left before it. */
    default void scoreLeftOut(double[] scores, double[] ofSampled) {}

    /**
     * Carries the scores of a total back through this step, so that the design's variance formula applies to them. A
     * score is a row's weight times its value.
     *
     * @param scores a score for each row that is left after this step
     * @param responseVariance for each row before this step, variance that arises from who responds. This step adds to
     *     it. Even a census has such variance, so the finite-population correction must not remove it
     * @return a score for each row before this step
     */
    double[] linearise(double[] scores, double[] responseVariance);

    List<Notice> notices();

    /** The earlier row of each row after this step, if the step leaves any out. */
    default Optional<int[]> kept() {
        return Optional.empty();
    }

    /** The nearest thing to this step, for a replicate in which {@link #reapply} finds no solution. */
    default double[] approximate(double[] before) {
        return reapply(before);
    }

    /** This step as data, from which it can be made again. */
    WeightingStep step();

    /** Moves the leading values, one for each kept row, to those rows' earlier places. The other places get 0. */
    static void moveBack(double[] values, int[] kept) {
        double[] later = Arrays.copyOf(values, kept.length);
        Arrays.fill(values, 0);
        for (int k = 0; k < kept.length; k++) {
            values[kept[k]] = later[k];
        }
    }
}
