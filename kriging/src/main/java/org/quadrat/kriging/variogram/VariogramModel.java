package org.quadrat.kriging.variogram;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;

/**
 * A variogram: 0 at distance 0, and otherwise nugget + psill·(1 − correlation), or nugget + slope·h^exponent.
 * Distances are in the coordinates' unit, or metres for longitude and latitude. See {@link Family} for the formulas.
 *
 * <p>A {@link #plus nested} model adds up two such structures, as for a neighbourhood's effect and a region's. Part of
 * the nugget may be {@link #withMeasurementError measurement error}.
 */
public final class VariogramModel {
    private final double nugget;
    private final double error;

    /** The only structure, or the one with the shorter practical range. */
    private final Structure first;

    private final @Nullable Structure second;
    private final Anisotropy anisotropy;

    /** The height is the partial sill or the slope. A power model's scale is 1. */
    VariogramModel(Shape shape, double nugget, double height, double scale, Anisotropy anisotropy) {
        this(nugget, 0, new Structure(shape, height, scale), null, anisotropy);
    }

    private VariogramModel(
            double nugget, double error, Structure one, @Nullable Structure other, Anisotropy anisotropy) {
        this.nugget = Require.nonNegative(nugget, "The nugget");
        this.error = error;
        this.anisotropy = anisotropy;
        if (other == null || other.height() == 0 || one.height() == 0) {
            first = other != null && other.height() > 0 ? other : one;
            second = null;
        } else {
            boolean ordered = one.practicalRange() <= other.practicalRange();
            first = ordered ? one : other;
            second = ordered ? other : one;
        }
        Require.positive(
                nugget + first.height(),
                "The nugget plus the " + (first.shape().family().hasSill() ? "psill" : "slope"));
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
     * {@code error} is the part of the nugget that is measurement error. Two models joined by {@code +} are nested.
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

    /**
     * Returns the nested model whose semivariance is the sum of this one's and the other's. Nuggets add up, and so do
     * measurement errors. A structure whose partial sill is 0 is left out.
     *
     * @throws InputException if either is nested already or is a power model, or if they differ in anisotropy
     */
    public VariogramModel plus(VariogramModel other) {
        if (isNested() || other.isNested()) {
            throw new InputException(
                    "A variogram can have two structures at most. Leave out the smallest.", "variogram");
        }
        if (!family().hasSill() || !other.family().hasSill()) {
            throw new InputException(
                    "A power variogram cannot be nested. Use a family with a sill and a long scale in its place.",
                    "variogram");
        }
        if (!anisotropy.equals(other.anisotropy)) {
            throw new InputException(
                    "The two structures of a variogram must have the same anisotropy. Give both the same azimuth= and ratio=.",
                    "variogram");
        }
        return new VariogramModel(nugget + other.nugget, error + other.error, first, other.first, anisotropy);
    }

    /**
     * Returns this model with part of its nugget taken as measurement error, which gstat calls "Err". Kriging then
     * predicts the value without that error: it smooths the data, and its variances leave the error out. The
     * semivariance of the observations stays the same, so cross-validation and simulation keep the whole nugget.
     *
     * @param variance from 0 to the nugget, on the scale of the formula's response
     */
    public VariogramModel withMeasurementError(double variance) {
        Require.nonNegative(variance, "The measurement error");
        if (variance > nugget) {
            throw new InputException(
                    "The measurement error, " + Text.exact(variance) + ", is part of the nugget, so it cannot exceed "
                            + Text.exact(nugget)
                            + ". Give as nugget= the sum of the error and of the units' own variance.",
                    "variogram");
        }
        return new VariogramModel(nugget, variance, first, second, anisotropy);
    }

    /** Returns this model with the given anisotropy in every structure. Scales become those along the major axis. */
    public VariogramModel with(Anisotropy directions) {
        return new VariogramModel(nugget, error, first, second, directions);
    }

    /**
     * The same shape with another nugget, and every psill or slope multiplied by a factor. Measurement error keeps its
     * share of the nugget.
     */
    @Internal
    public VariogramModel rescaled(double newNugget, double factor) {
        return new VariogramModel(
                newNugget,
                error == 0 ? 0 : error / nugget * newNugget,
                first.times(factor),
                second == null ? null : second.times(factor),
                anisotropy);
    }

    /**
     * Returns this model with another {@link #scale}. The two scales of a nested model keep their ratio. A power model
     * has none, and is refused.
     */
    public VariogramModel withScale(double newScale) {
        double old = scale();
        return new VariogramModel(
                nugget,
                error,
                first.withScale(first.scale() / old * newScale),
                second == null ? null : second.withScale(second.scale() / old * newScale),
                anisotropy);
    }

    /** Whether the model has two structures. */
    public boolean isNested() {
        return second != null;
    }

    /**
     * Returns the one or two models of a single structure that {@link #plus add up} to this one, the shorter practical
     * range first. The first carries the nugget.
     */
    public List<VariogramModel> structures() {
        return second == null
                ? List.of(this)
                : List.of(
                        new VariogramModel(nugget, error, first, null, anisotropy),
                        new VariogramModel(0, 0, second, null, anisotropy));
    }

    private Structure largest() {
        return second != null && second.height() > first.height() ? second : first;
    }

    /** Returns the family; of a nested model, that of the {@link #structures structure} with the larger partial sill. */
    public Family family() {
        return largest().shape().family();
    }

    /** The families of all structures as tables show them, such as "exponential+spherical". */
    @Internal
    public String familyLabel() {
        return structures().stream().map(part -> Text.label(part.family())).collect(Collectors.joining("+"));
    }

    /** Returns the nugget: the variance that observations do not share, however close. It includes measurement error. */
    public double nugget() {
        return nugget;
    }

    /** Returns the part of the nugget that is {@link #withMeasurementError measurement error}; as a rule, 0. */
    public double measurementError() {
        return error;
    }

    /**
     * The partial sill: the variance of the spatially correlated part, summed over the structures of a nested model. A
     * power model has none.
     */
    public double psill() {
        requireSill("sill");
        return second == null ? first.height() : first.height() + second.height();
    }

    /**
     * Returns the distance a in the {@link Family family's} formula, which is not the practical range. Of a nested
     * model it is that of the structure which gives the {@link #family}, and does not describe the whole. A power model
     * has none.
     */
    public double scale() {
        requireSill("scale");
        return largest().scale();
    }

    /**
     * Returns the distance along the major axis at which the correlation has fallen to exp(−3), about 5%, or to 0 in a
     * spherical model. In a nested model it is where the correlation of both structures together falls to exp(−3),
     * whatever their families. A power model has none.
     */
    public double practicalRange() {
        requireSill("practical range");
        if (second == null) {
            return first.practicalRange();
        }
        double level = -Math.expm1(-3) * psill();
        double low = 0;
        double high = second.practicalRange();
        for (int halving = 0; halving < 60; halving++) {
            double middle = (low + high) / 2;
            if (spatialSemivariance(middle) < level) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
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
        return first.height() > 0;
    }

    /** The semivariance at a distance along the major axis. */
    public double semivariance(double distance) {
        return distance == 0 ? 0 : nugget + spatialSemivariance(distance);
    }

    /** The semivariance without the nugget. */
    public double spatialSemivariance(double distance) {
        return second == null
                ? first.semivariance(distance)
                : first.semivariance(distance) + second.semivariance(distance);
    }

    /**
     * The parameters, named and ordered as in a specification. A nested model numbers those of its structures, as in
     * {@code psill1} and {@code scale2}; to build it again, give {@link #of} each of its {@link #structures}.
     */
    public Map<String, Double> parameters() {
        Map<String, Double> parameters = new LinkedHashMap<>();
        parameters.put("nugget", nugget);
        if (error > 0) {
            parameters.put("error", error);
        }
        first.addTo(parameters, second == null ? "" : "1");
        if (second != null) {
            second.addTo(parameters, "2");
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
                && familyLabel().equals(model.familyLabel())
                && parameters().equals(model.parameters());
    }

    @Override
    public int hashCode() {
        return parameters().hashCode();
    }

    /** A specification that {@link #parse} reads back exactly. */
    @Override
    public String toString() {
        return written(Text::exact);
    }

    /** A specification with its numbers in the given form. The nugget appears once. */
    @Internal
    public String written(DoubleFunction<String> number) {
        List<VariogramModel> parts = structures();
        return parts.get(0).call(number, 0) + (isNested() ? " + " + parts.get(1).call(number, 1) : "");
    }

    private String call(DoubleFunction<String> number, int skipped) {
        return parameters().entrySet().stream()
                .skip(skipped)
                .map(entry -> entry.getKey() + "=" + number.apply(entry.getValue()))
                .collect(Collectors.joining(", ", Text.label(family()) + "(", ")"));
    }
}
