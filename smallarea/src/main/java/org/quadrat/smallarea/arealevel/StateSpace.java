package org.quadrat.smallarea.arealevel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;
import org.quadrat.smallarea.internal.Dense;
import org.quadrat.smallarea.internal.VarianceSearch;

/**
 * The state-space model for the series of a rotating survey, with a row for each area and period.
 *
 * <p>A direct estimate is y = x'β + z'b + e. Each area has its own deviations b from the common coefficients, which follow
 * independent random walks in time; z holds 1 and any chosen covariates, centred on their means. The sampling errors e of
 * one area are correlated over time, because its samples overlap. A model that ignores this takes a lasting sampling error
 * for a true difference, and understates its MSE.
 *
 * <p>Every period is estimated from all periods, as the Kalman smoother does, so a new round revises the earlier figures.
 * The variances are fitted by REML or ML, and the MSE is g1 + g2 + 2·g3. Areas are independent, so the time is linear in their
 * number and cubic in the number of periods. A movement that all areas share belongs in the formula, as {@code
 * factor(year)}.
 *
 * <p>See Pfeffermann and Burck (1990), "Robust small area estimation combining time series and cross-sectional data",
 * Survey Methodology 16.
 */
public final class StateSpace extends AreaModel {

    private final Groups areas;
    private final int[] times;
    private final int firstTime;
    private final double[] correlations;
    private final List<String> varying;
    private final boolean restricted;

    private StateSpace(Groups areas, int[] times, double[] correlations, List<String> varying, boolean restricted) {
        this.areas = areas;
        this.times = times;
        this.firstTime = Arrays.stream(times).min().orElseThrow();
        this.correlations = correlations;
        this.varying = varying;
        this.restricted = restricted;
    }

    /**
     * Returns the model in which only each area's level walks. Its parameters are {@code area_variance}, that of the level
     * one period before the first, and {@code time_variance}, that of a step.
     *
     * @param areas each row's area
     * @param times each row's period, where consecutive periods differ by 1
     * @param errorCorrelations the correlation of an area's sampling errors one period apart, two periods apart, and so on;
     *     beyond the list it is 0
     * @throws InputException if there are fewer than two periods or none are consecutive, or if the fit is neither REML nor ML
     */
    public static StateSpace of(Groups areas, int[] times, double[] errorCorrelations, FayHerriot.Fit fit) {
        Require.sameSize(areas.rowCount(), times.length, "periods");
        EffectCovariance.requirePeriods(2, times);
        int[] periods = Arrays.stream(times).distinct().sorted().toArray();
        if (IntStream.range(1, periods.length).noneMatch(k -> periods[k] == periods[k - 1] + 1)) {
            throw new InputException(
                    "The periods " + periods[0] + ", " + periods[1]
                            + " and so on never differ by 1, so the errors' correlations would apply to no rounds. Number the rounds 1, 2, 3.",
                    "time");
        }
        return new StateSpace(
                areas,
                times.clone(),
                Require.all(
                        errorCorrelations,
                        r -> r > -1 && r < 1,
                        "A correlation of sampling errors",
                        "between -1 and 1"),
                List.of(),
                MixedModel.isRestricted(fit));
    }

    /**
     * Returns the correlations of sampling errors in a panel that replaces one of its equal rotation groups each period. At
     * a lag of k periods, the share 1 − k/groups of the sample is the same.
     *
     * @param unitCorrelation the correlation of a sampled unit's values in two periods
     */
    public static double[] ofRotation(int groups, double unitCorrelation) {
        Require.atLeast(2, groups, "The number of rotation groups");
        Require.that(
                Math.abs(unitCorrelation) <= 1, unitCorrelation, "The correlation of a unit's values", "from -1 to 1");
        return Vectors.of(groups - 1, k -> unitCorrelation * (1 - (k + 1.0) / groups));
    }

    /**
     * Lets the slopes of these predictors walk too. Each adds the parameters {@code area_variance_NAME} and {@code
     * time_variance_NAME}.
     *
     * @param predictors named as their coefficients are
     */
    public StateSpace withVarying(List<String> predictors) {
        return new StateSpace(
                areas, times, correlations, predictors.stream().distinct().toList(), restricted);
    }

    @Override
    boolean isBest() {
        return true;
    }

    @Override
    protected AreaPrediction predict(AreaData data) {
        Require.sameSize(data.size(), times.length, "periods");
        List<double[]> loadings = loadings(data);
        int[] places = data.placeInSample();
        List<AreaSeries> series = IntStream.range(0, areas.count())
                .mapToObj(area -> seriesOf(data, inOrderOfTime(areas.members(area)), places, loadings))
                .toList();
        double[][] x = data.predictors.select(data.sampled).columns();
        double spread = Vectors.variance(new LeastSquares(x).residuals(data.y)) + Vectors.mean(data.psi) / 100;
        int count = 2 * loadings.size();
        // A typical variance is one that would explain all the residuals.
        double[] units = Vectors.of(count, k -> {
            double[] z = Vectors.select(loadings.get(k / 2), data.sampled);
            return spread * z.length / Vectors.dot(z, z);
        });
        VarianceSearch.Found best = new VarianceSearch(
                        Arrays.stream(units)
                                .mapToObj(VarianceSearch.Axis::variance)
                                .toList(),
                        theta -> new SeriesSmoother(data, x, series, theta).deviance(restricted))
                .from(
                        Stream.of(0.3, 0.05)
                                .map(step -> Vectors.of(count, k -> k % 2 == 0 ? 0.6 : step))
                                .toList(),
                        0.1,
                        1e-7);
        double[] theta = best.parameters();
        Map<String, Double> named = new LinkedHashMap<>();
        for (int k = 0; k < count; k++) {
            named.put(
                    (k % 2 == 0 ? "area_variance" : "time_variance") + (k < 2 ? "" : "_" + varying.get(k / 2 - 1)),
                    theta[k]);
        }
        AreaPrediction prediction =
                new SeriesSmoother(data, x, series, theta).prediction(named, units, restricted, best.converged());
        return prediction.with(prediction.fit().withNotices(onGaps()));
    }

    private int[] inOrderOfTime(int[] rows) {
        return Vectors.select(rows, Vectors.order(Vectors.of(rows.length, i -> times[rows[i]])));
    }

    private List<Notice> onGaps() {
        int[] periods = Arrays.stream(times).distinct().sorted().toArray();
        return IntStream.range(1, periods.length)
                .filter(k -> periods[k] > periods[k - 1] + 1)
                .limit(1)
                .mapToObj(k -> Notice.warning("No row lies between the periods " + periods[k - 1] + " and " + periods[k]
                        + ", which are taken to be " + (periods[k] - periods[k - 1])
                        + " rounds apart. If they are successive rounds, number the rounds 1, 2, 3."))
                .toList();
    }

    /** Returns the columns of z. */
    private List<double[]> loadings(AreaData data) {
        List<double[]> columns = new ArrayList<>(List.of(Vectors.of(data.size(), row -> 1)));
        List<String> names = data.predictors.names().stream()
                .filter(name -> !name.equals("(Intercept)"))
                .toList();
        for (String name : varying) {
            if (!names.contains(name)) {
                throw new InputException(
                        "The formula has no slope " + Text.quote(name) + "." + Spelling.suggestion(name, names),
                        "varying");
            }
            double[] values = data.predictors.columns()[data.predictors.names().indexOf(name)];
            double centre = Vectors.mean(Vectors.select(values, data.sampled));
            columns.add(Vectors.of(values.length, row -> values[row] - centre));
        }
        return columns;
    }

    private AreaSeries seriesOf(AreaData data, int[] rows, int[] places, List<double[]> loadings) {
        int[] seen = IntStream.range(0, rows.length)
                .filter(i -> places[rows[i]] >= 0)
                .toArray();
        int[] sampled = Arrays.stream(seen).map(i -> places[rows[i]]).toArray();
        DMatrixRMaj errors = Dense.of(seen.length, seen.length, (i, j) -> {
            int lag = Math.abs(times[rows[seen[i]]] - times[rows[seen[j]]]);
            return (i == j ? 1 : lag > 0 && lag <= correlations.length ? correlations[lag - 1] : 0)
                    * Math.sqrt(data.psi[sampled[i]] * data.psi[sampled[j]]);
        });
        if (seen.length > 0 && Dense.factor(errors).isEmpty()) {
            throw new InputException(
                    "No real sampling errors have these correlations over " + Text.count(seen.length, "period")
                            + ": they stop too abruptly. List the longer lags too.",
                    "error-correlations");
        }
        List<DMatrixRMaj> parts = new ArrayList<>();
        for (double[] z : loadings) {
            parts.add(Dense.of(rows.length, rows.length, (i, j) -> z[rows[i]] * z[rows[j]]));
            parts.add(Dense.of(
                    rows.length,
                    rows.length,
                    (i, j) -> z[rows[i]] * z[rows[j]] * (Math.min(times[rows[i]], times[rows[j]]) - firstTime + 1)));
        }
        return new AreaSeries(rows, seen, sampled, parts, errors);
    }
}
