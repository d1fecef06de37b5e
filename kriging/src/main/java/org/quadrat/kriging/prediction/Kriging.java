package org.quadrat.kriging.prediction;

import org.quadrat.core.internal.Require;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * Ordinary kriging, or kriging with a trend when the formula has predictors.
 *
 * <p>By default every observation is used for every target. Where that would take too long, the 48 nearest are used
 * instead, around a trend fitted to all, and the result says so.
 *
 * <p>With a nugget, observations at one place are distinct units; without one they are averaged. A target at an
 * observed place is taken to be what was observed there (their mean, if several), so kriging is exact at the data.
 */
public final class Kriging {
    /** Which observations predict a target. */
    enum Reach {
        AUTOMATIC,
        ALL,
        NEAREST
    }

    record Settings(VariogramModel model, Reach reach, int nearest, boolean newUnits, Execution execution) {}

    private static final int AUTOMATIC_NEAREST = 48;

    private final Settings settings;

    private Kriging(Settings settings) {
        this.settings = settings;
    }

    public static Kriging using(VariogramModel model) {
        return new Kriging(new Settings(model, Reach.AUTOMATIC, AUTOMATIC_NEAREST, false, Execution.standard()));
    }

    /** Uses each target's nearest observations only, and estimates the trend afresh from them, as gstat does. */
    public Kriging withNearest(int count) {
        Require.atLeast(1, count, "The number of nearest observations");
        return new Kriging(new Settings(settings.model, Reach.NEAREST, count, settings.newUnits, settings.execution));
    }

    /** Uses all observations, however long it takes. */
    public Kriging withAllObservations() {
        return new Kriging(
                new Settings(settings.model, Reach.ALL, settings.nearest, settings.newUnits, settings.execution));
    }

    /** Takes every target to be a unit with a nugget of its own, even at an observed place: another flat, say. */
    public Kriging forNewUnits() {
        return new Kriging(new Settings(settings.model, settings.reach, settings.nearest, true, settings.execution));
    }

    public Kriging with(Execution how) {
        return new Kriging(new Settings(settings.model, settings.reach, settings.nearest, settings.newUnits, how));
    }

    public FittedKriging fit(Observations observations) {
        return new FittedKriging(settings, observations);
    }
}
