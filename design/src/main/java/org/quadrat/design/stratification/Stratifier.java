package org.quadrat.design.stratification;

import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.prediction.Predictions;

/** A way of cutting a frame into a fixed number of strata, labelled 1, 2, ... by increasing mean prediction. */
public interface Stratifier {
    /**
     * Cuts the frame into strata.
     *
     * @param distance the map of the frame, with the covariance of its errors
     * @param random fixes any random search, so that the same streams give the same strata
     * @throws org.quadrat.core.InputException if the frame cannot be cut into so many strata
     */
    Stratification stratify(GeneralisedDistance distance, RandomStreams random);

    /** With {@link GeneralisedDistance#of(Predictions) the default generalised distance}. */
    default Stratification stratify(Predictions map, RandomStreams random) {
        return stratify(GeneralisedDistance.of(map), random);
    }
}
