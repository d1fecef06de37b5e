package org.quadrat.smallarea.arealevel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.formula.TermChoice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Precision;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.internal.checks.Findings;

/**
 * Areas with their covariates and, where they have a sample, a direct estimate and its variance. Both are given on the
 * original scale; if the formula transforms the response, variances follow by the delta method.
 *
 * <p>A covariate {@code x} is an estimate from the same survey if the table has a column {@code variance_x}. It then needs
 * {@code cov_y_x} for its sampling covariance with the response {@code y}, and the like for each other such covariate, as
 * {@link org.quadrat.sampling.analysis.SurveyEstimator#withMeans} writes them. It may be blank in an area with no sample.
 */
public final class AreaData extends CopyOnChange<AreaData> {
    /**
     * How direct estimates are prepared for a model.
     *
     * @param arcsine whether shares are modelled as arcsin √p
     * @param sampleSizes each row's sample size, if the sampling variances are to be smoothed
     */
    public record Options(boolean arcsine, Optional<double[]> sampleSizes) {
        /** The options that leave the estimates and their variances as they are given. */
        public static final Options PLAIN = new Options(false, Optional.empty());

        /** Models a share p, between 0 and 1, as arcsin √p. This keeps its estimates and intervals between 0 and 1. */
        public Options onArcsineScale() {
            return new Options(true, sampleSizes);
        }

        /**
         * Replaces the sampling variances by a power of the sample size, which is fitted on the log scale. The given
         * variances then equal the smoothed ones on average, as ratios.
         *
         * @param sizes each row's sample size, which must be at least 1 where there is a direct estimate
         */
        public Options smoothedBy(double[] sizes) {
            return new Options(arcsine, Optional.of(sizes.clone()));
        }
    }

    final List<String> labels;
    final Predictors predictors;
    final AreaScale scale;

    /** The rows that the model is fitted to. */
    final int[] sampled;

    /** The direct estimates of those rows, on the model's scale and less any offset. */
    double[] y;
    /** The sampling variances ψ of those rows, on the model's scale. */
    final double[] psi;

    final boolean smoothed;
    boolean isChecked = true;
    Optional<SurveyCovariates> surveyCovariates;

    /** Why covariates from the survey could not be told from exact ones, or their errors not be trusted. */
    Optional<String> doubt = Optional.empty();

    /** The number of clusters behind each of those variances, if the table is one of survey estimates. */
    Optional<double[]> clusters = Optional.empty();

    private final double[] direct;
    private final double[] directVariance;
    private final List<Notice> notices;

    private AreaData(
            List<String> labels,
            Predictors predictors,
            AreaScale scale,
            int[] sampled,
            double[] y,
            double[] psi,
            boolean smoothed,
            double[] direct,
            double[] directVariance,
            List<Notice> notices,
            Optional<SurveyCovariates> surveyCovariates) {
        this.surveyCovariates = surveyCovariates;
        this.labels = labels;
        this.predictors = predictors;
        this.scale = scale;
        this.sampled = sampled;
        this.y = y;
        this.psi = psi;
        this.smoothed = smoothed;
        this.direct = direct;
        this.directVariance = directVariance;
        this.notices = notices;
    }

    /**
     * Reads a table with one row for each area, and takes its sampling variances as they are.
     *
     * @param area the name of the column of area labels, which must all differ
     * @param formula the direct estimate as the response, and the covariates as predictors
     * @param samplingVariance the name of the column of the direct estimates' variances, on the original scale
     */
    public static AreaData of(Table table, String area, Formula formula, String samplingVariance) {
        return of(table, table.column(area).identifiers(), formula, table.column(samplingVariance), Options.PLAIN);
    }

    /**
     * Reads a table with one row for each area. A row whose response is missing is an area with no sample. So is one
     * whose variance is 0 or missing, unless the variances are smoothed.
     *
     * @param labels the name of each row in the results
     * @param samplingVariance the direct estimates' variances, on the original scale
     * @throws InputException if a variance is negative, or if the arcsine scale is asked for and the response is not a
     *     plain share
     */
    public static AreaData of(
            Table table, List<String> labels, Formula formula, Column samplingVariance, Options options) {
        Require.sameSize(table.rowCount(), labels.size(), "area labels");
        SurveyEstimates.refuseMargins(table, labels);
        int[] observed = formula.rowsWithResponse(table);
        double[] given = samplingVariance.numbersOrNaN();
        samplingVariance.refuseAny(row -> given[row] < 0, "is a negative variance. Correct it");
        AreaScale plain = AreaScale.of(formula.responseScale());
        double[] response = formula.responseIn(table.select(observed));
        double[] direct = Vectors.of(labels.size(), row -> Double.NaN);
        IntStream.range(0, observed.length).forEach(k -> direct[observed[k]] = plain.original(response[k]));
        if (options.arcsine) {
            if (formula.responseScale().transformation() != ResponseScale.Transformation.NONE
                    || Arrays.stream(direct).anyMatch(share -> share < 0 || share > 1)) {
                throw new InputException(
                        "The arcsine scale needs an untransformed response between 0 and 1.", "arcsine");
            }
            Arrays.setAll(response, k -> Math.asin(Math.sqrt(direct[observed[k]])));
        }
        AreaScale scale = options.arcsine ? AreaScale.arcsine() : plain;
        double least = Arrays.stream(direct)
                .map(Math::abs)
                .filter(size -> size > 0)
                .min()
                .orElse(0);
        double[] variances = Vectors.of(observed.length, k -> {
            // A variance this small beside its estimate is only the rounding error of a true 0.
            double negligible = 1e-14 * Vectors.square(Math.max(least, Math.abs(direct[observed[k]])));
            return given[observed[k]] > negligible && !scale.isEnd(response[k])
                    ? given[observed[k]] / Vectors.square(scale.slope(response[k]))
                    : 0;
        });
        List<Notice> notices = new ArrayList<>();
        List<String> unusable = IntStream.range(0, observed.length)
                .filter(k -> !(variances[k] > 0 && Double.isFinite(variances[k])))
                .mapToObj(k -> labels.get(observed[k]))
                .toList();
        double[] psi = options.sampleSizes
                .map(sizes -> SmoothedVariances.of(variances, Vectors.select(sizes, observed), notices))
                .orElse(variances);
        if (!unusable.isEmpty()) {
            notices.add(
                    Notice.warning(
                            "The sampling variance is 0 or missing for " + Text.list(unusable)
                                    + ", an accident of a small sample. "
                                    + (options.sampleSizes.isPresent()
                                            ? "It was replaced by the smoothed one."
                                            : "Those areas were treated as having no sample; smoothing the variances would keep them.")));
        }
        if (options.arcsine || formula.responseScale().transformation() != ResponseScale.Transformation.NONE) {
            notices.add(
                    Notice.approximation(
                            "Sampling variances are read on the original scale, and carried to the model's by the delta method."));
        }
        int[] kept = IntStream.range(0, observed.length)
                .filter(k -> psi[k] > 0 && Double.isFinite(psi[k]))
                .toArray();
        int[] sampled = Vectors.select(observed, kept);
        List<String> estimated = SurveyCovariates.namesIn(table, formula);
        if (estimated.stream()
                .anyMatch(
                        name -> Arrays.stream(table.column(name).numbersOrNaN()).anyMatch(Double::isNaN))) {
            notices.add(
                    Notice.approximation(
                            "Areas without a sample have no value of " + Text.list(estimated)
                                    + ". The default fay-herriot predicts them from the other covariates, and other models put the median in its place."));
        }
        Regression regression = Regression.of(table.select(sampled), formula);
        Optional<String> doubt = CovarianceDoubts.of(
                table.select(
                        Arrays.stream(sampled).filter(row -> given[row] > 0).toArray()),
                formula,
                Arrays.stream(sampled)
                        .mapToDouble(row -> given[row])
                        .filter(variance -> variance > 0)
                        .toArray());

        Predictors predictors = regression.predictorsFor(SurveyCovariates.withoutGaps(table, estimated, observed));
        double[] y = Vectors.of(kept.length, k -> response[kept[k]] - predictors.offset(sampled[k]));
        return new AreaData(
                        List.copyOf(labels),
                        predictors,
                        scale,
                        sampled,
                        y,
                        Vectors.select(psi, kept),
                        options.sampleSizes.isPresent(),
                        direct,
                        given,
                        notices,
                        estimated.isEmpty() || doubt.isPresent()
                                ? Optional.empty()
                                : SurveyCovariates.of(
                                        table.select(sampled),
                                        estimated,
                                        regression,
                                        Vectors.select(variances, kept),
                                        Vectors.of(kept.length, k -> scale.slope(response[kept[k]]))))
                .changed(copy -> copy.doubt = doubt)
                .changed(copy -> copy.clusters = table.has(SurveyEstimates.MEASURE) && table.has("clusters")
                        ? Optional.of(table.select(sampled).numbers("clusters"))
                        : Optional.empty());
    }

    /** Leaves the checks out, so that the MSEs are the model's own and {@code publishable} rests on the CV alone. */
    public AreaData withoutChecks() {
        return changed(copy -> copy.isChecked = false);
    }

    /** Takes covariates from the survey as if they were exact. The MSEs are then too small, often by far. */
    public AreaData withExactCovariates() {
        return changed(copy -> copy.surveyCovariates = Optional.empty());
    }

    /** Returns the terms of the formula that the areas' direct estimates support. Covariates from the survey always stay. */
    TermChoice chooseTerms(Table table, Formula formula, Groups areas) {
        double spread =
                Vectors.variance(new LeastSquares(predictors.select(sampled).columns()).residuals(y));
        double areaVariance = Math.max(0, spread - Vectors.mean(psi));
        return TermChoice.of(
                table.select(sampled),
                formula,
                y,
                Vectors.of(y.length, k -> 1 / (areaVariance + psi[k])),
                areas.select(sampled),
                SurveyCovariates.namesIn(table, formula));
    }

    /** Returns the number of areas, with or without a sample. */
    public int size() {
        return labels.size();
    }

    /** Returns the areas' labels, in the order of the rows. */
    public List<String> labels() {
        return labels;
    }

    /** Returns the model matrix, with a row for every area, whether or not it has a sample. */
    public Predictors predictors() {
        return predictors;
    }

    /** Returns the rows, counted from 0 and in increasing order, of the areas that have a usable direct estimate. */
    public int[] sampledRows() {
        return sampled.clone();
    }

    /** Returns the direct estimate of each of the {@link #sampledRows()}, on the model's scale and less any offset. */
    public double[] responses() {
        return y.clone();
    }

    /** Returns the sampling variance of each of the {@link #responses()}, on the same scale and after any smoothing. */
    public double[] samplingVariances() {
        return psi.clone();
    }

    /**
     * The data as a model sees them, in fresh copies.
     *
     * @param y the sampled rows' responses on the model's scale, less offsets
     * @param original from that scale back to the original one
     */
    @Internal
    public record Prepared(
            Predictors predictors,
            int[] sampled,
            double[] y,
            double[] variances,
            DoubleUnaryOperator original,
            double[] direct,
            double[] directVariances,
            List<Notice> notices) {}

    @Internal
    public Prepared prepared() {
        return new Prepared(
                predictors,
                sampled.clone(),
                y.clone(),
                psi.clone(),
                scale::original,
                direct.clone(),
                directVariance.clone(),
                List.copyOf(notices));
    }

    /**
     * Checks a best predictor that was fitted outside this package, unless the checks are left out.
     *
     * @param means each row's estimate on the model's scale, less any offset
     * @param variances their MSEs on that scale
     */
    @Internal
    public AreaEstimates checked(AreaEstimates fitted, double[] means, double[] variances) {
        return checked(fitted, new AreaPrediction(means, variances, variances, fitted.fit(), null), true);
    }

    AreaEstimates checked(AreaEstimates fitted, AreaPrediction prediction, boolean isBest) {
        AreaEstimates checked = Findings.check(
                fitted,
                isChecked,
                findings -> new AreaChecks(this, prediction, findings)
                        .run(Vectors.of(fitted.fit().residuals()), isBest));
        return isChecked || doubt.isEmpty()
                ? checked
                : new AreaEstimates(checked.areas(), checked.fit().withNotices(List.of(Notice.warning(doubt.get()))));
    }

    /** Returns a row's sampling variance as it was given, on the original scale. */
    double givenVariance(int row) {
        return directVariance[row];
    }

    /** Returns the same areas with the direct estimates of a bootstrap replicate. */
    AreaData observing(AreaPrediction.BootstrapPopulation drawn) {
        return changed(copy -> {
            copy.y = drawn.direct();
            copy.surveyCovariates =
                    drawn.surveyCovariates().flatMap(values -> surveyCovariates.map(own -> own.withValues(values)));
        });
    }

    /** Returns each row's position among the sampled rows, or −1 if it has no sample. */
    int[] placeInSample() {
        int[] places = new int[size()];
        Arrays.fill(places, -1);
        IntStream.range(0, sampled.length).forEach(k -> places[sampled[k]] = k);
        return places;
    }

    /**
     * Returns a row's estimate on the original scale. It is the mean of the back-transformed normal distribution of the
     * true value given the data, since transforming only its centre would be biased.
     */
    double backTransformed(AreaPrediction prediction, int row) {
        return scale.mean(prediction.mean()[row] + predictors.offset(row), prediction.conditionalVariance(row));
    }

    /**
     * Returns the results on the original scale, with the bootstrap's MSE if there is one. An interval is formed on the
     * model's scale and transformed back. A bootstrap widens it by the root of the ratio of its MSE to the analytic
     * one.
     */
    AreaEstimates results(AreaPrediction prediction, Optional<double[]> bootstrapMse) {
        int[] places = placeInSample();
        List<AreaEstimate> areas = IntStream.range(0, size())
                .mapToObj(row -> {
                    double centre = prediction.mean()[row] + predictors.offset(row);
                    double analytic = scale.variance(centre, prediction.mse(row));
                    double mse = bootstrapMse.map(all -> all[row]).orElse(analytic);
                    double halfWidth =
                            Precision.Z_95 * Math.sqrt(prediction.mse(row) * (analytic > 0 ? mse / analytic : 1));
                    double first = scale.original(centre - halfWidth);
                    double second = scale.original(centre + halfWidth);
                    return AreaEstimate.of(
                            labels.get(row),
                            direct[row],
                            directVariance[row],
                            backTransformed(prediction, row),
                            mse,
                            Math.min(first, second),
                            Math.max(first, second),
                            places[row] >= 0);
                })
                .toList();
        return new AreaEstimates(areas, prediction.fit().withNotices(notices));
    }
}
