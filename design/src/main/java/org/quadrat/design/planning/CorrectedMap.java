package org.quadrat.design.planning;

import java.util.List;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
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
 * @param validation cross-validated predictions of the prior observations, on the original scale and uncorrected
 */
public record CorrectedMap(Predictions predictions, CrossValidation validation, ErrorCorrection correction) {
    /** With the coordinates in the frame's usual columns. */
    public static CorrectedMap of(Observations prior, Kriging kriging, Table frame) {
        return of(prior, kriging, frame, Locations.from(frame));
    }

    /** Every frame unit is taken to be new, with a nugget of its own, even at an address that was observed. */
    public static CorrectedMap of(Observations prior, Kriging kriging, Table frame, Locations locations) {
        FittedKriging fitted = kriging.forNewUnits().fit(prior.withoutRepeats());
        return of(fitted.predict(frame, locations), fitted.crossValidate());
    }

    /**
     * Corrects the variances of any map by its cross-validation. To design a sample from the result, give its {@link
     * #predictions()} to a {@link Planner}, and pass on its {@link #notices()}.
     *
     * <p>Kriged predictions that are still on their formula's scale are first brought to the original one. Those of
     * {@link Predictions#of} are taken as they are, so both arguments must then be on the original scale.
     *
     * @param map a prediction and its error variance for each frame unit
     * @param validation the same model's predictions of observations that it had not seen
     */
    public static CorrectedMap of(Predictions map, CrossValidation validation) {
        Predictions original = map.onOriginalScale();
        CrossValidation checked = validation.onOriginalScale();
        ErrorCorrection correction = ErrorCorrection.from(checked);
        return new CorrectedMap(correction.apply(original), checked, correction);
    }

    private List<Notice> scaleNotices() {
        double[] means = predictions.means();
        double[] observed = validation.observed();
        boolean apart = Vectors.min(means) > Vectors.max(observed) || Vectors.max(means) < Vectors.min(observed);
        return apart && !predictions.isKriged()
                ? List.of(
                        Notice.warning(
                                "The whole map lies outside the range of the cross-validated observations. Check that both are on the original scale and in the same units."))
                : List.of();
    }

    /** Returns the warnings and approximations of the map, of its cross-validation and of the correction. */
    public List<Notice> notices() {
        return Stream.of(
                        predictions.notices(), validation.predictions().notices(), correction.notices(), scaleNotices())
                .flatMap(List::stream)
                .distinct()
                .toList();
    }
}
