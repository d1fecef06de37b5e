package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.internal.VarianceSearch;
import org.quadrat.smallarea.internal.means.SurveyedMeans;
import org.quadrat.smallarea.internal.nested.AreaPopulation;
import org.quadrat.smallarea.internal.nested.NestedFitter;
import org.quadrat.smallarea.internal.nested.Nesting;
import org.quadrat.smallarea.internal.nested.SurveyUnits;

/**
 * Estimates area means from a survey's units and the population means of their covariates, by the EBLUP under the
 * nested-error model.
 *
 * <p>The estimate is f·ȳ + (X̄ − f·x̄)'β + (1 − f)·û. Here ȳ and x̄ are the area's sample means, X̄ its population
 * means, û its predicted effect, and f its sampling fraction, which is 0 if its size is not given. Variances are fitted
 * by REML, and the MSE comes from a parametric bootstrap. The response cannot be transformed; for that, use {@link
 * PovertyMapper} with a census.
 *
 * <p>Regions and the survey's {@link UnitData#withClusters clusters} may have effects too. Then û is the sum of the
 * area's and its regions' effects, and an area's unsampled units are taken to lie in many clusters that have no sample.
 * The estimates are tested against the survey's own; a {@link org.quadrat.smallarea.Check} that fails raises the MSEs
 * or withdraws the mark {@code publishable}.
 *
 * <p>See Battese, Harter and Fuller (1988), "An error-components model for prediction of county crop areas using survey
 * and satellite data", Journal of the American Statistical Association 83.
 */
public final class NestedError {
    /** The number of bootstrap replicates that {@link #create()} uses. */
    public static final int DEFAULT_BOOTSTRAP = 200;

    private final int replicates;
    private final Execution execution;

    private final List<String> regions;
    private final boolean checked;

    private NestedError(int replicates, Execution execution, List<String> regions, boolean checked) {
        this.regions = regions;
        this.checked = checked;
        this.replicates = replicates;
        this.execution = execution;
    }

    /** Returns the estimator with {@link #DEFAULT_BOOTSTRAP} bootstrap replicates. */
    public static NestedError create() {
        return withBootstrap(DEFAULT_BOOTSTRAP);
    }

    /**
     * Returns the estimator with the given number of bootstrap replicates.
     *
     * @param replicates at least 2, or 0 for estimates without an MSE
     */
    public static NestedError withBootstrap(int replicates) {
        return new NestedError(requireReplicates(replicates), Execution.standard(), List.of(), true);
    }

    static int requireReplicates(int count) {
        return (int)
                Require.that(count == 0 || count >= 2, count, "The number of bootstrap replicates", "0, or at least 2");
    }

    /** Sets the threads and the progress listener, neither of which changes a result. */
    public NestedError with(Execution how) {
        return new NestedError(replicates, how, regions, checked);
    }

    /**
     * Gives higher areas, such as provinces, effects of their own.
     *
     * @param columns their columns in the table of area means
     */
    public NestedError withRegions(List<String> columns) {
        return new NestedError(replicates, execution, List.copyOf(columns), checked);
    }

    /** Leaves the checks out, so that the MSEs are the model's own and {@code publishable} rests on the CV alone. */
    public NestedError withoutChecks() {
        return new NestedError(replicates, execution, regions, false);
    }

    /**
     * Estimates the mean of every area of the population, whether or not it has a sample.
     *
     * @param means a row for each area, and a column named like each coefficient but the intercept; the mean of a log
     *     is not the log of the mean, so a term {@code log(x)} needs a column of that name
     * @param labels the area of each row of {@code means}
     * @param sizes each area's number of units; if empty, the sampling fractions are taken to be negligible; an area
     *     of size 0 is predicted as a large one would be, and is not marked publishable
     * @throws org.quadrat.core.InputException if most surveyed areas are not listed, an area is listed twice, an area is
     *     smaller than its sample, or the formula has a transformed response or an offset
     */
    public AreaEstimates estimate(
            UnitData survey, Table means, List<String> labels, Optional<double[]> sizes, RandomStreams random) {
        SurveyUnits units = survey.units();
        SurveyedMeans listed = new SurveyedMeans(units, means, labels, sizes);
        List<Notice> notices = new ArrayList<>(listed.notices());
        Nesting nesting = nesting(units, means, labels, notices);
        List<Groups> regionOfArea =
                nesting.regions().stream().map(means::groups).toList();

        AreaPopulation areas = new AreaPopulation(
                new NestedFitter(units, nesting),
                IntStream.range(0, labels.size())
                        .mapToObj(d -> nesting.place(
                                regionOfArea.stream()
                                        .map(region -> region.labelOf(d))
                                        .toList(),
                                labels.get(d),
                                ""))
                        .toList(),
                listed.means(),
                Vectors.of(labels.size(), listed::size));
        double[] y = units.regression.response();
        NestedFitter.Fit fit = areas.fitter.fit(y);
        double[] estimates = areas.estimates(fit, y);
        double[] mse = Vectors.of(labels.size(), d -> replicates == 0 ? Double.NaN : 0);
        List<AreaPopulation.Replicate> drawn = execution.map(
                "Bootstrapping",
                replicates,
                r -> areas.replicate(fit, random.stream("bootstrap").stream(r).generator()));
        drawn.forEach(each -> Vectors.addScaled(mse, 1.0 / replicates, each.squaredErrors()));
        notices.addAll(VarianceSearch.unconverged(
                drawn.stream().filter(each -> !each.converged()).count()));

        ModelFit described = areas.fitter.describe(fit, y, Map.of()).withNotices(notices);
        return listed.reviewed(
                new AreaEstimates(listed.estimates(estimates, mse), described),
                fit.coefficients(),
                Vectors.square(fit.totalSd()),
                checked);
    }

    private Nesting nesting(SurveyUnits survey, Table means, List<String> labels, List<Notice> notices) {
        Map<String, Groups> ofUnits = new LinkedHashMap<>();
        for (String column : regions) {
            Groups region = means.groups(column);
            Map<String, String> ofArea = new HashMap<>();
            IntStream.range(0, labels.size()).forEach(d -> ofArea.put(labels.get(d), region.labelOf(d)));
            ofUnits.put(column, AreaRegions.ofUnits(survey, ofArea));
        }
        List<String> crossing = new ArrayList<>();
        Nesting nesting = Nesting.of(survey, ofUnits, crossing, notices);
        if (!crossing.isEmpty()) {
            throw new InputException(
                    "The regions " + Text.list(regions) + " do not lie within one another. Leave out "
                            + Text.list(crossing) + ".",
                    "level");
        }
        regions.stream()
                .filter(column -> !nesting.regions().contains(column))
                .forEach(
                        column -> notices.add(
                                Notice.warning(
                                        Text.quote(column)
                                                + " gets no effect, because the survey cannot tell it from the areas or from the formula's terms.")));
        if (nesting.hasClusters()) {
            notices.add(SurveyedMeans.OWN_CLUSTERS);
        }
        return nesting;
    }
}
