package org.quadrat.design.planning;

import java.util.List;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.FittedKriging;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.prediction.Predictions;

/**
 * A frame's predictions on the original scale, with variances that cross-validation has checked.
 *
 * @param validation leave-one-out predictions of the prior observations, on the original scale and uncorrected
 */
public record CorrectedMap(Predictions predictions, CrossValidation validation, ErrorCorrection correction) {
    /** With the coordinates in the frame's usual columns. */
    public static CorrectedMap of(Observations prior, Kriging kriging, Table frame) {
        return of(prior, kriging, frame, Locations.from(frame));
    }

    /** Every frame unit is taken to be new, with a nugget of its own, even at an address that was observed. */
    public static CorrectedMap of(Observations prior, Kriging kriging, Table frame, Locations locations) {
        FittedKriging fitted = kriging.forNewUnits().fit(prior.withoutRepeats());
        Predictions map = fitted.predict(frame, locations).onOriginalScale();
        CrossValidation validation = fitted.crossValidate().onOriginalScale();
        ErrorCorrection correction = ErrorCorrection.from(validation);
        return new CorrectedMap(correction.apply(map), validation, correction);
    }

    public List<Notice> notices() {
        return Stream.of(predictions.notices(), validation.predictions().notices(), correction.notices())
                .flatMap(List::stream)
                .distinct()
                .toList();
    }
}
