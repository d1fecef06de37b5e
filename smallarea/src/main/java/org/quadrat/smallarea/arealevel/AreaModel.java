package org.quadrat.smallarea.arealevel;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.internal.VarianceSearch;

/**
 * An estimator that works from one direct estimate for each area.
 *
 * <p>To add a model, extend this class and implement {@link #predict}. The model then has the same transformations,
 * intervals, bootstrap, checks, benchmarking and tables as the built-in ones.
 */
public abstract class AreaModel {
    /** Creates a model, which should hold only its options. */
    protected AreaModel() {}

    /**
     * Fits the model and predicts every area, including those without a sample. The bootstrap calls this once for each
     * replicate, from several threads at once, so the result must depend on the data alone.
     *
     * @param data the responses, sampling variances and predictors, on the scale of the model
     */
    protected abstract AreaPrediction predict(AreaData data);

    /** Returns whether the model is a best linear predictor, which tells the checks how far it follows the sample. */
    boolean isBest() {
        return false;
    }

    private AreaEstimates results(AreaData data, AreaPrediction prediction, Optional<double[]> bootstrapMse) {
        return data.checked(data.results(prediction, bootstrapMse), prediction, isBest());
    }

    private AreaPrediction checkedPrediction(AreaData data) {
        AreaPrediction prediction = predict(data);
        Require.sameSize(data.size(), prediction.mean().length, "estimates from the model");
        return prediction;
    }

    /**
     * Estimates every area on the original scale, with the model's analytic MSE. If the model has none, the MSEs and
     * intervals are empty.
     */
    public final AreaEstimates estimate(AreaData data) {
        return results(data, checkedPrediction(data), Optional.empty());
    }

    /**
     * Estimates every area on the original scale, with the MSE of a parametric bootstrap. Each replicate draws true
     * values and direct estimates from the fitted model, refits the model, and records the squared errors.
     *
     * @param replicates the number of bootstrap populations, at least 2
     * @throws org.quadrat.core.InputException if the model's prediction does not allow a bootstrap
     */
    public final AreaEstimates estimate(AreaData data, int replicates, RandomStreams random, Execution execution) {
        Require.atLeast(2, replicates, "The number of bootstrap replicates");
        AreaPrediction fitted = checkedPrediction(data);
        AreaPrediction.Simulation simulation = fitted.simulation();
        int size = data.size();
        // The first half is on the original scale. The second is on the model's, where intervals are formed.
        double[] mse = new double[2 * size];
        LongAdder unconverged = new LongAdder();
        execution
                .mapBlocks("Bootstrapping", replicates, 10, (start, end) -> {
                    double[] squares = new double[2 * size];
                    for (int r = start; r < end; r++) {
                        AreaPrediction.BootstrapPopulation drawn = simulation.apply(
                                data, random.stream("bootstrap").stream(r).generator());
                        AreaPrediction refitted = checkedPrediction(data.observing(drawn));
                        unconverged.add(refitted.fit().converged() ? 0 : 1);
                        for (int row = 0; row < size; row++) {
                            squares[row] += Vectors.square(data.backTransformed(refitted, row)
                                    - data.scale.original(drawn.truth()[row] + data.predictors.offset(row)));
                            squares[size + row] += Vectors.square(refitted.mean()[row] - drawn.truth()[row]);
                        }
                    }
                    return squares;
                })
                .forEach(squares -> Vectors.addScaled(mse, 1.0 / replicates, squares));
        AreaEstimates results = results(
                data, fitted.orMse(Arrays.copyOfRange(mse, size, 2 * size)), Optional.of(Arrays.copyOf(mse, size)));
        return new AreaEstimates(
                results.areas(), results.fit().withNotices(VarianceSearch.unconverged(unconverged.sum())));
    }
}
