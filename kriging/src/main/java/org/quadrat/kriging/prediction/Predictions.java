package org.quadrat.kriging.prediction;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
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
    private final double[] sharedVariance;

    /** The formula on whose scale the values are; null once they are on the original scale. */
    private final @Nullable Formula formula;

    private final @Nullable Function<int[], double[][]> errorCorrelation;
    private final List<Notice> notices;

    Predictions(
            Locations locations,
            double[] mean,
            double[] variance,
            double[] sharedVariance,
            @Nullable Formula formula,
            @Nullable Function<int[], double[][]> errorCorrelation,
            List<Notice> notices) {
        Require.sameSize(locations.size(), mean.length, "predictions");
        Require.sameSize(locations.size(), variance.length, "variances");
        this.locations = locations;
        this.mean = Require.allFinite(mean, "The prediction");
        this.variance = Require.all(variance, value -> value >= 0, "The prediction's variance", "finite and 0 or more");
        this.sharedVariance = sharedVariance.clone();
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
        return new Predictions(locations, mean, variance, variance, null, null, List.of());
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

    /** The part of each error variance that can be correlated with other units' errors: all but the nugget's. */
    public double[] sharedVariances() {
        return sharedVariance.clone();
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
                Vectors.of(size(), i -> scale.covariance(mean[i], variance[i], sharedVariance[i])),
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
        Require.sameSize(size(), newVariance.length, "variances");
        double[] shared =
                Vectors.of(size(), i -> variance[i] > 0 ? sharedVariance[i] / variance[i] * newVariance[i] : 0);
        return new Predictions(locations, mean, newVariance, shared, formula, errorCorrelation, notices);
    }

    /** Returns the map of the given units, numbered from 0, in the given order. */
    public Predictions select(int[] units) {
        int[] chosen = units.clone();
        Function<int[], double[][]> whole = errorCorrelation;
        return new Predictions(
                locations.select(chosen),
                Vectors.select(mean, chosen),
                Vectors.select(variance, chosen),
                Vectors.select(sharedVariance, chosen),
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
                withVariances(newVariance).sharedVariance,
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
        return new Predictions(locations, mean, variance, new double[mean.length], formula, null, List.of());
    }

    /** A map on the original scale, as it was stored. */
    @Internal
    public static Predictions stored(Locations locations, double[] mean, double[] variance, double[] sharedVariance) {
        return new Predictions(locations, mean, variance, sharedVariance, null, null, List.of());
    }

    Predictions withErrorCorrelation(Function<int[], double[][]> correlation) {
        return new Predictions(locations, mean, variance, sharedVariance, formula, correlation, notices);
    }
}
