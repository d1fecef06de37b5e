package org.quadrat.smallarea.arealevel;

import java.util.function.DoubleUnaryOperator;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Vectors;

/** The scale on which an area-level model is fitted, and the way back. */
interface AreaScale {
    double original(double value);

    /** The mean on the original scale of a normal value. */
    double mean(double mean, double variance);

    double variance(double mean, double variance);

    /** Whether the scale ends at this value, so that no variance can be carried over. */
    default boolean isEnd(double value) {
        return false;
    }

    /** d original / d value, by which standard errors are carried over. */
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

    /** For shares: p = sin²θ. */
    static AreaScale arcsine() {
        return new Bounded(angle -> Vectors.square(Math.sin(angle)), Math.PI / 2);
    }

    /** A scale from 0 to a limit. A value beyond an end counts as that end, or the way back would fold over. */
    record Bounded(DoubleUnaryOperator back, double limit) implements AreaScale {
        private static final double STEP = 0.05;
        private static final int NODES = 321;
        private static final double[] WEIGHTS =
                Vectors.of(NODES, k -> STEP * Math.exp(-node(k) * node(k) / 2) / Math.sqrt(2 * Math.PI));

        /** The trapezoid rule's nodes, over eight standard deviations each way. */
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
