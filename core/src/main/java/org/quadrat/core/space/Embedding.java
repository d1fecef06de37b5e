package org.quadrat.core.space;

import org.apache.commons.math3.util.FastMath;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;

/**
 * Turns locations into {@link Points} around a fixed centre. Longitude and latitude become Earth-centred coordinates
 * on the WGS 84 ellipsoid, turned so that the axes point east, north and up at the centre.
 */
@Internal
public final class Embedding {
    private static final double EQUATORIAL_RADIUS = 6_378_137;
    private static final double ECCENTRICITY_SQUARED = 6.69437999014e-3;

    /** Sines and cosines of degrees. Those of {@link FastMath} are plain arithmetic, and so the same on every machine. */
    private record Angles(boolean ofPlatform) {
        double sin(double degrees) {
            return ofPlatform ? Math.sin(Math.toRadians(degrees)) : FastMath.sin(Math.toRadians(degrees));
        }

        double cos(double degrees) {
            return ofPlatform ? Math.cos(Math.toRadians(degrees)) : FastMath.cos(Math.toRadians(degrees));
        }
    }

    private final Angles angles;
    private final boolean geographic;
    private final double centreX;
    private final double centreY;

    private Embedding(Angles angles, boolean geographic, double centreX, double centreY) {
        this.angles = angles;
        this.geographic = geographic;
        this.centreX = centreX;
        this.centreY = centreY;
    }

    public static Embedding centredOn(Locations locations) {
        Angles angles = new Angles(locations.hasPlatformSines());
        int n = locations.size();
        double x = Vectors.sum(n, locations::x) / n;
        double y = Vectors.sum(n, locations::y) / n;
        if (!locations.isGeographic()) {
            // A whole-numbered centre shifts whole-numbered coordinates exactly, so equal distances stay equal.
            return new Embedding(angles, false, Math.rint(x), Math.rint(y));
        }
        // A circular mean, which holds across the 180th meridian.
        double longitude = StrictMath.atan2(
                Vectors.sum(n, i -> angles.sin(locations.x(i))), Vectors.sum(n, i -> angles.cos(locations.x(i))));
        return new Embedding(angles, true, Math.toDegrees(longitude), y);
    }

    /** The locations as points, centred on their own middle. */
    public static Points pointsOf(Locations locations) {
        return centredOn(locations).apply(locations);
    }

    public Points apply(Locations locations) {
        if (locations.isGeographic() != geographic) {
            throw new InputException(
                    "One set of locations is planar and the other is in longitude and latitude. Give both in the same system.",
                    "coords");
        }
        int n = locations.size();
        if (!geographic) {
            return new Points(
                    Vectors.of(n, i -> locations.x(i) - centreX),
                    Vectors.of(n, i -> locations.y(i) - centreY),
                    new double[n]);
        }
        Points points = new Points(new double[n], new double[n], new double[n]);
        double sin = angles.sin(centreY);
        double cos = angles.cos(centreY);
        double[] centre = earthCentred(0, centreY);
        for (int i = 0; i < n; i++) {
            double[] point = earthCentred(locations.x(i) - centreX, locations.y(i));
            double outwards = point[0] - centre[0];
            double polewards = point[2] - centre[2];
            points.x()[i] = point[1];
            points.y()[i] = cos * polewards - sin * outwards;
            points.z()[i] = sin * polewards + cos * outwards;
        }
        return points;
    }

    private double[] earthCentred(double longitude, double latitude) {
        double sin = angles.sin(latitude);
        double normal = EQUATORIAL_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin * sin);
        double fromAxis = normal * angles.cos(latitude);
        return new double[] {
            fromAxis * angles.cos(longitude),
            fromAxis * angles.sin(longitude),
            normal * (1 - ECCENTRICITY_SQUARED) * sin
        };
    }
}
