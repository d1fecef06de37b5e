package org.quadrat.smallarea.arealevel;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.internal.StandardNormal;
import org.quadrat.smallarea.internal.checks.Referee;
import org.quadrat.smallarea.internal.checks.ResidualShape;
import org.quadrat.smallarea.internal.checks.Verdict;

/** Tests an area-level model against the direct estimates that it was fitted to. */
final class AreaChecks {
    /** The chance that a sound model has some area taken for an outlier. */
    private static final double FALSE_ALARMS = 0.002;

    /** An unsampled area is an extrapolation if it lies outside the sampled ones by this many times their range. */
    private static final double FAR_OUTSIDE = 1;

    private final AreaData data;
    private final AreaPrediction prediction;
    private final boolean isShare;
    private final List<Verdict> verdicts = new ArrayList<>();
    private List<AreaEstimate> areas;

    private AreaChecks(AreaData data, AreaPrediction prediction, List<AreaEstimate> areas) {
        this.data = data;
        this.prediction = prediction;
        this.areas = areas;
        this.isShare =
                areas.stream().flatMapToDouble(area -> area.direct().stream()).allMatch(y -> y >= 0 && y <= 1);
    }

    /**
     * Returns the estimates as the checks leave them.
     *
     * @param isBest whether the model is a best linear predictor
     */
    static AreaEstimates apply(AreaData data, AreaPrediction prediction, AreaEstimates fitted, boolean isBest) {
        AreaChecks checks = new AreaChecks(data, prediction, fitted.areas());
        Referee referee = new Referee("mean", checks.remedy());
        checks.add(checks.inAggregate(referee));
        checks.acrossAreas(referee, isBest).ifPresent(checks::add);
        checks.add(checks.covariates());
        double[] residuals = Vectors.of(fitted.fit().residuals());
        if (residuals.length == data.sampled.length) {
            checks.add(checks.outliers(residuals));
            checks.add(ResidualShape.of(residuals, false, checks.remedy()));
        }
        if (checks.isShare) {
            checks.add(checks.shares());
        }
        return new AreaEstimates(
                checks.areas,
                fitted.fit()
                        .withChecks(checks.verdicts.stream().map(Verdict::check).toList()));
    }

    private void add(Verdict verdict) {
        verdicts.add(verdict);
        areas = verdict.applyTo(areas);
    }

    private String remedy() {
        return (data.smoothed
                        ? ""
                        : "Small samples understate their variances along with their estimates, which --smooth-variances mends. ")
                + (isShare
                        ? "Shares are best modelled with --arcsine and --smooth-variances."
                        : "Skewed figures are best modelled as log(...). Otherwise a covariate may be missing.");
    }

    /**
     * Every area with a direct estimate counts once, even one that the fit left out. Such an area is given the greatest
     * variance of the others.
     */
    private Verdict inAggregate(Referee referee) {
        List<AreaEstimate> observed =
                areas.stream().filter(area -> area.direct().isPresent()).toList();
        double[] given = observed.stream()
                .mapToDouble(area -> area.directVariance().orElse(0))
                .toArray();
        double greatest = Vectors.max(given);
        int count = given.length;
        return referee.inAggregate(
                Vectors.sum(count, d -> observed.get(d).estimate()) / count,
                Vectors.sum(count, d -> observed.get(d).direct().orElseThrow()) / count,
                Math.sqrt(Vectors.sum(count, d -> given[d] > 0 ? given[d] : greatest)) / count,
                Referee.TOLERATED,
                areas.stream().allMatch(area -> area.estimate() >= 0));
    }

    /** Works on the model's scale, where each area is weighted by its precision. */
    private Optional<Verdict> acrossAreas(Referee referee, boolean isBest) {
        int count = data.sampled.length;
        double[] stated = Vectors.of(count, k -> prediction.mse(data.sampled[k]));
        return referee.acrossAreas(
                Vectors.of(
                        count,
                        k -> Vectors.square(prediction.mean()[data.sampled[k]] - data.y[k])
                                - data.psi[k]
                                + (isBest ? 2 * Math.min(stated[k], data.psi[k]) : 0)),
                stated,
                Vectors.of(count, k -> 1 / data.psi[k]));
    }

    private Verdict covariates() {
        double[][] all = data.predictors.columns();
        List<String> terms = new ArrayList<>();
        List<String> far = new ArrayList<>();
        for (int c = 0; c < all.length; c++) {
            double[] values = all[c];
            double[] fitted = Vectors.select(values, data.sampled);
            double margin = FAR_OUTSIDE * (Vectors.max(fitted) - Vectors.min(fitted));
            double low = Vectors.min(fitted) - margin;
            double high = Vectors.max(fitted) + margin;
            if (Vectors.min(values) < low || Vectors.max(values) > high) {
                terms.add(data.predictors.names().get(c));
                IntStream.range(0, values.length)
                        .filter(row -> values[row] < low || values[row] > high)
                        .forEach(row -> far.add(data.labels.get(row)));
            }
        }
        return far.isEmpty()
                ? Verdict.passed("Covariates", "No area's covariates lie far outside those of the sampled areas.")
                : Verdict.withdrawn(
                        "Covariates",
                        "The value of " + Text.list(terms) + " in "
                                + Text.list(far.stream().distinct().toList())
                                + " lies far outside those of the sampled areas, so the figure there is not marked publishable."
                                + " Check for a code such as 99, or for other units.",
                        far);
    }

    /** The model pulls an outlying area towards the others by more than its MSE admits. */
    private Verdict outliers(double[] residuals) {
        double limit = -StandardNormal.quantile(FALSE_ALARMS / 2 / residuals.length);
        List<String> outlying = IntStream.range(0, residuals.length)
                .filter(k -> Math.abs(residuals[k]) > limit)
                .mapToObj(k -> data.labels.get(data.sampled[k]))
                .toList();
        String bound = Text.fixed(limit, 1) + " standard deviations from the model";
        return outlying.isEmpty()
                ? Verdict.passed("Outlying areas", "No direct estimate is more than " + bound + ".")
                : Verdict.withdrawn(
                        "Outlying areas",
                        "The direct estimate of " + Text.list(outlying) + " is more than " + bound
                                + ", so the figure there is not marked publishable. Check its data, or add a covariate that sets it apart.",
                        outlying);
    }

    private Verdict shares() {
        List<String> outside = areas.stream()
                .filter(area -> area.estimate() < 0 || area.estimate() > 1)
                .map(AreaEstimate::area)
                .toList();
        boolean isCut = areas.stream().anyMatch(area -> !area.equals(area.asShare()));
        String subject = "Shares";
        String cut = "The direct estimates all lie between 0 and 1, so they were taken for shares, and ";
        String remedy =
                " Shares stay in range with --arcsine and --smooth-variances. If these are not shares, multiply them by 100.";
        Verdict verdict = !isCut
                ? Verdict.passed(subject, "Every estimate and interval lies between 0 and 1.")
                : outside.isEmpty()
                        ? Verdict.caution(subject, cut + "their intervals were cut off there." + remedy)
                        : Verdict.withdrawn(
                                subject,
                                cut + "the estimate of " + Text.list(outside)
                                        + " was brought back into that range, and is not marked publishable." + remedy,
                                outside);
        return new Verdict(verdict.check(), area -> verdict.action().apply(area).asShare());
    }
}
