package org.quadrat.kriging.variogram;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;

/**
 * A variogram: 0 at distance 0, and otherwise nugget + psill·(1 − correlation), or nugget + slope·h^exponent.
 * Distances are in the coordinates' unit, or metres for longitude and latitude. See {@link Family} for the formulas.
 */
public final class VariogramModel {
    private final Shape shape;
    private final double nugget;
    private final double height;
    private final double scale;
    private final Anisotropy anisotropy;

    /** The height is the partial sill or the slope. A power model's scale is 1. */
    VariogramModel(Shape shape, double nugget, double height, double scale, Anisotropy anisotropy) {
        this.shape = shape;
        this.nugget = Require.nonNegative(nugget, "The nugget");
        this.height = Require.nonNegative(height, shape.family().hasSill() ? "The psill" : "The slope");
        this.scale = Require.positive(scale, "The scale");
        this.anisotropy = anisotropy;
        Require.positive(
                nugget + height, "The nugget plus the " + (shape.family().hasSill() ? "psill" : "slope"));
    }

    /**
     * Returns the model with the correlation exp(−h/scale).
     *
     * @param nugget the variance that units do not share, however close they are, in the response's unit squared
     * @param psill the partial sill: the variance of the spatially correlated part, without the nugget
     * @param scale what gstat calls the range; the practical range is three times this
     */
    public static VariogramModel exponential(double nugget, double psill, double scale) {
        return new VariogramModel(new Shape(Family.EXPONENTIAL, 0), nugget, psill, scale, Anisotropy.NONE);
    }

    /**
     * Returns the spherical model, whose correlation ends at the distance {@code scale}. The nugget and the partial
     * sill are variances, as in {@link #exponential}.
     */
    public static VariogramModel spherical(double nugget, double psill, double scale) {
        return new VariogramModel(new Shape(Family.SPHERICAL, 0), nugget, psill, scale, Anisotropy.NONE);
    }

    /**
     * Returns the model with the correlation exp(−(h/scale)²), whose practical range is √3·scale. The nugget and the
     * partial sill are variances, as in {@link #exponential}. Without a nugget, kriging is often singular.
     */
    public static VariogramModel gaussian(double nugget, double psill, double scale) {
        return new VariogramModel(new Shape(Family.GAUSSIAN, 0), nugget, psill, scale, Anisotropy.NONE);
    }

    /**
     * Returns the {@link Family#MATERN Matérn} model. The nugget and the partial sill are variances, as in
     * {@link #exponential}.
     *
     * @param scale divides the distance, with no factor that depends on the smoothness
     * @param smoothness ν, from 0.05 to 20; with 0.5 the model is the exponential
     */
    public static VariogramModel matern(double nugget, double psill, double scale, double smoothness) {
        return new VariogramModel(new Shape(Family.MATERN, smoothness), nugget, psill, scale, Anisotropy.NONE);
    }

    /**
     * Returns the model nugget + slope·h^exponent, which has no sill.
     *
     * @param exponent above 0 and below 2; with 1 the model is linear
     */
    public static VariogramModel power(double nugget, double slope, double exponent) {
        return new VariogramModel(new Shape(Family.POWER, exponent), nugget, slope, 1, Anisotropy.NONE);
    }

    /**
     * Reads {@code exponential(nugget=0.05, psill=0.59, scale=300)}. {@code practical-range} may replace {@code scale};
     * {@code azimuth} and {@code ratio} add anisotropy. A bare {@code range} is refused, since tools disagree on it.
     */
    public static VariogramModel parse(String specification) {
        return Specification.parse(specification);
    }

    /**
     * Builds a model from its parameters, under the names that {@link #parameters()} and {@link #parse} use.
     *
     * @throws InputException if a parameter is unknown, missing or out of range
     */
    public static VariogramModel of(Family family, Map<String, Double> parameters) {
        return Specification.build(family, parameters);
    }

    /** Returns this model with the given anisotropy. Its scale becomes the one along the major axis. */
    public VariogramModel with(Anisotropy directions) {
        return new VariogramModel(shape, nugget, height, scale, directions);
    }

    /** The same shape with another nugget, and its psill or slope multiplied by a factor. */
    @Internal
    public VariogramModel rescaled(double newNugget, double factor) {
        return new VariogramModel(shape, newNugget, height * factor, scale, anisotropy);
    }

    /** Returns this model with another scale. A power model has none, and is refused. */
    public VariogramModel withScale(double newScale) {
        requireSill("scale");
        return new VariogramModel(shape, nugget, height, newScale, anisotropy);
    }

    public Family family() {
        return shape.family();
    }

    /** Returns the nugget: the variance that units do not share, however close they are. */
    public double nugget() {
        return nugget;
    }

    /** The partial sill: the variance of the spatially correlated part. A power model has none. */
    public double psill() {
        requireSill("sill");
        return height;
    }

    /**
     * Returns the distance a in the {@link Family family's} formula, which is not the practical range. A power model
     * has none.
     */
    public double scale() {
        requireSill("scale");
        return scale;
    }

    /**
     * Returns the distance along the major axis at which the correlation has fallen to exp(−3), about 5%, or to 0 in a
     * spherical model. A power model has none.
     */
    public double practicalRange() {
        requireSill("practical range");
        return scale * shape.rangeInScales();
    }

    private void requireSill(String wanted) {
        if (!family().hasSill()) {
            throw new InputException("A power variogram has no " + wanted + ". Use a family with a sill.", "family");
        }
    }

    public Anisotropy anisotropy() {
        return anisotropy;
    }

    /** False for a pure nugget. */
    public boolean hasSpatialStructure() {
        return height > 0;
    }

    /** The semivariance at a distance along the major axis. */
    public double semivariance(double distance) {
        return distance == 0 ? 0 : nugget + spatialSemivariance(distance);
    }

    /** The semivariance without the nugget. */
    public double spatialSemivariance(double distance) {
        return height * shape.rise(distance / scale);
    }

    /** The parameters, named and ordered as in a specification. */
    public Map<String, Double> parameters() {
        Map<String, Double> parameters = new LinkedHashMap<>();
        parameters.put("nugget", nugget);
        if (family().hasSill()) {
            parameters.put("psill", height);
            parameters.put("scale", scale);
        } else {
            parameters.put("slope", height);
            parameters.put("exponent", shape.parameter());
        }
        if (family() == Family.MATERN) {
            parameters.put("smoothness", shape.parameter());
        }
        if (!anisotropy.isNone()) {
            parameters.put("azimuth", anisotropy.azimuth());
            parameters.put("ratio", anisotropy.ratio());
        }
        return Collections.unmodifiableMap(parameters);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VariogramModel model
                && family() == model.family()
                && parameters().equals(model.parameters());
    }

    @Override
    public int hashCode() {
        return parameters().hashCode();
    }

    /** A specification that {@link #parse} reads back exactly. */
    @Override
    public String toString() {
        return parameters().entrySet().stream()
                .map(entry -> entry.getKey() + "=" + Text.exact(entry.getValue()))
                .collect(Collectors.joining(", ", Text.label(family()) + "(", ")"));
    }
}
