package org.quadrat.smallarea.unitlevel;

import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.smallarea.Check;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.checks.SurveyComparison;
import org.quadrat.smallarea.internal.means.DirectEstimates;
import org.quadrat.smallarea.internal.nested.NestedFitter;
import org.quadrat.smallarea.internal.scale.WelfareScale;

/**
 * Measures the error that an area's effect cannot take up, as when welfare is more unequal in some areas than in others.
 * A parametric bootstrap knows nothing of it, because it draws from the model itself.
 *
 * <p>Each surveyed unit's indicator is set against the model's expectation of it. In an area, the design-based mean R
 * of these residuals estimates the model's bias, and R² less its design-based variance estimates the squared bias.
 * Fitting to the same sample lowers that figure, so its mean over the bootstrap surveys is taken off. This is a far
 * sharper test than one of the direct estimates, since the covariates and the clusters no longer add noise to it.
 */
final class AreaMisfit {
    private static final int LEAST_REPLICATES = 20;
    private static final int MOST_REPLICATES = 200;
    private static final int LEAST_AREAS = 5;

    /** The misfit is clear beyond this many of its standard deviations in the bootstrap. It is skewed, and tested for four figures. */
    private static final double CLEAR = 3.5;

    private static final double CLEAR_IN_0_2 = 2.5;

    private final MapSurvey survey;
    private final NestedFitter fitter;
    private final BootstrapPopulations populations;
    private final WelfareScale.Expectations expectations;

    /** The surveyed areas that have two clusters or more, and the degrees of freedom by which each counts. */
    private final int[] areas;

    private final double[] weights;

    /** The mean estimate of the squared bias, by replicate and then by indicator. It is empty if there is no test. */
    private final List<double[]> measured;

    AreaMisfit(
            MapSurvey survey,
            NestedFitter fitter,
            BootstrapPopulations populations,
            WelfareScale.Expectations expectations,
            Execution execution) {
        this.survey = survey;
        this.fitter = fitter;
        this.populations = populations;
        this.expectations = expectations;
        Groups all = survey.data.areas;
        double[] degrees =
                Vectors.of(all.count(), d -> survey.direct.inArea(d, unit -> 0).clusters() - 1);
        areas = IntStream.range(0, all.count()).filter(d -> degrees[d] > 0).toArray();
        weights = Vectors.select(degrees, areas);
        int count = Math.min(populations.fits.size(), MOST_REPLICATES + 1);
        measured = count > LEAST_REPLICATES && areas.length >= LEAST_AREAS
                ? execution.silent().map("", count, this::measure)
                : List.of();
    }

    private double[] measure(int replicate) {
        NestedFitter.Fit fit = populations.fits.get(replicate);
        int last = fitter.nesting.depth() - 1;
        double[] centres = fitter.fitted(fit, last);
        double[] residuals = new double[WelfareScale.ADDITIVE * centres.length];
        for (int unit = 0; unit < centres.length; unit++) {
            double variance =
                    fit.effectVariances()[last][fitter.nesting.finest().groupOf(unit)]
                            + fit.unitVariance() * Vectors.square(fitter.data.factors[unit]);
            int at = WelfareScale.ADDITIVE * unit;
            double centre = centres[unit] + survey.data.regression.predictors().offset(unit);
            expectations.add(centre, Math.sqrt(variance), 1, survey.prices[unit], residuals, at);
            WelfareScale.addKnown(
                    populations.surveyed(replicate, unit), survey.line, -1, survey.prices[unit], residuals, at);
        }
        return Vectors.of(
                WelfareScale.ADDITIVE,
                k -> Vectors.sum(areas.length, d -> {
                            DirectEstimates.Mean bias =
                                    survey.direct.inArea(areas[d], unit -> residuals[WelfareScale.ADDITIVE * unit + k]);
                            return weights[d] * (Vectors.square(bias.value()) - bias.variance());
                        })
                        / Vectors.sum(weights));
    }

    /**
     * Tests one indicator, and adds any clear squared bias to its MSEs. The bias of a mean is taken to be proportional to
     * it. For a poverty measure, half of the squared bias is alike in all areas and half is proportional to the
     * estimate. Areas' biases are independent, so a larger group gets as much less as it holds more of them.
     *
     * @return nothing if there are too few replicates or areas
     */
    Optional<Check> apply(int k, MapFigures figures, String remedy) {
        if (measured.isEmpty()) {
            return Optional.empty();
        }
        String figure = MapFigures.ADDITIVE.get(k).replace('_', ' ');
        String subject = "Fit of the " + figure + " within areas";
        double[] byChance = Vectors.of(measured.size() - 1, r -> measured.get(r + 1)[k]);
        double excess = measured.get(0)[k] - Vectors.mean(byChance);
        double clear = survey.data.release == Release.CURRENT
                ? SurveyComparison.student(CLEAR, byChance.length - 1)
                : CLEAR_IN_0_2;
        if (!(excess > clear * Math.sqrt(Vectors.variance(byChance)))) {
            return Optional.of(new Check(
                    subject,
                    Check.Outcome.PASSED,
                    "The model matches each area's own sample as closely as it expects to."));
        }
        IntToDoubleFunction value = survey.indicator(k);
        double[] own = Vectors.of(
                areas.length,
                d -> Math.abs(survey.direct.inArea(areas[d], value).value()));
        int power = k == WelfareScale.MEAN ? 2 : 1;
        double typical = Vectors.sum(own.length, d -> weights[d] * Math.pow(own[d], power)) / Vectors.sum(weights);
        double[] sizes = figures.results(0).stream()
                .mapToDouble(CensusWork.Result::population)
                .toArray();
        double typicalSize = Vectors.dot(sizes, sizes) / Vectors.sum(sizes);
        figures.changeEach(k, (group, estimate) -> {
            double relative = typical > 0 ? Math.pow(Math.abs(estimate.estimate()), power) / typical : 1;
            double share =
                    survey.levels.contains(figures.columnOf(group)) ? Math.min(1, typicalSize / group.population()) : 1;
            double added = excess * share * (k == WelfareScale.MEAN ? relative : (1 + relative) / 2);
            return estimate.moved(estimate.estimate(), estimate.mse().orElse(Double.NaN) + added);
        });
        return Optional.of(new Check(
                subject,
                Check.Outcome.MSE_RAISED,
                "The model's " + figure + " misses the areas' own samples by typically "
                        + Text.rounded(Math.sqrt(excess)) + " more than it expects to, and that was added to the MSEs. "
                        + remedy));
    }
}
