package org.quadrat.kriging.mapping;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Notices;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.internal.Trend;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.FittedKriging;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.prediction.Predictions;

/**
 * Predictions for new units from the formula's linear trend, on the formula's scale: kriged if there is a variogram, and
 * by least squares if there is none.
 *
 * <p>A linear trend follows a wild covariate anywhere. So predictions are kept within the observed range plus a fifth of
 * it on each side, and error variances within twice the variance of the observations. The units that this reins in are
 * counted.
 */
@Internal
public final class LinearMap {
    private static final double MARGIN = 0.2;
    private static final double MOST_VARIANCE = 2;
    /** To rein in this share of the units is routine. */
    private static final double FEW = 0.01;

    private final Observations observations;
    private final Optional<FittedKriging> kriging;
    private final boolean placed;
    private final Trend trend;
    private final double lowest;
    private final double highest;
    private final double mostVariance;

    private LinearMap(Observations observations, Optional<FittedKriging> kriging, boolean placed) {
        this.observations = observations;
        this.kriging = kriging;
        this.placed = placed;
        trend = new Trend(observations.regression());
        double[] response = observations.regression().response();
        double margin = MARGIN * (Vectors.max(response) - Vectors.min(response));
        lowest = Vectors.min(response) - margin;
        highest = Vectors.max(response) + margin;
        mostVariance = MOST_VARIANCE * Vectors.variance(response);
    }

    public static LinearMap kriged(Observations observations, Kriging kriging) {
        return new LinearMap(
                observations, Optional.of(kriging.forNewUnits().forDesign().fit(observations)), true);
    }

    /** Unless {@code placed}, the observations' locations are placeholders, and nothing may use them. */
    public static LinearMap leastSquares(Observations observations, boolean placed) {
        return new LinearMap(observations, Optional.empty(), placed);
    }

    Observations observations() {
        return observations;
    }

    double lowest() {
        return lowest;
    }

    double highest() {
        return highest;
    }

    boolean isPlaced() {
        return placed;
    }

    public Predictions predict(Table table, Locations locations) {
        Predictions map =
                kriging.map(fitted -> fitted.predict(table, locations)).orElseGet(() -> fromTrend(table, locations));
        double[] means = map.means();
        long wild = Arrays.stream(means)
                .filter(mean -> mean < lowest || mean > highest)
                .count();
        List<Notice> notices = new ArrayList<>(map.notices());
        if (wild > 0) {
            notices.add(Notices.warningIf(
                    wild > FEW * means.length,
                    "The linear trend runs far outside the observed values of "
                            + observations.formula().response() + " for "
                            + Text.count(wild, "unit") + ", the first being "
                            + table.describe(IntStream.range(0, means.length)
                                    .filter(i -> means[i] < lowest || means[i] > highest)
                                    .findFirst()
                                    .orElseThrow())
                            + ". Those predictions were reined in. Check the covariates there."));
        }
        return reinedIn(map, notices);
    }

    /** See {@link FittedKriging#correlate}. Without a variogram the errors stay independent. */
    public Predictions correlate(Predictions stored, Table table, Locations locations) {
        return kriging.map(fitted -> fitted.correlate(stored, table, locations)).orElse(stored);
    }

    private Predictions reinedIn(Predictions map, List<Notice> notices) {
        return map.withValues(
                Arrays.stream(map.means())
                        .map(mean -> Math.max(lowest, Math.min(highest, mean)))
                        .toArray(),
                Arrays.stream(map.variances())
                        .map(variance -> Math.min(mostVariance, variance))
                        .toArray(),
                notices);
    }

    private double residualVariance() {
        return Vectors.dot(trend.residuals(), trend.residuals()) / (observations.size() - trend.basis().length);
    }

    private Predictions fromTrend(Table table, Locations locations) {
        Predictors predictors = observations.regression().predictorsFor(table);
        double[] means = new double[table.rowCount()];
        double[] variances = new double[means.length];
        double residual = residualVariance();
        for (int row = 0; row < means.length; row++) {
            double[] basisRow = trend.toBasis(predictors.row(row));
            means[row] = predictors.offset(row) + trend.at(basisRow);
            variances[row] = residual * (1 + Vectors.dot(basisRow, basisRow));
        }
        return Predictions.independent(locations, means, variances, observations.formula());
    }

    /** Predicts each observation from the other folds or, without folds, from all the other observations. */
    public CrossValidation crossValidate(Optional<Groups> folds) {
        CrossValidation validation = kriging.map(
                        fitted -> folds.map(fitted::crossValidate).orElseGet(fitted::crossValidate))
                .orElseGet(() ->
                        trendValidation(folds.orElseGet(() -> Groups.numbered(Vectors.indices(observations.size())))));
        return validation.with(
                reinedIn(validation.predictions(), validation.predictions().notices()));
    }

    /**
     * A held-out prediction for every observation. One that the other folds cannot predict, being of a category that only its
     * own fold has, gets the mean and the variance of all the observations.
     */
    Predictions predictEveryFold(Groups folds) {
        CrossValidation validation = crossValidate(Optional.of(folds));
        double[] response = observations.regression().response();
        double[] means = new double[response.length];
        double[] variances = new double[response.length];
        Arrays.fill(means, Vectors.mean(response));
        Arrays.fill(variances, Vectors.variance(response));
        int[] rows = validation.rows();
        double[] heldMeans = validation.predictions().means();
        double[] heldVariances = validation.predictions().variances();
        for (int k = 0; k < rows.length; k++) {
            means[rows[k]] = heldMeans[k];
            variances[rows[k]] = heldVariances[k];
        }
        return Predictions.independent(observations.locations(), means, variances, observations.formula());
    }

    /** Without a fold G, the coefficients of the orthonormal basis Q change by −(I − Q_G'Q_G)⁻¹·Q_G'r_G. */
    private CrossValidation trendValidation(Groups folds) {
        double[][] basis = trend.basis();
        double[] response = observations.regression().response();
        double[] means = new double[response.length];
        for (int fold = 0; fold < folds.count(); fold++) {
            int[] rows = folds.members(fold);
            double[][] own = Arrays.stream(basis)
                    .map(column -> Vectors.select(column, rows))
                    .toArray(double[][]::new);
            double[] residuals = Vectors.select(trend.residuals(), rows);
            // The ridge lets a category that only this fold has keep its coefficient, which the others cannot estimate.
            double[] change = basis.length == 0
                    ? new double[0]
                    : new LeastSquares(IntStream.range(0, basis.length)
                                    .mapToObj(j -> Vectors.of(
                                            basis.length, k -> (j == k ? 1 + 1e-6 : 0) - Vectors.dot(own[j], own[k])))
                                    .toArray(double[][]::new))
                            .coefficients(Vectors.of(basis.length, j -> Vectors.dot(own[j], residuals)));
            for (int k = 0; k < rows.length; k++) {
                int at = k;
                means[rows[k]] =
                        response[rows[k]] - residuals[k] - Vectors.sum(basis.length, j -> own[j][at] * change[j]);
            }
        }
        double residual = residualVariance();
        return CrossValidation.of(
                response,
                Predictions.independent(
                        observations.locations(),
                        means,
                        Vectors.of(means.length, i -> residual),
                        observations.formula()));
    }
}
