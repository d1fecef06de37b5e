package org.quadrat.kriging.prediction;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;

/** A map: for each unit, its place, a predicted value and the variance of that prediction's error. */
public final class Predictions {
    private final Locations locations;
    private final double[] mean;
    private final double[] variance;
    /** A function, since a derived map can work it out from its source and so needs no array of its own. */
    private final IntToDoubleFunction sharedVariance;

    /** The formula on whose scale the values are; null once they are on the original scale. */
    private final @Nullable Formula formula;

    private final @Nullable Function<int[], double[][]> errorCorrelation;
    private final List<Notice> notices;

    /** Keeps the arrays, which nothing may change afterwards. */
    Predictions(
            Locations locations,
            double[] mean,
            double[] variance,
            IntToDoubleFunction sharedVariance,
            @Nullable Formula formula,
            @Nullable Function<int[], double[][]> errorCorrelation,
            List<Notice> notices) {
        Require.sameSize(locations.size(), mean.length, "predictions");
        Require.sameSize(locations.size(), variance.length, "variances");
        this.locations = locations;
        this.mean = Require.each(mean, Double::isFinite, "The prediction", "a finite number");
        this.variance =
                Require.each(variance, value -> value >= 0, "The prediction's variance", "finite and 0 or more");
        this.sharedVariance = sharedVariance;
        this.formula = formula;
        this.errorCorrelation = errorCorrelation;
        this.notices = List.copyOf(notices);
    }

    /**
     * Takes a map that was made elsewhere. It counts as being on the original scale, and as having no nugget.
     *
     * @param mean each unit's predicted value
     * @param variance the variance of each prediction's error, not its standard deviation
     */
    public static Predictions of(Locations locations, double[] mean, double[] variance) {
        double[] own = variance.clone();
        return new Predictions(locations, mean.clone(), own, unit -> own[unit], null, null, List.of());
    }

    public int size() {
        return mean.length;
    }

    public Locations locations() {
        return locations;
    }

    /**
     * Returns each unit's predicted value. A kriged map is on the formula's scale until {@link #onOriginalScale} is
     * applied.
     */
    public double[] means() {
        return mean.clone();
    }

    /** Returns the variance of each prediction's error, nugget included, on the same scale as the predictions. */
    public double[] variances() {
        return variance.clone();
    }

    /** The predictions without a copy, for a frame of millions. They must not be changed. */
    @Internal
    public double[] meansInPlace() {
        return mean;
    }

    /** The variances without a copy. They must not be changed. */
    @Internal
    public double[] variancesInPlace() {
        return variance;
    }

    /** The part of each error variance that can be correlated with other units' errors: all but the nugget's. */
    public double[] sharedVariances() {
        return Vectors.of(size(), sharedVariance);
    }

    public List<Notice> notices() {
        return notices;
    }

    /**
     * The map of the original quantity, taking errors on the formula's scale to be normal. From the log scale,
     * pred = exp(μ + s²/2) and var = pred²·(exp(s²) − 1).
     */
    public Predictions onOriginalScale() {
        if (formula == null) {
            return this;
        }
        ResponseScale scale = formula.responseScale();
        double[] originalVariance = Vectors.of(size(), i -> scale.covariance(mean[i], variance[i], variance[i]));
        if (!Arrays.stream(originalVariance).allMatch(Double::isFinite)) {
            throw new InputException(
                    "On the original scale the predictions overflow. Check that the variogram is that of "
                            + formula.response() + ", and that the predictors have the same units in both files.",
                    "variogram");
        }
        return new Predictions(
                locations,
                Vectors.of(size(), i -> scale.mean(mean[i], variance[i])),
                originalVariance,
                lookUp(Vectors.of(
                        size(), i -> scale.covariance(mean[i], variance[i], sharedVariance.applyAsDouble(i)))),
                null,
                errorCorrelation,
                notices);
    }

    /** Undoes the formula's transformation of observed values, if this map is still on the formula's scale. */
    double original(double value) {
        return formula == null ? value : formula.responseScale().original(value);
    }

    /**
     * Returns this map with other error variances, one for each unit. The nugget keeps its share of each, so the errors
     * keep their correlations.
     */
    public Predictions withVariances(double[] newVariance) {
        double[] own = newVariance.clone();
        return new Predictions(
                locations,
                mean,
                own,
                lookUp(Vectors.of(size(), sharedPartOf(own))),
                formula,
                errorCorrelation,
                notices);
    }

    /** The same, for a map that is kept beside this one: it takes the array itself, and needs no other memory. */
    @Internal
    public Predictions besideWithVariances(double[] newVariance) {
        return new Predictions(
                locations, mean, newVariance, sharedPartOf(newVariance), formula, errorCorrelation, notices);
    }

    private IntToDoubleFunction sharedPartOf(double[] newVariance) {
        Require.sameSize(size(), newVariance.length, "variances");
        return i -> variance[i] > 0 ? sharedVariance.applyAsDouble(i) / variance[i] * newVariance[i] : 0;
    }

    private static IntToDoubleFunction lookUp(double[] values) {
        return unit -> values[unit];
    }

    /** Returns the map of the given units, numbered from 0, in the given order. */
    public Predictions select(int[] units) {
        int[] chosen = units.clone();
        Function<int[], double[][]> whole = errorCorrelation;
        return new Predictions(
                locations.select(chosen),
                Vectors.select(mean, chosen),
                Vectors.select(variance, chosen),
                lookUp(Vectors.of(chosen.length, k -> sharedVariance.applyAsDouble(chosen[k]))),
                formula,
                whole == null ? null : subset -> whole.apply(Vectors.select(chosen, subset)),
                notices);
    }

    /** Whether this map was kriged here, so that {@link #errorCorrelation} is known. */
    public boolean isKriged() {
        return errorCorrelation != null;
    }

    /**
     * Returns the correlations between the {@link #sharedVariances shared parts} of some units' kriging errors, on the
     * formula's scale.
     *
     * @param units the units, numbered from 0. The matrix is dense, so ask for a few thousand at most
     * @return a symmetric matrix, in the order of the given units
     * @throws InputException if the map {@link #isKriged was not kriged here}
     */
    public double[][] errorCorrelation(int[] units) {
        if (errorCorrelation == null) {
            throw new InputException(
                    "The kriging errors' own covariance is known only for a map that Quadrat has just kriged. Use the product or the mean covariance.",
                    "error-covariance");
        }
        return errorCorrelation.apply(units.clone());
    }

    /**
     * Other means and variances for the same units, on the same scale. Each error keeps the share of its variance that is
     * correlated with the others, and its correlations.
     */
    @Internal
    public Predictions withValues(double[] newMean, double[] newVariance, List<Notice> newNotices) {
        return new Predictions(
                locations,
                newMean,
                newVariance,
                lookUp(Vectors.of(size(), sharedPartOf(newVariance))),
                formula,
                errorCorrelation,
                newNotices);
    }

    /** The same values, taken as they are: {@link #onOriginalScale} will no longer change them. */
    @Internal
    public Predictions withoutScale() {
        return new Predictions(locations, mean, variance, sharedVariance, null, errorCorrelation, notices);
    }

    /** A map on a formula's scale whose errors are independent. */
    @Internal
    public static Predictions independent(Locations locations, double[] mean, double[] variance, Formula formula) {
        return new Predictions(locations, mean, variance, unit -> 0, formula, null, List.of());
    }

    /** A map on the original scale, as it was stored. */
    @Internal
    public static Predictions stored(Locations locations, double[] mean, double[] variance, double[] sharedVariance) {
        return new Predictions(locations, mean, variance, lookUp(sharedVariance), null, null, List.of());
    }

    Predictions withErrorCorrelation(Function<int[], double[][]> correlation) {
        return new Predictions(locations, mean, variance, sharedVariance, formula, correlation, notices);
    }
}
