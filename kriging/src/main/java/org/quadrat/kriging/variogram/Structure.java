package org.quadrat.kriging.variogram;

import java.util.Map;
import org.quadrat.core.internal.Require;

/**
 * One spatially correlated part of a variogram.
 *
 * @param height the partial sill, or a power model's slope
 * @param scale divides the distance; 1 in a power model
 */
record Structure(Shape shape, double height, double scale) {
    Structure {
        Require.nonNegative(height, shape.family().hasSill() ? "The psill" : "The slope");
        Require.positive(scale, "The scale");
    }

    double semivariance(double distance) {
        return height * shape.rise(distance / scale);
    }

    double practicalRange() {
        return scale * shape.rangeInScales();
    }

    Structure times(double factor) {
        return new Structure(shape, height * factor, scale);
    }

    Structure withScale(double newScale) {
        return new Structure(shape, height, newScale);
    }

    /** Adds the parameters, with a suffix to each name. */
    void addTo(Map<String, Double> parameters, String suffix) {
        if (shape.family().hasSill()) {
            parameters.put("psill" + suffix, height);
            parameters.put("scale" + suffix, scale);
        } else {
            parameters.put("slope" + suffix, height);
            parameters.put("exponent" + suffix, shape.parameter());
        }
        if (shape.family() == Family.MATERN) {
            parameters.put("smoothness" + suffix, shape.parameter());
        }
    }
}
