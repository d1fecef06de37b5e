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
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Precision;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;

/**
 * Areas with their covariates and, where they have a sample, a direct estimate and its variance. Both are given on the
 * original scale; if the formula transforms the response, variances follow by the delta method.
 */
public final class AreaData {
    /** How direct estimates are prepared. */
    public record Options(boolean arcsine, Optional<double[]> sampleSizes) {
        /** No arcsine scale, and variances as they are given. */
        public static final Options PLAIN = new Options(false, Optional.empty());

        /** For shares between 0 and 1. */
        public Options onArcsineScale() {
            return new Options(true, sampleSizes);
        }

        /** Replaces each variance by a regression of log variance on log sample size, keeping their mean ratio at 1. */
        public Options smoothedBy(double[] sizes) {
            return new Options(arcsine, Optional.of(sizes.clone()));
        }
    }

    final List<String> labels;
    final Predictors predictors;
    final AreaScale scale;

    /** The rows that the model is fitted to; their responses, less any offset, and variances, on the model's scale. */
    final int[] sampled;

    final double[] y;
    final double[] psi;

    final boolean smoothed;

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
            List<Notice> notices) {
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

    /** From the columns of area labels and of sampling variances, which are taken as they are. */
    public static AreaData of(Table table, String area, Formula formula, String samplingVariance) {
        return of(table, table.column(area).identifiers(), formula, table.column(samplingVariance), Options.PLAIN);
    }

    /** A row whose response is missing is an area with no sample. So is one whose variance is 0, unless smoothed. */
    public static AreaData of(
            Table table, List<String> labels, Formula formula, Column samplingVariance, Options options) {
        Require.sameSize(table.rowCount(), labels.size(), "area labels");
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
            // A variance this small beside its estimate is 0 but for rounding.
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
        Predictors predictors = Regression.of(table.select(sampled), formula).predictorsFor(table);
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
                notices);
    }

    public int size() {
        return labels.size();
    }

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

    /** The sampling variance as it was given, on the original scale. */
    double givenVariance(int row) {
        return directVariance[row];
    }

    /** The same areas with other responses, as a bootstrap draws them. */
    AreaData withResponses(double[] others) {
        return new AreaData(labels, predictors, scale, sampled, others, psi, smoothed, direct, directVariance, notices);
    }

    /** Each row's place among the sampled ones, or −1. */
    int[] placeInSample() {
        int[] places = new int[size()];
        Arrays.fill(places, -1);
        IntStream.range(0, sampled.length).forEach(k -> places[sampled[k]] = k);
        return places;
    }

    /** A prediction's value on the original scale, allowing for the uncertainty that the data leave. */
    double backTransformed(AreaPrediction prediction, int row) {
        return scale.mean(
                prediction.mean()[row] + predictors.offset(row), prediction.conditionalVariance(row));
    }

    /** Results on the original scale. The MSE is the bootstrap's if there is one; intervals always map the model's. */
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
