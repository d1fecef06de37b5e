package org.quadrat.kriging.prediction;

import java.util.Arrays;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;

/** Observations beside the predictions that were made without them. An error is observed minus predicted. */
public final class CrossValidation {
    private final int[] rows;
    private final double[] observed;
    private final Predictions predictions;

    CrossValidation(int[] rows, double[] observed, Predictions predictions) {
        this.rows = rows;
        this.observed = observed;
        this.predictions = predictions;
    }

    /**
     * Returns the cross-validation of a map that was made elsewhere. Leave-one-out, k-fold and held-out predictions will
     * all do, provided that no observation helped to predict itself.
     *
     * @param observed the observed values, on the scale of the predictions
     * @param predictions each observation's prediction, and the error variance that the model states for it
     * @throws org.quadrat.core.InputException if the sizes differ, there are fewer than two observations, an observation
     *     is not finite, or a prediction that missed has the variance 0, which no factor could correct
     */
    public static CrossValidation of(double[] observed, Predictions predictions) {
        Require.sameSize(predictions.size(), observed.length, "observed values");
        Require.atLeast(2, observed.length, "The number of cross-validated observations");
        double[] values = Require.allFinite(observed, "The observed value");
        double[] means = predictions.means();
        double[] variances = predictions.variances();
        for (int i = 0; i < values.length; i++) {
            Require.that(
                    variances[i] > 0 || values[i] == means[i],
                    variances[i],
                    "The variance of the prediction in row " + (i + 1),
                    "above 0, since that prediction is not exact");
        }
        return new CrossValidation(Vectors.indices(values.length), values, predictions);
    }

    /** The observations that could be cross-validated; as a rule, all. The other arrays follow this one. */
    public int[] rows() {
        return rows.clone();
    }

    public double[] observed() {
        return observed.clone();
    }

    public Predictions predictions() {
        return predictions;
    }

    public CrossValidation onOriginalScale() {
        return new CrossValidation(
                rows, Arrays.stream(observed).map(predictions::original).toArray(), predictions.onOriginalScale());
    }

    public double[] errors() {
        double[] predicted = predictions.means();
        return Vectors.of(rows.length, i -> observed[i] - predicted[i]);
    }

    /** Each error over its stated standard deviation. */
    public double[] standardisedErrors() {
        double[] errors = errors();
        double[] variances = predictions.variances();
        return Vectors.of(rows.length, i -> variances[i] > 0 ? errors[i] / Math.sqrt(variances[i]) : 0);
    }

    public double meanError() {
        return Vectors.mean(errors());
    }

    public double rootMeanSquaredError() {
        double[] errors = errors();
        return Math.sqrt(Vectors.dot(errors, errors) / errors.length);
    }

    /** Near 1 when the stated variances are right; above 1 when they are too small. */
    public double meanSquaredStandardisedError() {
        double[] standardised = standardisedErrors();
        return Vectors.dot(standardised, standardised) / standardised.length;
    }

    /** The share of the observations' variance that the predictions explain. */
    public double r2() {
        double spread = Vectors.variance(observed) * (observed.length - 1) / observed.length;
        return spread > 0 ? 1 - Vectors.square(rootMeanSquaredError()) / spread : 0;
    }

    /** The same observations, with other predictions of them. */
    @Internal
    public CrossValidation with(Predictions other) {
        Require.sameSize(rows.length, other.size(), "predictions");
        return new CrossValidation(rows, observed, other);
    }

    /** The cross-validation of some of the observations, as it was stored. */
    @Internal
    public static CrossValidation stored(int[] rows, double[] observed, Predictions predictions) {
        return new CrossValidation(rows, observed, predictions);
    }
}
