package org.quadrat.design.stratification;

import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.prediction.Predictions;

/** A way of cutting a frame into a fixed number of strata, labelled 1, 2, ... by increasing mean prediction. */
public interface Stratifier {
    Stratification stratify(GeneralisedDistance distance, RandomStreams random);

    /** With {@link GeneralisedDistance#of(Predictions) the default generalised distance}. */
    default Stratification stratify(Predictions map, RandomStreams random) {
        return stratify(GeneralisedDistance.of(map), random);
    }
}
