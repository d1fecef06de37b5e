package org.quadrat.kriging.mapping;

import java.util.List;
import java.util.Optional;
import org.quadrat.core.Notice;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.kriging.variogram.VariogramModel;

/** Observations with the variogram that was chosen for them, ready to predict. */
public final class SpatialModel {
    private final Observations observations;
    private final VariogramModel variogram;
    private final Optional<VariogramFit> fit;
    private final Kriging kriging;
    private final List<Notice> notices;

    SpatialModel(
            Observations observations,
            VariogramModel variogram,
            Optional<VariogramFit> fit,
            Kriging kriging,
            List<Notice> notices) {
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

    /** Doubts about the variogram. Those about predictions come with the predictions. */
    public List<Notice> notices() {
        return notices;
    }
}
