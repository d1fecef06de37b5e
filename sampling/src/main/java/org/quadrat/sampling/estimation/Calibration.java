package org.quadrat.sampling.estimation;

import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.sampling.internal.calibration.Calibrator;

/**
 * How weights are changed so that they reproduce known totals (Deville and Särndal 1992). Each weight is multiplied by
 * a factor g(x'λ), which is cut off at any bounds.
 */
public final class Calibration {

    private final Calibrator calibrator;

    private final int leastInCell;

    private Calibration(Calibrator calibrator, int leastInCell) {
        this.calibrator = calibrator;
        this.leastInCell = leastInCell;
    }

    /**
     * Returns linear calibration, g = 1 + x'λ, which gives the generalised regression estimator. Weights can become
     * negative unless it is given bounds.
     */
    public static Calibration linear() {
        return new Calibration(Calibrator.LINEAR, 0);
    }

    /** Returns raking, g = exp(x'λ), whose weights are always positive. */
    public static Calibration raking() {
        return new Calibration(Calibrator.RAKING, 0);
    }

    /**
     * Keeps every factor g, the calibrated weight divided by the weight before, between two bounds. Factors are cut off
     * there; this is not the logit method. Bounds that are too narrow leave the calibration without a solution.
     *
     * @param least the lower bound: at least 0 and below 1
     * @param most the upper bound: above 1
     */
    public Calibration withBounds(double least, double most) {
        return new Calibration(calibrator.within(least, most), leastInCell);
    }

    /**
     * Merges each level that has fewer rows than this with a neighbour in the table of totals, and reports it. In a crossed
     * margin, the neighbour is one that differs in a single variable, and in the last if it can.
     */
    public Calibration withMergedCells(int leastRows) {
        return new Calibration(calibrator, Require.atLeast(1, leastRows, "The least number of rows in a cell"));
    }

    @Internal
    public Calibration cappedAt(double weight) {
        return new Calibration(calibrator.cappedAt(weight), leastInCell);
    }

    @Internal
    public int leastInCell() {
        return leastInCell;
    }

    @Internal
    public Calibrator calibrator() {
        return calibrator;
    }
}
