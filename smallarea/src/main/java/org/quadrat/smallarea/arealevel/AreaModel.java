package org.quadrat.smallarea.arealevel;

import java.util.Optional;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimates;

/** An area-level estimator. */
public abstract class AreaModel {
    AreaModel() {}

    abstract AreaPrediction predict(AreaData data);

    /** With the model's analytic MSE. */
    public final AreaEstimates estimate(AreaData data) {
        return data.results(predict(data), Optional.empty());
    }

    /** With the MSE of a parametric bootstrap, which refits the model to each replicate. */
    public final AreaEstimates estimate(AreaData data, int replicates, RandomStreams random, Execution execution) {
        Require.atLeast(2, replicates, "The number of bootstrap replicates");
        AreaPrediction fitted = predict(data);
        double[] mse = new double[data.size()];
        execution
                .mapBlocks("Bootstrapping", replicates, 10, (start, end) -> {
                    double[] squares = new double[data.size()];
                    for (int r = start; r < end; r++) {
                        double[][] drawn = fitted.simulate()
                                .apply(random.stream("bootstrap").stream(r).generator());
                        AreaPrediction refitted = predict(data.withResponses(drawn[1]));
                        for (int row = 0; row < squares.length; row++) {
                            squares[row] += Vectors.square(data.backTransformed(refitted, row)
                                    - data.scale.original(drawn[0][row] + data.predictors.offset(row)));
                        }
                    }
                    return squares;
                })
                .forEach(squares -> Vectors.addScaled(mse, 1.0 / replicates, squares));
        return data.results(fitted, Optional.of(mse));
    }
}
