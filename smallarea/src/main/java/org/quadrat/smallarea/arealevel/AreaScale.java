package org.quadrat.smallarea.arealevel;

import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Vectors;

/** The scale on which an area-level model is fitted, and the way back. */
interface AreaScale {
    double original(double value);

    /** The mean on the original scale of a normal value. */
    double mean(double mean, double variance);

    double variance(double mean, double variance);

    /** d original / d value, by which standard errors are carried over. */
    default double slope(double value) {
        double step = 1e-5 * Math.max(1, Math.abs(value));
        return (original(value + step) - original(value - step)) / (2 * step);
    }

    static AreaScale of(ResponseScale scale) {
        return new AreaScale() {
            @Override
            public double original(double value) {
                return scale.original(
                        scale.transformation() == ResponseScale.Transformation.SQRT ? Math.max(0, value) : value);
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

    /** For shares: p = sin²θ = (1 − cos 2θ)/2, whose normal moments have closed forms. */
    AreaScale ARCSINE = new AreaScale() {
        @Override
        public double original(double value) {
            return Vectors.square(Math.sin(Math.max(0, Math.min(Math.PI / 2, value))));
        }

        @Override
        public double mean(double mean, double variance) {
            return (1 - Math.cos(2 * mean) * Math.exp(-2 * variance)) / 2;
        }

        @Override
        public double variance(double mean, double variance) {
            return ((1 + Math.cos(4 * mean) * Math.exp(-8 * variance)) / 2
                            - Vectors.square(Math.cos(2 * mean)) * Math.exp(-4 * variance))
                    / 4;
        }
    };
}
