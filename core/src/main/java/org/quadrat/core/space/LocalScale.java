package org.quadrat.core.space;

import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.util.AffineTransformation;

/** The length of one unit of each coordinate near some place: in metres for degrees, and otherwise 1. */
record LocalScale(double east, double north) {
    /** On a sphere of the Earth's mean radius, which is true to 0.6%. */
    private static final double METRES_IN_DEGREE = 111_195;

    static LocalScale at(Geometry shape, boolean geographic) {
        if (!geographic || shape.isEmpty()) {
            return new LocalScale(1, 1);
        }
        double cosine = Math.cos(Math.toRadians(shape.getEnvelopeInternal().centre().y));
        return new LocalScale(METRES_IN_DEGREE * Math.max(1e-6, cosine), METRES_IN_DEGREE);
    }

    /** The shape in units of length. */
    Geometry apply(Geometry shape) {
        return north == 1
                ? shape
                : AffineTransformation.scaleInstance(east, north).transform(shape);
    }

    /** A box, in the shape's own coordinates, that holds everything within a distance of it. */
    Envelope around(Geometry shape, double distance) {
        Envelope box = shape.getEnvelopeInternal();
        box.expandBy(distance / east, distance / north);
        return box;
    }
}
