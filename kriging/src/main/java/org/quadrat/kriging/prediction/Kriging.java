package org.quadrat.kriging.prediction;

import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * Ordinary kriging, or kriging with a trend when the formula has predictors.
 *
 * <p>By default every observation is used for every target. Where that would take too long, about 128 near ones are used instead, around a trend fitted to all, and the result says so.
 *
 * <p>With a nugget, observations at one place are distinct units; without one they are averaged. A target at an
 * observed place is taken to be what was observed there (their mean, if several), so kriging is exact at the data.
 * With {@link VariogramModel#withMeasurementError measurement error} it is not: it predicts the error-free value.
 */
public final class Kriging {
    /** Which observations predict a target. */
    enum NeighbourhoodRule {
        AUTOMATIC,
        ALL,
        NEAREST
    }

    /** What the automatic rule does where the targets are many. */
    enum Effort {
        /** Kriges each target from its own nearest observations, if all would take minutes. */
        THOROUGH,
        /** Kriges in patches, if all observations would take minutes. */
        USUAL,
        /** Kriges in patches, if all observations would take seconds. */
        QUICK,
        /** The same, from {@link ClusterMeans} where there are such. */
        QUICK_BY_CLUSTERS
    }

    record Settings(
            VariogramModel model,
            NeighbourhoodRule rule,
            int nearest,
            boolean newUnits,
            Effort effort,
            Execution execution) {}

    private static final int AUTOMATIC_NEAREST = 48;

    private final Settings settings;

    private Kriging(Settings settings) {
        this.settings = settings;
    }

    /**
     * Returns kriging under a variogram, which must be that of the residuals on the scale of the formula's response.
     */
    public static Kriging using(VariogramModel model) {
        return new Kriging(new Settings(
                model, NeighbourhoodRule.AUTOMATIC, AUTOMATIC_NEAREST, false, Effort.USUAL, Execution.standard()));
    }

    /**
     * Uses only each target's nearest observations, and estimates the trend afresh from them, as gstat does.
     *
     * @param count the size of the neighbourhood, gstat's {@code nmax}
     */
    public Kriging withNearest(int count) {
        Require.atLeast(1, count, "The number of nearest observations");
        return new Kriging(new Settings(
                settings.model,
                NeighbourhoodRule.NEAREST,
                count,
                settings.newUnits,
                settings.effort,
                settings.execution));
    }

    /** Uses all observations, however long it takes. */
    public Kriging withAllObservations() {
        return new Kriging(new Settings(
                settings.model,
                NeighbourhoodRule.ALL,
                settings.nearest,
                settings.newUnits,
                settings.effort,
                settings.execution));
    }

    /** Takes every target to be a unit with a nugget of its own, even at an observed place: another flat, say. */
    public Kriging forNewUnits() {
        return new Kriging(new Settings(
                settings.model, settings.rule, settings.nearest, true, settings.effort, settings.execution));
    }

    public Kriging with(Execution how) {
        return new Kriging(
                new Settings(settings.model, settings.rule, settings.nearest, settings.newUnits, settings.effort, how));
    }

    /**
     * Where all observations would take too long, kriges each target from its own 48 nearest. That is several times slower than
     * the usual patches, but a prediction then does not depend on the other targets.
     */
    public Kriging thorough() {
        return with(Effort.THOROUGH);
    }

    /** Gives up the use of all observations sooner, for a map that serves a design, unless this is {@link #thorough}. */
    @Internal
    public Kriging forDesign() {
        return settings.effort == Effort.USUAL ? with(Effort.QUICK) : this;
    }

    /** Like {@link #forDesign}, and kriges new units from the means of clusters where there are such. */
    @Internal
    public Kriging byClusterMeans() {
        return settings.effort == Effort.THOROUGH ? this : with(Effort.QUICK_BY_CLUSTERS);
    }

    private Kriging with(Effort effort) {
        return new Kriging(new Settings(
                settings.model, settings.rule, settings.nearest, settings.newUnits, effort, settings.execution));
    }

    /**
     * Joins the variogram to observations, ready to predict. The variogram is taken as known, and is not refitted.
     *
     * @throws org.quadrat.core.InputException if the variogram is a power model and the formula has no intercept
     */
    public FittedKriging fit(Observations observations) {
        return new FittedKriging(settings, observations, settings.effort == Effort.QUICK_BY_CLUSTERS);
    }
}
