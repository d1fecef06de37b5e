package org.quadrat.io.internal.crs;

import java.util.Optional;
import org.locationtech.proj4j.CRSFactory;
import org.locationtech.proj4j.CoordinateReferenceSystem;
import org.locationtech.proj4j.CoordinateTransform;
import org.locationtech.proj4j.CoordinateTransformFactory;
import org.locationtech.proj4j.Proj4jException;
import org.locationtech.proj4j.ProjCoordinate;

/** Moves places from one system to another: off the first map, onto the other datum, and onto the second map. */
public final class Transformation {
    private final MapPlane from;
    private final MapPlane to;
    private final Optional<CoordinateTransform> shift;

    /** Throws Proj4J's own exceptions, or {@link IllegalArgumentException}, for what it does not support. */
    public Transformation(Definition source, Definition target) {
        from = new MapPlane(source);
        to = new MapPlane(target);
        shift = source.sharesDatumWith(target)
                ? Optional.empty()
                : Optional.of(new CoordinateTransformFactory().createTransform(globe(source), globe(target)));
    }

    /** A datum whose shift is unknown counts as WGS 84, so that the other one's shift is still made. */
    private static CoordinateReferenceSystem globe(Definition system) {
        String datum = system.hasShift() && !system.takesDegreesAsTheyAre()
                ? Definition.format(system.datumParameters())
                : "+datum=WGS84";
        return new CRSFactory().createFromParameters(null, "+proj=longlat " + datum);
    }

    /** The place in the second system, which is not finite if it has none. */
    public double[] apply(double x, double y) {
        try {
            ProjCoordinate degrees = from.toDegrees(x, y);
            if (!(Math.abs(degrees.y) <= 90 && Double.isFinite(degrees.x))) {
                return new double[] {Double.NaN, Double.NaN};
            }
            ProjCoordinate moved =
                    to.fromDegrees(shift.isPresent() ? shift.get().transform(degrees, new ProjCoordinate()) : degrees);
            return new double[] {moved.x, moved.y};
        } catch (Proj4jException | IllegalStateException outside) {
            return new double[] {Double.NaN, Double.NaN};
        }
    }
}
