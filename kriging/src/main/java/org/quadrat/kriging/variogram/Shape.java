package org.quadrat.kriging.variogram;

import java.util.function.DoubleUnaryOperator;
import org.quadrat.core.internal.Require;

/** A variogram without its nugget and its height: how the semivariance rises with distance in units of the scale. */
final class Shape {
    /** Beyond this, exp(−x) is lost in rounding beside 1, and slow to compute. */
    private static final double FLAT = 40;

    private final Family family;
    private final double parameter;
    private final DoubleUnaryOperator rise;
    private final double rangeInScales;

    /** The parameter is Matérn's smoothness or the power's exponent; other families ignore it. */
    Shape(Family family, double parameter) {
        this.family = family;
        this.parameter = family == Family.MATERN || family == Family.POWER ? parameter : 0;
        this.rise = switch (family) {
            case EXPONENTIAL -> h -> h > FLAT ? 1 : 1 - Math.exp(-h);
            case SPHERICAL -> h -> h < 1 ? h * (1.5 - 0.5 * h * h) : 1;
            case GAUSSIAN -> h -> h * h > FLAT ? 1 : 1 - Math.exp(-h * h);
            case MATERN -> new Matern(parameter);
            case POWER -> {
                Require.that(parameter > 0 && parameter < 2, parameter, "The exponent", "above 0 and below 2");
                yield h -> Math.pow(h, parameter);
            }
        };
        this.rangeInScales = switch (family) {
            case EXPONENTIAL -> 3;
            case SPHERICAL, POWER -> 1;
            case GAUSSIAN -> Math.sqrt(3);
            case MATERN -> distanceAt(-Math.expm1(-3));
        };
    }

    /**
     * Finds, by bisection, the scaled distance at which the semivariance has risen to the given share of the partial
     * sill.
     */
    private double distanceAt(double height) {
        double low = 0;
        double high = 100;
        for (int halving = 0; halving < 60; halving++) {
            double middle = (low + high) / 2;
            if (rise(middle) < height) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
    }

    Family family() {
        return family;
    }

    double parameter() {
        return parameter;
    }

    /**
     * Returns the semivariance at distance/scale for a partial sill or slope of 1. With a sill, it is 1 − correlation.
     */
    double rise(double scaledDistance) {
        return rise.applyAsDouble(scaledDistance);
    }

    /** The practical range over the scale. */
    double rangeInScales() {
        return rangeInScales;
    }
}
