package org.quadrat.io.internal.crs;

import org.locationtech.proj4j.ProjCoordinate;
import org.locationtech.proj4j.ProjectionException;
import org.locationtech.proj4j.proj.Projection;
import org.locationtech.proj4j.util.ProjectionMath;

/**
 * The projections that Proj4J computes only on a sphere, or cannot invert. The polyconic, sinusoidal and equidistant
 * cylindrical ones follow Snyder (1987), Map Projections: A Working Manual, chapters 18, 30 and 12. Krovak's and
 * Cassini's use the library's forward formulas. All are inverted by Newton's method.
 */
final class MendedProjection extends Projection {
    private static final long serialVersionUID = 1L;
    private static final int MOST_STEPS = 40;

    /** In radians, or in radii of the Earth: 0.06 m for the difference quotient, and 0.006 mm for convergence. */
    private static final double STEP = 1e-8;

    private static final double CLOSE = 1e-12;

    private final String kind;
    private final Projection library;
    private final double[] arcSeries;

    MendedProjection(String kind, Projection library) {
        this.kind = kind;
        this.library = library;
        setEllipsoid(library.getEllipsoid());
        projectionLatitude = library.getProjectionLatitude();
        projectionLongitude = library.getProjectionLongitude();
        trueScaleLatitude = library.getTrueScaleLatitude();
        falseEasting = library.getFalseEasting();
        falseNorthing = library.getFalseNorthing();
        fromMetres = library.getFromMetres();
        arcSeries = ProjectionMath.enfn(es);
        initialize();
    }

    /** The distance from the equator along a meridian. */
    private double arc(double latitude) {
        return ProjectionMath.mlfn(latitude, Math.sin(latitude), Math.cos(latitude), arcSeries);
    }

    /** Longitudes count from the central meridian, and lengths are in equatorial radii. */
    @Override
    protected ProjCoordinate project(double longitude, double latitude, ProjCoordinate out) {
        double sine = Math.sin(latitude);
        double alongParallel = longitude * Math.cos(latitude) / Math.sqrt(1 - es * sine * sine);
        switch (kind) {
            case "eqc" -> out.setValue(longitude * Math.cos(trueScaleLatitude), latitude - projectionLatitude);
            case "sinu" -> out.setValue(alongParallel, arc(latitude));
            case "poly" -> {
                // Each parallel is an arc of true length, which turns through this angle.
                double turn = longitude * sine;
                out.setValue(
                        turn == 0 ? alongParallel : alongParallel * Math.sin(turn) / turn,
                        arc(latitude)
                                - arc(projectionLatitude)
                                + (turn == 0 ? 0 : alongParallel * 2 * Math.pow(Math.sin(turn / 2), 2) / turn));
            }
            default -> {
                library.projectRadians(new ProjCoordinate(longitude + projectionLongitude, latitude), out);
                out.setValue((out.x / fromMetres - falseEasting) / a, (out.y / fromMetres - falseNorthing) / a);
            }
        }
        return out;
    }

    @Override
    protected ProjCoordinate projectInverse(double x, double y, ProjCoordinate out) {
        double longitude = 0;
        double latitude = projectionLatitude;
        for (int step = 0; step < MOST_STEPS && Double.isFinite(longitude + latitude); step++) {
            ProjCoordinate here = project(longitude, latitude, new ProjCoordinate());
            double dx = x - here.x;
            double dy = y - here.y;
            if (Math.hypot(dx, dy) < CLOSE && Math.abs(longitude) <= Math.PI + STEP) {
                out.setValue(longitude, latitude);
                return out;
            }
            ProjCoordinate east = project(longitude + STEP, latitude, new ProjCoordinate());
            ProjCoordinate north = project(longitude, latitude + STEP, new ProjCoordinate());
            double determinant =
                    ((east.x - here.x) * (north.y - here.y) - (north.x - here.x) * (east.y - here.y)) / STEP;
            longitude += withinARadian((dx * (north.y - here.y) - dy * (north.x - here.x)) / determinant);
            latitude += withinARadian((dy * (east.x - here.x) - dx * (east.y - here.y)) / determinant);
        }
        throw new ProjectionException("The place is not on the map.");
    }

    private static double withinARadian(double change) {
        return Math.max(-1, Math.min(1, change));
    }
}
