package org.quadrat.design.mapping;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.planning.ErrorCorrection;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;

/**
 * A quick map of one of last round's variables, by regression on a named variable's covariates and predictions. It has
 * only to show where the variable varies most, and what balance gains it. A share is logistic, with the variance p(1 − p).
 * Coefficients are rounded and functions strict, so that the map is an exact function of the stored one.
 */
final class DerivedMap {
    private static final int OBSERVATIONS_A_TERM = 25;

    /** The variance is interpolated between this many quantiles of the predictions. */
    private static final int KNOTS = 21;

    /** No household's variance is taken to be under this share of the mean one. */
    private static final double FLOOR = 0.1;

    private final CheckedMap base;
    private final HeldOutErrors evidence;

    /** The predictors in last round and in the frame: a constant, the prediction, its square and the covariates. */
    private final List<double[]> seen = new ArrayList<>();

    private final List<double[]> ofFrame = new ArrayList<>();

    DerivedMap(CheckedMap base) {
        this.base = base;
        PriorSample prior = base.prior().orElseThrow();
        evidence = base.errors().orElseThrow();
        CrossValidation validation = base.corrected().validation();
        double[] held = validation.predictions().meansInPlace();
        double[] mapped = base.predictions().meansInPlace();
        double least = settled(Vectors.min(held));
        double most = settled(Vectors.max(held));
        DoubleUnaryOperator scale = value -> least > 0 ? StrictMath.log(value) : value;
        double low = scale.applyAsDouble(least);
        double range = scale.applyAsDouble(most) - low;
        add(Vectors.filled(held.length, 1), Vectors.filled(mapped.length, 1));
        if (range > 0) {
            UnaryOperator<double[]> spread = values -> Arrays.stream(values)
                    .map(value -> 2 * (scale.applyAsDouble(Math.max(least, Math.min(most, value))) - low) / range - 1)
                    .toArray();
            add(spread.apply(held), spread.apply(mapped));
            add(
                    Arrays.stream(seen.get(1)).map(Vectors::square).toArray(),
                    Arrays.stream(ofFrame.get(1)).map(Vectors::square).toArray());
        }
        Map<String, double[]> covariates = base.covariates();
        OtherOutcomes.columnsOf(prior.observations().regression().predictors().select(validation.rows()))
                .forEach((name, values) -> {
                    double lowest = Vectors.min(values);
                    double highest = Vectors.max(values);
                    add(
                            values,
                            Arrays.stream(Objects.requireNonNull(covariates.get(name)))
                                    .map(value -> Math.max(lowest, Math.min(highest, value)))
                                    .toArray());
                });
    }

    private void add(double[] inLastRound, double[] inFrame) {
        seen.add(inLastRound);
        ofFrame.add(inFrame);
    }

    private double settled(double value) {
        return base.release().settled(value);
    }

    /** Last round's rows, which the values follow. */
    Table rows() {
        return evidence.rows();
    }

    /** The share below the named variable's lowest quintile, unless that is hardly a fifth, as for a variable of 0s and 1s. */
    Optional<Outcome> lowestFifth(Outcome.Role role) {
        double[] values = base.corrected().validation().observed();
        double[] weights = evidence.weights();
        double total = Vectors.sum(weights);
        double below = 0;
        double line = 0;
        for (int row : Vectors.order(values)) {
            if (below < total / 5 * (1 - 1e-9)) {
                below += weights[row];
                line = values[row];
            }
        }
        double quintile = line;
        double[] isLow =
                Arrays.stream(values).map(value -> value <= quintile ? 1 : 0).toArray();
        return Arrays.stream(values).distinct().count() <= 2 || Vectors.dot(weights, isLow) > total / 2
                ? Optional.empty()
                : Optional.of(of("lowest fifth of " + base.quantity(), role, isLow));
    }

    /** Maps a variable that is NaN where it is blank. */
    Outcome of(String name, Outcome.Role role, double[] values) {
        int[] rows = Vectors.where(values.length, row -> !Double.isNaN(values[row]));
        double[] y = Vectors.select(values, rows);
        double[] weights = Vectors.select(evidence.weights(), rows);
        double[][] all = seen.stream()
                .limit(Math.max(1, rows.length / OBSERVATIONS_A_TERM))
                .map(column -> Vectors.select(column, rows))
                .toArray(double[][]::new);
        Trend trend = Trend.fit(all, y, base.release());
        double[] fitted = trend.at(List.of(all));
        double[] means = trend.at(ofFrame);
        double[] errors = Vectors.difference(y, fitted);
        double typical = Math.max(1e-150, settled(Vectors.dot(errors, errors) / Math.max(1, y.length - all.length)));
        DoubleUnaryOperator rough = mean -> trend.logistic() ? mean * (1 - mean) + FLOOR * typical : typical;
        Groups clusters = evidence.clusters().select(rows);
        ErrorCorrection correction = ErrorCorrection.from(
                CrossValidation.of(
                        y,
                        Predictions.of(
                                PriorSample.nowhere(y.length),
                                fitted,
                                Arrays.stream(fitted).map(rough).toArray())),
                weights,
                clusters,
                false);
        double[] sorted = Arrays.stream(fitted).sorted().toArray();
        double[] knots = IntStream.range(0, KNOTS)
                .mapToDouble(k -> settled(sorted[k * (sorted.length - 1) / (KNOTS - 1)]))
                .distinct()
                .toArray();
        double[] factors = Arrays.stream(knots)
                .map(knot -> settled(correction.varianceFactorAt(knot)))
                .toArray();
        DoubleUnaryOperator variance =
                mean -> Math.max(FLOOR * typical, rough.applyAsDouble(mean) * interpolated(knots, factors, mean));
        return new Outcome(
                name,
                role,
                Predictions.of(
                        base.predictions().locations(),
                        means,
                        Arrays.stream(means).map(variance).toArray()),
                Optional.of(new HeldOutErrors(
                        evidence.rows().select(rows),
                        errors,
                        Arrays.stream(fitted).map(variance).map(Math::sqrt).toArray(),
                        weights,
                        clusters)));
    }

    private static double interpolated(double[] knots, double[] values, double at) {
        int above = Vectors.countBelow(knots, at);
        if (above == 0 || above == knots.length) {
            return values[Math.max(0, above - 1)];
        }
        return values[above - 1]
                + (values[above] - values[above - 1]) * (at - knots[above - 1]) / (knots[above] - knots[above - 1]);
    }
}
