package org.quadrat.smallarea.arealevel;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.Check;
import org.quadrat.smallarea.internal.StandardNormal;
import org.quadrat.smallarea.internal.checks.FarCovariates;
import org.quadrat.smallarea.internal.checks.Finding;
import org.quadrat.smallarea.internal.checks.Findings;
import org.quadrat.smallarea.internal.checks.ResidualShape;
import org.quadrat.smallarea.internal.checks.SurveyComparison;

/** Tests an area-level model against the direct estimates that it was fitted to. */
final class AreaChecks {
    /** The chance that a sound model has some area taken for an outlier. */
    private static final double FALSE_ALARMS = 0.002;

    /** Covariates from the survey matter if they add more than this share to the MSEs. */
    private static final double MATERIAL = 0.05;

    /** A variance from fewer clusters than this is below half the true one in over a quarter of samples. */
    private static final int LEAST_CLUSTERS = 5;

    private static final String FROM_SURVEY = "Covariates from the survey";

    private final AreaData data;
    private final AreaPrediction prediction;
    private final boolean isShare;
    private final Findings findings;

    AreaChecks(AreaData data, AreaPrediction prediction, Findings findings) {
        this.data = data;
        this.prediction = prediction;
        this.findings = findings;
        this.isShare = findings.areas().stream()
                .flatMapToDouble(area -> area.direct().stream())
                .allMatch(y -> y >= 0 && y <= 1);
    }

    /**
     * Runs every check.
     * @param residuals the standardised residuals of the sampled areas, or none
     * @param isBest whether the model is a best linear predictor
     */
    void run(double[] residuals, boolean isBest) {
        SurveyComparison comparison = new SurveyComparison("mean", remedy());
        data.surveyCovariates
                .filter(any -> !prediction.allowsForSurveyCovariates())
                .map(this::surveyCovariates)
                .ifPresent(findings::add);
        data.doubt
                .map(why -> Finding.withdrawn(FROM_SURVEY, why + " Until then, no figure is marked publishable."))
                .ifPresent(findings::add);
        data.clusters.filter(any -> !data.smoothed).map(this::variances).ifPresent(findings::add);
        findings.add(inAggregate(comparison));
        acrossAreas(comparison, isBest).ifPresent(findings::add);
        findings.add(
                FarCovariates.among(data.predictors.columns(), data.predictors.names(), data.sampled, data.labels));
        if (residuals.length == data.sampled.length) {
            findings.add(outliers(residuals));
            findings.add(ResidualShape.of(residuals, false, remedy()));
        }
        if (isShare) {
            findings.add(shares());
        }
    }

    private String remedy() {
        return (data.smoothed
                        ? ""
                        : "Small samples understate their variances along with their estimates, which smoothing mends"
                                + Settings.see("smooth-variances") + ". ")
                + (isShare
                        ? "Shares are best modelled on the arcsine scale" + Settings.see("arcsine")
                                + ", with smoothed variances."
                        : "Skewed figures are best modelled as log(...). Otherwise a covariate may be missing.");
    }

    /**
     * Every area with a direct estimate counts once, even one that the fit left out. Such an area is given the greatest
     * variance of the others.
     */
    private Finding inAggregate(SurveyComparison comparison) {
        List<AreaEstimate> observed = findings.areas().stream()
                .filter(area -> area.direct().isPresent())
                .toList();
        double[] given = observed.stream()
                .mapToDouble(area -> area.directVariance().orElse(0))
                .toArray();
        double greatest = Vectors.max(given);
        int count = given.length;
        return comparison.inAggregate(
                Vectors.sum(count, d -> observed.get(d).estimate()) / count,
                Vectors.sum(count, d -> observed.get(d).direct().orElseThrow()) / count,
                Math.sqrt(Vectors.sum(count, d -> given[d] > 0 ? given[d] : greatest)) / count,
                SurveyComparison.TOLERATED,
                findings.areas().stream().allMatch(area -> area.estimate() >= 0));
    }

    /** The model trusts a direct estimate as far as its variance says, even if that is small by chance. */
    private Finding variances(double[] clusters) {
        List<String> unsure = IntStream.range(0, clusters.length)
                .filter(k -> clusters[k] < LEAST_CLUSTERS)
                .mapToObj(k -> data.labels.get(data.sampled[k]))
                .toList();
        String subject = "Sampling variances";
        return unsure.isEmpty()
                ? Finding.passed(subject, "Each rests on " + LEAST_CLUSTERS + " clusters or more.")
                : Finding.withdrawn(
                        subject,
                        "The sampling variance of " + Text.list(unsure) + " rests on fewer than " + LEAST_CLUSTERS
                                + " clusters and may be far too small, so the figure there is not marked publishable. Smooth the variances against the column n"
                                + Settings.see("smooth-variances") + ".",
                        unsure);
    }

    /** Works on the model's scale, where each area is weighted by its precision. */
    private Optional<Finding> acrossAreas(SurveyComparison comparison, boolean isBest) {
        int count = data.sampled.length;
        double[] stated = Vectors.of(count, k -> prediction.mse(data.sampled[k]));
        return comparison.acrossAreas(
                Vectors.of(
                        count,
                        k -> Vectors.square(prediction.mean()[data.sampled[k]] - data.y[k])
                                - data.psi[k]
                                + (isBest ? 2 * Math.min(stated[k], data.psi[k]) : 0)),
                stated,
                Vectors.of(count, k -> 1 / data.psi[k]));
    }

    /**
     * Mends a model that took covariates from the survey as exact. Its estimate is γy + (1 − γ)x'β, and it has not seen
     * that x'β shares the sampling error of y. By Stein's identity, that adds 2(1 − γ)·β'c to the MSE, where c is the covariance
     * of those errors. An area with no usable sample has no γ, and loses its mark.
     */
    private Finding surveyCovariates(SurveyCovariates covariates) {
        Map<String, Double> fitted = prediction.fit().coefficients();
        double shared = Math.max(
                0,
                covariates.sharedError(
                        fitted.keySet().containsAll(data.predictors.names())
                                ? Vectors.of(data.predictors.names().stream()
                                        .map(fitted::get)
                                        .toList())
                                : new WeightedFit(
                                                data.predictors
                                                        .select(data.sampled)
                                                        .columns(),
                                                data.y,
                                                Vectors.of(
                                                        data.y.length,
                                                        k -> 1 / (Vectors.median(data.psi) + data.psi[k])))
                                        .coefficients));
        Map<String, Double> factors = new HashMap<>();
        for (int k = 0; k < data.sampled.length; k++) {
            double mse = prediction.mse(data.sampled[k]);
            double added = 2 * shared * Math.max(0, data.psi[k] - prediction.conditionalVariance(data.sampled[k]));
            factors.put(data.labels.get(data.sampled[k]), mse > 0 ? 1 + added / mse : 1);
        }
        double typical = Vectors.median(Vectors.of(factors.values()));
        boolean isWhole = factors.size() == data.size();
        String subject = FROM_SURVEY;
        String found = "This model takes " + Text.list(covariates.names(data.predictors))
                + " as exact, although estimated from the survey";
        if (isWhole && typical < 1 + MATERIAL) {
            return Finding.passed(subject, found + ". That hardly changes the MSEs.");
        }
        return new Finding(
                new Check(
                        subject,
                        isWhole ? Check.Outcome.MSE_RAISED : Check.Outcome.WITHDRAWN,
                        found + ", so its MSEs were raised, typically by a factor of " + Text.fixed(typical, 2)
                                + (isWhole ? "" : ", and areas without a usable sample are not marked publishable")
                                + ". Use covariates from a census, or the Fay-Herriot EBLUP by REML, with independent effects, an intercept and a few such covariates."),
                area -> factors.containsKey(area.area())
                        ? area.moved(
                                area.estimate(),
                                factors.getOrDefault(area.area(), 1.0)
                                        * area.mse().orElse(Double.NaN))
                        : area.withheldFromPublication());
    }

    /** The model pulls an outlying area towards the others by more than its MSE admits. */
    private Finding outliers(double[] residuals) {
        double limit = -StandardNormal.quantile(FALSE_ALARMS / 2 / residuals.length);
        List<String> outlying = IntStream.range(0, residuals.length)
                .filter(k -> Math.abs(residuals[k]) > limit)
                .mapToObj(k -> data.labels.get(data.sampled[k]))
                .toList();
        String bound = Text.fixed(limit, 1) + " standard deviations from the model";
        return outlying.isEmpty()
                ? Finding.passed("Outlying areas", "No direct estimate is more than " + bound + ".")
                : Finding.withdrawn(
                        "Outlying areas",
                        "The direct estimate of " + Text.list(outlying) + " is more than " + bound
                                + ", so the figure there is not marked publishable. Check its data, or add a covariate that sets it apart.",
                        outlying);
    }

    private Finding shares() {
        List<String> outside = findings.areas().stream()
                .filter(area -> area.estimate() < 0 || area.estimate() > 1)
                .map(AreaEstimate::area)
                .toList();
        boolean isCut = findings.areas().stream().anyMatch(area -> !area.equals(area.asShare()));
        String subject = "Shares";
        String cut = "The direct estimates all lie between 0 and 1, so they were taken for shares, and ";
        String remedy =
                " Shares stay in range on the arcsine scale" + Settings.see("arcsine") + ", with smoothed variances"
                        + Settings.see("smooth-variances") + ". If these are not shares, multiply them by 100.";
        Finding finding = !isCut
                ? Finding.passed(subject, "Every estimate and interval lies between 0 and 1.")
                : outside.isEmpty()
                        ? Finding.caution(subject, cut + "their intervals were cut off there." + remedy)
                        : Finding.withdrawn(
                                subject,
                                cut + "the estimate of " + Text.list(outside)
                                        + " was brought back into that range, and is not marked publishable." + remedy,
                                outside);
        return finding.onShares();
    }
}
