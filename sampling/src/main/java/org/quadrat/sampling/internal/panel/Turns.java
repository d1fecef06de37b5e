package org.quadrat.sampling.internal.panel;

import java.util.function.IntPredicate;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;

/**
 * Where each area that is out of the sample stands in a queue of its own.
 *
 * <p>Think of all the histories that an area could have had, laid out on a line by their probabilities. Those in which it is out of the sample form a queue
 * of length 1 − π, with the longest rest at the front. A round takes a stretch from the front, and puts those that leave the sample at the back. The
 * area's real history is known to lie somewhere in one interval, so its chance is the share of that interval which is taken. Its probability is then
 * exactly the length that was taken, and it rests as long as that probability allows.
 */
public record Turns(double[] from, double[] to) {
    public Turns {
        Require.sameSize(from.length, to.length, "ends of turns");
    }

    /**
     * Before any draw, with the areas of other surveys at the back.
     *
     * @param taken each area's probability of being in those surveys
     */
    public static Turns behind(double[] taken, IntPredicate isTaken) {
        return new Turns(
                Vectors.of(taken.length, area -> isTaken.test(area) ? 1 - taken[area] : 0),
                Vectors.of(taken.length, area -> isTaken.test(area) ? 1 : 1 - taken[area]));
    }

    /** The area's chance if this length is taken. */
    public double chance(int area, double length) {
        return length >= to[area] - 1e-12 && length > 0
                ? 1
                : length <= from[area] + 1e-12 ? 0 : (length - from[area]) / (to[area] - from[area]);
    }

    /** The queues after these lengths were taken, for the areas that were not drawn. */
    public Turns after(double[] lengths) {
        return new Turns(
                Vectors.of(from.length, area -> Math.max(0, from[area] - lengths[area])),
                Vectors.of(to.length, area -> Math.max(0, to[area] - lengths[area])));
    }
}
