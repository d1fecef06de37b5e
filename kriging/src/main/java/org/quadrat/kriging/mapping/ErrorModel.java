package org.quadrat.kriging.mapping;

import java.util.Arrays;
import org.quadrat.core.internal.Vectors;

/**
 * The standard deviation of a blend's errors: s = c·f^⅔·k^⅓, where f is a forest's prediction of the error's size, and k is
 * the linear map's standard deviation. That mean does better than either, and better than powers chosen from the data.
 * The level c makes Σe²/s equal Σs over the held-out errors e, which is what the variance of a design depends on.
 */
final class ErrorModel {
    private static final double FOREST_POWER = 2.0 / 3;

    /** No deviation is taken to be less than this share of the mean one, since the model may be wrong where it is surest. */
    private static final double FLOOR = 0.05;

    private final double forestFloor;
    private final double linearFloor;
    private final double level;

    ErrorModel(double[] forest, double[] linear, double[] errors, double[] weights) {
        forestFloor = Math.max(1e-100, FLOOR * Vectors.mean(forest));
        linearFloor = Math.max(1e-100, FLOOR * Vectors.mean(linear));
        double[] shape = shape(forest, linear);
        level = Math.max(
                1e-50,
                Math.sqrt(Vectors.sum(errors.length, i -> weights[i] * errors[i] * errors[i] / shape[i])
                        / Vectors.dot(weights, shape)));
    }

    private double[] shape(double[] forest, double[] linear) {
        return Vectors.of(
                forest.length,
                i -> Math.pow(Math.max(forestFloor, forest[i]), FOREST_POWER)
                        * Math.pow(Math.max(linearFloor, linear[i]), 1 - FOREST_POWER));
    }

    double[] standardDeviations(double[] forest, double[] linear) {
        return Arrays.stream(shape(forest, linear)).map(value -> level * value).toArray();
    }
}
