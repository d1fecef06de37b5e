package org.quadrat.smallarea.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Gamma;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.arealevel.AreaData;
import org.quadrat.smallarea.internal.AreaMeans;
import org.quadrat.smallarea.internal.means.SurveyedMeans;
import org.quadrat.smallarea.unitlevel.UnitData;

/** What a Bayesian model is fitted to, and the areas that it predicts. */
public final class Responses extends CopyOnChange<Responses> {
    /** How the residual variance of a unit-level model differs between areas. */
    public enum Residuals {
        /** All areas share one variance. */
        COMMON,
        /** Each area has its own variance, with the model's variance prior. */
        INDEPENDENT,
        /** Each area has its own variance, and their logarithms are normal around a common level. */
        SHRUNK
    }

    enum Family {
        GAUSSIAN,
        POISSON,
        BINOMIAL
    }

    /**
     * The observations to which the model is fitted.
     *
     * @param area each observation's position among the target areas
     * @param scale each observation's known variance if it is a direct estimate, the inverse of its weight if it is a unit, or its number of trials if it is binomial
     * @param residuals how the variances differ between areas; empty if they are known or the data are counts
     */
    record Observed(
            Family family,
            Predictors predictors,
            int[] area,
            double[] y,
            double[] scale,
            Optional<Residuals> residuals) {}

    /**
     * The areas that are predicted, with or without observations.
     *
     * @param estimate turns an area's number and its linear predictor into its estimate
     * @param exposure what a count is divided by to give a rate; 1 for a Gaussian response
     */
    record Targets(
            List<String> labels,
            double[][] columns,
            double[] offsets,
            DoubleBinaryOperator estimate,
            double[] exposure,
            double[] direct,
            double[] directVariance) {}

    final Observed observed;
    final Targets targets;
    final List<Notice> notices;

    final PosteriorChecks checks;
    Optional<Groups> clusters = Optional.empty();
    Optional<UnitMeans> finiteAreas = Optional.empty();

    private Responses(Observed observed, Targets targets, List<Notice> notices, PosteriorChecks checks) {
        this.checks = checks;
        this.observed = observed;
        this.targets = targets;
        this.notices = notices;
    }

    /** Returns direct estimates with known sampling variances, as in the Fay–Herriot model. */
    public static Responses gaussian(AreaData data) {
        AreaData.Prepared prepared = data.prepared();
        Predictors all = prepared.predictors();
        int[] sampled = prepared.sampled();
        return new Responses(
                new Observed(
                        Family.GAUSSIAN,
                        all.select(sampled),
                        sampled,
                        Vectors.of(sampled.length, k -> prepared.y()[k] + all.offset(sampled[k])),
                        prepared.variances(),
                        Optional.empty()),
                new Targets(
                        data.labels(),
                        all.columns(),
                        offsets(all),
                        (area, eta) -> prepared.original().applyAsDouble(eta),
                        Vectors.of(data.size(), d -> 1),
                        prepared.direct(),
                        prepared.directVariances()),
                prepared.notices(),
                PosteriorChecks.ofDirectEstimates(data));
    }

    /**
     * Returns Poisson counts with a log link. Each area's estimate is its expected count, and an area whose count is
     * missing is predicted.
     *
     * @param labels the area of each row
     * @param formula a plain column of counts as the response; an exposure goes in a term such as {@code
     *     offset(log(population))}; where that population is 0, so is the expected count
     * @throws InputException if a count is not a whole number of 0 or more, or all are 0
     */
    public static Responses poisson(Table table, List<String> labels, Formula formula) {
        return counts(table, labels, formula, Optional.empty());
    }

    /**
     * Returns binomial counts with a logit link. Each area's estimate is its expected number of successes. An area with
     * no trials is predicted for one trial, so that its estimate is a rate.
     *
     * @param labels the area of each row
     * @param formula a plain column of successes as the response
     * @param trials each row's number of trials
     * @throws InputException if a count is not a whole number from 0 to its trials, or there are no successes or no
     *     failures at all
     */
    public static Responses binomial(Table table, List<String> labels, Formula formula, Column trials) {
        double[] given = trials.numbersOrNaN();
        trials.refuseAny(
                row -> given[row] < 0 || Math.abs(given[row] - Math.rint(given[row])) > 0,
                "is not a whole number of 0 or more. Correct it");
        return counts(
                table, labels, formula, Optional.of(Vectors.of(given.length, row -> given[row] > 0 ? given[row] : 0)));
    }

    private static Responses counts(Table table, List<String> labels, Formula formula, Optional<double[]> trials) {
        if (!table.has(formula.response().replace("`", ""))
                && formula.response().contains("(")) {
            throw new InputException(
                    "For counts, the response must be a plain column: the link does the transforming.", "formula");
        }
        Column column = table.column(formula.response().replace("`", ""));
        double[] counts = column.numbersOrNaN();
        column.refuseAny(
                row -> counts[row] < 0 || Math.abs(counts[row] - Math.rint(counts[row])) > 0,
                "is not a count: a whole number of 0 or more. Correct it");
        trials.ifPresent(most ->
                column.refuseAny(row -> counts[row] > most[row], "is more than the number of trials. Correct it"));
        List<String> untried = new ArrayList<>();
        trials.ifPresent(most -> IntStream.range(0, most.length)
                .filter(row -> most[row] == 0)
                .forEach(row -> {
                    untried.add(labels.get(row));
                    counts[row] = Double.NaN;
                    most[row] = 1;
                }));
        Exposures exposures = trials.isPresent() ? new Exposures(table, new BitSet()) : Exposures.of(table, formula);
        BitSet empty = exposures.empty();
        column.refuseAny(
                row -> empty.get(row) && counts[row] > 0,
                "is a count in an area whose exposure is 0. Correct one of them");
        empty.stream().forEach(row -> counts[row] = Double.NaN);
        List<Notice> notices = new ArrayList<>();
        if (!untried.isEmpty()) {
            notices.add(Notice.warning("There are no trials in " + Text.list(untried)
                    + ", so the estimate there is for one trial: the rate."));
        }
        if (!empty.isEmpty()) {
            notices.add(Notice.warning("The exposure is 0 in "
                    + Text.list(empty.stream().mapToObj(labels::get).toList())
                    + ", so the expected count there is 0, and there is no rate."));
        }
        int[] sampled = IntStream.range(0, counts.length)
                .filter(row -> !Double.isNaN(counts[row]))
                .toArray();
        if (Arrays.stream(sampled).allMatch(row -> counts[row] == 0)
                || (trials.isPresent() && Arrays.stream(sampled).allMatch(row -> counts[row] == trials.get()[row]))) {
            throw new InputException("Every count is 0, or equals its trials, so the data set no limit to the rate.");
        }
        Predictors all = Regression.of(table.select(sampled), formula).predictorsFor(exposures.table());
        double[] exposure = trials.orElseGet(
                () -> Vectors.of(counts.length, row -> empty.get(row) ? 0 : Math.exp(all.offset(row))));
        return new Responses(
                new Observed(
                        trials.isPresent() ? Family.BINOMIAL : Family.POISSON,
                        all.select(sampled),
                        sampled,
                        Vectors.select(counts, sampled),
                        Vectors.select(exposure, sampled),
                        Optional.empty()),
                new Targets(
                        List.copyOf(labels),
                        all.columns(),
                        offsets(all),
                        trials.isPresent()
                                ? (area, eta) -> exposure[(int) area] / (1 + Math.exp(-eta))
                                : (area, eta) -> empty.get((int) area) ? 0 : Math.exp(eta),
                        exposure,
                        counts,
                        Vectors.of(
                                counts.length,
                                row -> counts[row] * (trials.isPresent() ? 1 - counts[row] / exposure[row] : 1))),
                notices,
                PosteriorChecks.ofCounts(all, sampled, List.copyOf(labels), trials));
    }

    /**
     * Returns a survey's units, for a nested-error model. Each area's estimate is X̄'β plus its effects.
     *
     * @param areas the area of each surveyed unit
     * @param means the population means X̄, with a row for each area and a column named like each coefficient but the
     *     intercept
     * @param labels the area of each row of {@code means}
     * @throws InputException if a surveyed area is not listed, an area is listed twice, or the formula has a
     *     transformed response or an offset
     */
    public static Responses units(
            Table survey, Groups areas, Formula formula, Table means, List<String> labels, Residuals residuals) {
        AreaMeans.requireKnown(areas, labels, means.source());
        return units(UnitData.of(survey, areas, formula), means, labels, Optional.empty(), residuals);
    }

    /**
     * Returns a survey's units with their design. Clusters get an effect of their own. Weights make the likelihood a
     * pseudo-likelihood, in which each area counts for its effective sample size; clusters then lower that size instead, since their effects would absorb the weights. The units of an area that is not listed are
     * left out, with a warning.
     *
     * @param sizes each area's number of units; if they are given, an area's estimate is the mean of those units, among which
     *     the sampled ones keep their values
     * @throws InputException as {@link org.quadrat.smallarea.unitlevel.NestedError#estimate} does, or if there are variance factors
     */
    public static Responses units(
            UnitData survey, Table means, List<String> labels, Optional<double[]> sizes, Residuals residuals) {
        SurveyedMeans areas = SurveyedMeans.ofListedAreas(survey.units(), means, labels, sizes);
        Groups known = Groups.of(labels);
        double[] y = areas.regression().response();
        double[][] direct = areas.direct();
        Optional<Groups> clusters = areas.clusters()
                .filter(groups ->
                        !areas.isWeighted() && groups.count() > areas.areas().count() && groups.count() < y.length);
        return new Responses(
                        new Observed(
                                Family.GAUSSIAN,
                                areas.regression().predictors(),
                                IntStream.range(0, y.length)
                                        .map(unit ->
                                                known.firstRowOf(areas.areas().labelOf(unit)))
                                        .toArray(),
                                y,
                                Arrays.stream(areas.likelihoodWeights())
                                        .map(weight -> 1 / weight)
                                        .toArray(),
                                Optional.of(residuals)),
                        new Targets(
                                List.copyOf(labels),
                                areas.means(),
                                new double[labels.size()],
                                (area, eta) -> eta,
                                Vectors.of(labels.size(), d -> 1),
                                direct[0],
                                direct[1]),
                        Stream.concat(
                                        areas.notices().stream(),
                                        areas.isWeighted() && areas.clusters().isPresent()
                                                ? Stream.of(
                                                        Notice.approximation(
                                                                "With weights, the clusters get no effect of their own, but lower each area's effective sample size."))
                                                : areas.clusterNotices(clusters.isPresent()).stream())
                                .toList(),
                        PosteriorChecks.ofUnits(areas))
                .changed(copy -> {
                    copy.clusters = clusters;
                    copy.finiteAreas = sizes.map(given -> new UnitMeans(
                            IntStream.range(0, labels.size())
                                    .mapToObj(areas::units)
                                    .toList(),
                            Vectors.of(labels.size(), areas::size)));
                });
    }

    private static double[] offsets(Predictors predictors) {
        return Vectors.of(predictors.rowCount(), predictors::offset);
    }

    /** Returns the number of areas that are predicted, with or without observations. */
    public int areaCount() {
        return targets.labels.size();
    }

    /**
     * Returns the log likelihood of observation k at the linear predictor η, apart from {@link #logConstant}. The
     * variance is used only if the observation is Gaussian.
     */
    double logLikelihood(int k, double eta, double variance) {
        double y = observed.y[k];
        return switch (observed.family) {
            case GAUSSIAN -> -(Math.log(2 * Math.PI * variance) + Vectors.square(y - eta) / variance) / 2;
            case POISSON -> y * eta - Math.exp(eta);
            case BINOMIAL -> y * eta - observed.scale[k] * (Math.max(eta, 0) + Math.log1p(Math.exp(-Math.abs(eta))));
        };
    }

    /** Returns the part of the log likelihood that depends on no parameter. Only the information criteria need it. */
    double logConstant(int k) {
        double y = observed.y[k];
        return switch (observed.family) {
            case GAUSSIAN -> 0;
            case POISSON -> -Gamma.logGamma(y + 1);
            case BINOMIAL ->
                Gamma.logGamma(observed.scale[k] + 1)
                        - Gamma.logGamma(y + 1)
                        - Gamma.logGamma(observed.scale[k] - y + 1);
        };
    }

    /** Returns the expectation of count k at the linear predictor η. */
    double mean(int k, double eta) {
        return observed.family == Family.POISSON ? Math.exp(eta) : observed.scale[k] / (1 + Math.exp(-eta));
    }

    /** Returns the variance of count k at η, which is also minus the second derivative of its log likelihood. */
    double countVariance(int k, double eta) {
        return mean(k, eta) * (observed.family == Family.POISSON ? 1 : 1 / (1 + Math.exp(eta)));
    }

    /**
     * Returns the working response η + (y − μ)/w of iteratively reweighted least squares. The quadratic approximation
     * to the count's log likelihood around η, with the curvature w, peaks there.
     */
    double working(int k, double eta, double weight) {
        return eta + (observed.y[k] - mean(k, eta)) / weight;
    }

    /** Returns a linear predictor that fits observation k by itself. A half is added to counts, to keep it finite. */
    double saturated(int k) {
        double y = observed.y[k];
        return switch (observed.family) {
            case GAUSSIAN -> y;
            case POISSON -> Math.log(y + 0.5);
            case BINOMIAL -> Math.log((y + 0.5) / (observed.scale[k] - y + 0.5));
        };
    }
}
