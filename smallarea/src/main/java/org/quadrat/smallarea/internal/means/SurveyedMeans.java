package org.quadrat.smallarea.internal.means;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.internal.AreaMeans;
import org.quadrat.smallarea.internal.checks.Findings;
import org.quadrat.smallarea.internal.nested.NestedFitter;
import org.quadrat.smallarea.internal.nested.Nesting;
import org.quadrat.smallarea.internal.nested.SurveyUnits;
import org.quadrat.smallarea.unitlevel.NestedError;

/** A survey's units beside the population means of their covariates: what every model of area means is checked against. */
public final class SurveyedMeans {

    public static final Notice OWN_CLUSTERS = Notice.approximation(
            "An area's unsampled units are taken to lie in clusters of their own, which understates the MSE of an area that has few clusters.");

    private final SurveyUnits survey;
    private final List<String> labels;
    private final String source;
    private final double[][] means;
    private final double[] sizes;
    private final List<Notice> notices;

    /**
     * Reads the means.
     *
     * @param sizes each area's number of units, which may be 0
     * @throws InputException as {@link NestedError#estimate} does
     */
    public SurveyedMeans(SurveyUnits survey, Table means, List<String> labels, Optional<double[]> sizes) {
        this.survey = survey;
        this.labels = List.copyOf(labels);
        this.source = means.source();
        this.means = AreaMeans.columns(survey.regression, means, labels);
        this.notices = Stream.concat(
                        AreaMeans.reviewAbsent(survey.areas, labels, source).stream(), survey.notices.stream())
                .toList();
        this.sizes = sizes.orElseGet(() -> Vectors.of(labels.size(), d -> Double.POSITIVE_INFINITY));
        Require.sameSize(labels.size(), this.sizes.length, "area sizes");
        for (int d = 0; d < labels.size(); d++) {
            Require.that(
                    this.sizes[d] >= Math.max(this.sizes[d] == 0 ? 0 : 1, units(d).length),
                    this.sizes[d],
                    "The size of area " + Text.quote(labels.get(d)),
                    "0 or at least 1, and at least that of its sample");
        }
    }

    /** Reads the means for a model that has no place for an area that they lack. Its units are left out, with a warning. */
    public static SurveyedMeans ofListedAreas(
            SurveyUnits survey, Table means, List<String> labels, Optional<double[]> sizes) {
        AreaMeans.reviewAbsent(survey.areas, labels, means.source());
        Set<String> listed = Set.copyOf(labels);
        int[] kept = DirectEstimates.of(survey).unitsIn(listed::contains);
        return new SurveyedMeans(
                kept.length == survey.size()
                        ? survey
                        : survey.select(
                                kept,
                                Notice.warning("The survey has area "
                                        + Text.list(survey.areas.labels().stream()
                                                .filter(label -> !listed.contains(label))
                                                .toList())
                                        + ", which " + means.source() + " lacks. Its "
                                        + Text.count((long) survey.size() - kept.length, "unit") + " were left out.")),
                means,
                labels,
                sizes);
    }

    /** Says how a model of area means treats the survey's clusters, if it names any. */
    public List<Notice> clusterNotices(boolean haveEffect) {
        return survey.clusters.isEmpty()
                ? List.of()
                : List.of(
                        haveEffect
                                ? OWN_CLUSTERS
                                : Notice.warning(
                                        "The clusters get no effect, because the survey cannot tell them from the areas or the units."));
    }

    public Regression regression() {
        return survey.regression;
    }

    public Groups areas() {
        return survey.areas;
    }

    public Optional<Groups> clusters() {
        return survey.clusters;
    }

    public List<String> labels() {
        return labels;
    }

    public List<Notice> notices() {
        return notices;
    }

    /** Returns the covariates' population means, indexed by predictor and then by area. */
    public double[][] means() {
        return means;
    }

    /** Returns an area's number of units. It is infinite if it is unknown, or 0 and so of no use to a model. */
    public double size(int area) {
        return sizes[area] == 0 ? Double.POSITIVE_INFINITY : sizes[area];
    }

    /** Returns the survey's rows in an area. */
    public int[] units(int area) {
        int own = survey.areas.indexOf(labels.get(area));
        return own < 0 ? new int[0] : survey.areas.members(own);
    }

    /**
     * Returns each unit's weight in a pseudo-likelihood: its survey weight, scaled so that the weights of an area add up to its effective sample size. A weighted area mean then has the variance that the model expects of it. That size is (Σw)²/[(1 − ρ)Σw² + ρΣW²], where W is a cluster's sum of weights, and ρ is 0 unless the weights must stand in for the clusters' effects.
     */
    public double[] likelihoodWeights() {
        if (survey.hasVarianceFactors()) {
            throw new InputException("This model takes no variance factors.", "variance-factor");
        }
        double[] weights = survey.weightsOrOnes();
        Groups clusters = survey.clusters
                .filter(any -> isWeighted())
                .orElseGet(() -> Groups.numbered(Vectors.indices(weights.length)));
        double correlation = correlationWithin(clusters);
        double[] sums = Vectors.of(clusters.count(), c -> Vectors.sum(Vectors.select(weights, clusters.members(c))));
        double[] factors = Vectors.of(survey.areas.count(), area -> {
            int[] units = survey.areas.members(area);
            return Vectors.sum(Vectors.select(weights, units))
                    / Arrays.stream(units)
                            .mapToDouble(unit -> weights[unit]
                                    * ((1 - correlation) * weights[unit] + correlation * sums[clusters.groupOf(unit)]))
                            .sum();
        });
        return Vectors.of(weights.length, unit -> weights[unit] * factors[survey.areas.groupOf(unit)]);
    }

    /** Whether the survey's weights differ. */
    public boolean isWeighted() {
        return survey.weights.filter(all -> Vectors.max(all) > Vectors.min(all)).isPresent();
    }

    /** Returns the clusters' share of the variance within areas, from the nested-error fit, or 0 if they are single units. */
    private double correlationWithin(Groups clusters) {
        if (clusters.count() == survey.size()) {
            return 0;
        }
        Nesting nesting = Nesting.of(survey, Map.of(), new ArrayList<>(), new ArrayList<>());
        NestedFitter.Fit fit = new NestedFitter(survey, nesting).fit(survey.regression.response());
        double between = nesting.hasClusters() ? fit.variances()[nesting.depth() - 1] : 0;
        return between / (between + fit.unitVariance());
    }

    /** Returns each area's design-based mean, and then its variance. Both are NaN where they are unknown. */
    public double[][] direct() {
        double[] y = survey.regression.response();
        DirectEstimates direct = DirectEstimates.of(survey);
        List<DirectEstimates.Mean> all = labels.stream()
                .map(label -> direct.inArea(label, unit -> y[unit]))
                .toList();
        return new double[][] {
            all.stream().mapToDouble(DirectEstimates.Mean::value).toArray(),
            all.stream().mapToDouble(DirectEstimates.Mean::variance).toArray()
        };
    }

    /** Returns a model's figures beside the direct estimates. */
    public List<AreaEstimate> estimates(double[] values, double[] mse) {
        double[][] direct = direct();
        return IntStream.range(0, labels.size())
                .mapToObj(d -> AreaEstimate.of(
                        labels.get(d), direct[0][d], direct[1][d], values[d], mse[d], units(d).length > 0))
                .toList();
    }

    /**
     * Tests a model's figures against the survey if that is wanted, and withholds the areas where nobody lives.
     *
     * @param coefficients the model's, in the order of the predictors
     * @param variance that of a unit about the regression, with all effects
     */
    public AreaEstimates reviewed(AreaEstimates fitted, double[] coefficients, double variance, boolean checked) {
        return Findings.check(
                        fitted,
                        checked,
                        findings -> MeanChecks.run(
                                findings,
                                survey,
                                new CovariateChecks(survey, coefficients, Math.sqrt(variance)),
                                means,
                                source,
                                Vectors.of(fitted.fit().residuals())))
                .withEmptyAreas(sizes);
    }
}
