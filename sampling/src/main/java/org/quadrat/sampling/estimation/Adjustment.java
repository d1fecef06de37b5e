package org.quadrat.sampling.estimation;

import java.util.List;
import org.quadrat.core.Notice;

/** A step from one set of weights to the next, which may also leave rows out. */
interface Adjustment {
    /** The weights after this step. */
    double[] weights();

    /** The same step applied to other weights, such as a replicate's. */
    double[] reapply(double[] before);

    /**
     * Carries the weighted values of a total back through this step, so that the design's variance formula applies.
     * Adds to {@code unseen}, for each earlier row, variance that a finite-population correction should not remove.
     */
    double[] linearise(double[] scores, double[] unseen);

    List<Notice> notices();
}
