package org.quadrat.smallarea.arealevel;

import java.util.function.DoubleUnaryOperator;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Vectors;

/** The scale on which an area-level model is fitted, with the transformation back to the original scale. */
interface AreaScale {
    double original(double value);

    /** Returns the mean, on the original scale, of a value that is normal on the model's scale. */
    double mean(double mean, double variance);

    /** Returns the variance, on the original scale, of a value that is normal on the model's scale. */
    double variance(double mean, double variance);

    /**
     * Returns whether the value lies at an end of the scale. The slope is 0 there, so the delta method cannot convert a
     * variance.
     */
    default boolean isEnd(double value) {
        return false;
    }

    /**
     * Returns the derivative of the original value by the model's value, which the delta method uses to convert
     * standard errors.
     */
    default double slope(double value) {
        double step = 1e-5 * Math.max(1, Math.abs(value));
        return (original(value + step) - original(value - step)) / (2 * step);
    }

    static AreaScale of(ResponseScale scale) {
        if (scale.transformation() == ResponseScale.Transformation.SQRT) {
            return new Bounded(scale::original, Double.POSITIVE_INFINITY);
        }
        return new AreaScale() {
            @Override
            public double original(double value) {
                return scale.original(value);
            }

            @Override
            public double mean(double mean, double variance) {
                return scale.mean(mean, variance);
            }

            @Override
            public double variance(double mean, double variance) {
                return scale.covariance(mean, variance, variance);
            }

            @Override
            public double slope(double value) {
                return scale.transformation() == ResponseScale.Transformation.NONE
                        ? scale.original(1) - scale.original(0)
                        : AreaScale.super.slope(value);
            }
        };
    }

    /** Returns the scale θ for shares, on which p = sin²θ. */
    static AreaScale arcsine() {
        return new Bounded(angle -> Vectors.square(Math.sin(angle)), Math.PI / 2);
    }

    /**
     * A scale that runs from 0 to a limit. A value beyond an end is treated as that end, because the
     * back-transformation is not monotone outside the range. Moments are integrated numerically.
     */
    record Bounded(DoubleUnaryOperator back, double limit) implements AreaScale {
        private static final double STEP = 0.05;
        private static final int NODES = 321;
        private static final double[] WEIGHTS =
                Vectors.of(NODES, k -> STEP * Math.exp(-node(k) * node(k) / 2) / Math.sqrt(2 * Math.PI));

        /** Returns a node of the trapezoid rule, which spans eight standard deviations on each side of the mean. */
        private static double node(int k) {
            return STEP * (k - (NODES - 1) / 2.0);
        }

        @Override
        public double original(double value) {
            return back.applyAsDouble(Math.max(0, Math.min(limit, value)));
        }

        @Override
        public double mean(double mean, double variance) {
            return Vectors.dot(WEIGHTS, Vectors.of(NODES, k -> original(mean + Math.sqrt(variance) * node(k))));
        }

        @Override
        public double variance(double mean, double variance) {
            double centre = mean(mean, variance);
            return Vectors.dot(
                    WEIGHTS,
                    Vectors.of(NODES, k -> Vectors.square(original(mean + Math.sqrt(variance) * node(k)) - centre)));
        }

        @Override
        public boolean isEnd(double value) {
            return value <= 0 || value >= limit;
        }
    }
}
