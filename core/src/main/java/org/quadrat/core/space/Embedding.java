package org.quadrat.core.space;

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

    private final boolean geographic;
    private final double centreX;
    private final double centreY;

    private Embedding(boolean geographic, double centreX, double centreY) {
        this.geographic = geographic;
        this.centreX = centreX;
        this.centreY = centreY;
    }

    public static Embedding centredOn(Locations locations) {
        int n = locations.size();
        double x = Vectors.sum(n, locations::x) / n;
        double y = Vectors.sum(n, locations::y) / n;
        if (!locations.isGeographic()) {
            // A whole-numbered centre shifts whole-numbered coordinates exactly, so equal distances stay equal.
            return new Embedding(false, Math.rint(x), Math.rint(y));
        }
        // A circular mean, which holds across the 180th meridian.
        double longitude = Math.atan2(
                Vectors.sum(n, i -> Math.sin(Math.toRadians(locations.x(i)))),
                Vectors.sum(n, i -> Math.cos(Math.toRadians(locations.x(i)))));
        return new Embedding(true, Math.toDegrees(longitude), y);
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
        double sin = Math.sin(Math.toRadians(centreY));
        double cos = Math.cos(Math.toRadians(centreY));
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

    private static double[] earthCentred(double longitude, double latitude) {
        double sin = Math.sin(Math.toRadians(latitude));
        double normal = EQUATORIAL_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin * sin);
        double fromAxis = normal * Math.cos(Math.toRadians(latitude));
        return new double[] {
            fromAxis * Math.cos(Math.toRadians(longitude)),
            fromAxis * Math.sin(Math.toRadians(longitude)),
            normal * (1 - ECCENTRICITY_SQUARED) * sin
        };
    }
}
