package org.quadrat.kriging.variogram;

import org.quadrat.core.internal.Require;

/**
 * Geometric anisotropy: correlation whose range is longest in one direction, the major axis, and shortest across it. A
 * model's scale is the one along the major axis.
 *
 * @param azimuth the major axis, in degrees clockwise from north; kept between 0 and 180
 * @param ratio the minor range divided by the major: above 0 and at most 1
 */
public record Anisotropy(double azimuth, double ratio) {
    /** The same in all directions. */
    public static final Anisotropy NONE = new Anisotropy(0, 1);

    public Anisotropy {
        Require.finite(azimuth, "The azimuth");
        Require.that(ratio > 0 && ratio <= 1, ratio, "The ratio (minor range over major)", "above 0 and at most 1");
        azimuth = ratio == 1 ? 0 : azimuth - 180 * Math.floor(azimuth / 180);
    }

    public boolean isNone() {
        return ratio == 1;
    }

    /**
     * Returns the distance along the major axis that has the same semivariance as a step of 1 in the given direction.
     *
     * @param direction in degrees clockwise from north
     */
    public double stretch(double direction) {
        double angle = Math.toRadians(direction - azimuth);
        return isNone() ? 1 : Math.hypot(Math.cos(angle), Math.sin(angle) / ratio);
    }
}
