package org.quadrat.kriging.mapping;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Places;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.kriging.variogram.VariogramModel;

/** Observations with the variogram that was chosen for them, ready to predict. */
public final class SpatialModel {
    /** A map is plain kriging unless forests are asked for. */
    public static final MapTrend DEFAULT_TREND = MapTrend.LINEAR;

    private final Observations observations;
    private final VariogramModel variogram;
    private final Optional<VariogramFit> fit;
    private final Kriging kriging;
    private final Release release;
    private final List<Notice> notices;

    SpatialModel(
            Observations observations,
            VariogramModel variogram,
            Optional<VariogramFit> fit,
            Kriging kriging,
            Release release,
            List<Notice> notices) {
        this.release = release;
        this.observations = observations;
        this.variogram = variogram;
        this.fit = fit;
        this.kriging = kriging;
        this.notices = List.copyOf(notices);
    }

    public Observations observations() {
        return observations;
    }

    public VariogramModel variogram() {
        return variogram;
    }

    /** The fit that the variogram came from, unless it was given. */
    public Optional<VariogramFit> fit() {
        return fit;
    }

    /** Kriging with this variogram and the chosen neighbourhood. */
    public Kriging kriging() {
        return kriging;
    }

    /** Predicts a table's rows at the given places, on the formula's scale. */
    public Predictions predict(Table targets, Locations locations) {
        return kriging.fit(observations).predict(targets, locations);
    }

    /** Predicts each observation from all the others, on the formula's scale. */
    public CrossValidation crossValidate() {
        return kriging.fit(observations).crossValidate();
    }

    /**
     * Adds forests to the kriging. Every target then counts as a new unit, even at an observed place.
     *
     * @param trend {@link MapTrend#FOREST} or {@link MapTrend#AUTO}
     * @param originalScale whether to predict the response's original quantity, or the response as the formula has it
     */
    public BlendedMap withForests(MapTrend trend, boolean originalScale, RandomStreams random, Execution execution) {
        if (trend == MapTrend.LINEAR
                || variogram.measurementError() > 0
                || observations.size() < BlendedMap.LEAST_OBSERVATIONS) {
            throw new InputException(
                    "Forests need the trend forest or auto, a variogram without measurement error, and at least "
                            + BlendedMap.LEAST_OBSERVATIONS + " observations.",
                    "trend");
        }
        // Observations at one place would give each other away, so they share a fold.
        Places places = Places.of(Embedding.pointsOf(observations.locations()));
        Groups folds = Folds.of(
                Groups.numbered(IntStream.range(0, observations.size())
                        .map(places::placeOf)
                        .toArray()),
                random);
        return new BlendedMap(
                LinearMap.kriged(observations, kriging),
                trend == MapTrend.FOREST,
                originalScale ? Optional.of(observations.formula().responseScale()) : Optional.empty(),
                Vectors.of(observations.size(), row -> 1),
                folds,
                release,
                random,
                execution);
    }

    /** Doubts about the variogram. Those about predictions come with the predictions. */
    public List<Notice> notices() {
        return notices;
    }
}
