package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.fieldwork.ReturnedSample;
import org.quadrat.sampling.fieldwork.SampleDescription;
import org.quadrat.smallarea.internal.AreaMeans;
import org.quadrat.smallarea.internal.nested.SurveyUnits;
import org.quadrat.smallarea.internal.scale.QuantileScale;

/**
 * A survey prepared for a unit-level model: each unit's area, response and predictors, and any variance factors and
 * survey weights.
 */
public final class UnitData {
    /** What a design's clusters are called, until the column that a census shares is named. */
    private static final String DESIGN_CLUSTERS = "cluster of the design";

    private final SurveyUnits units;

    private UnitData(SurveyUnits units) {
        this.units = units;
    }

    /**
     * Prepares a survey that has one row for each unit.
     *
     * @param area the name of the column of area labels
     * @throws org.quadrat.core.InputException if the response is constant, or the survey lacks either two areas or an
     *     area with two units
     */
    public static UnitData of(Table survey, String area, Formula formula) {
        return of(survey, survey.groups(area), formula);
    }

    /** Prepares a survey as {@link #of(Table, String, Formula)} does, with each row's area given directly. */
    public static UnitData of(Table survey, Groups areas, Formula formula) {
        Require.sameSize(survey.rowCount(), areas.rowCount(), "area labels");
        requireLoggable(survey, formula);
        Regression regression = Regression.of(survey, formula);
        regression.requireVariation();
        AreaMeans.requireReplication(areas);
        return new UnitData(new SurveyUnits(
                survey,
                areas,
                regression,
                Vectors.of(survey.rowCount(), unit -> 1),
                Optional.empty(),
                Optional.empty(),
                List.of(),
                Optional.empty(),
                Release.CURRENT));
    }

    /**
     * Prepares the returns of a sample under its design. The model uses the design's weights, and the direct estimates and the
     * checks know its strata, clusters, balance and calibration. Rows of an unweighted design that lack the response count as refusals.
     */
    @SuppressWarnings("deprecation")
    public static UnitData of(Table returns, SampleDescription design, String area, Formula formula) {
        BitSet answered = new BitSet();
        Arrays.stream(formula.rowsWithResponse(returns)).forEach(answered::set);
        ReturnedSample sample = design.match(returns, answered::get, Optional.empty(), LonelyPolicy.CENTRE);
        Table rows = sample.rows();
        Optional<Groups> clusters = sample.design()
                .stages()
                .get(0)
                .clusters()
                .map(all -> all.select(sample.design().sampledRows()));
        UnitData data = of(
                clusters.isPresent() ? rows.with(DESIGN_CLUSTERS, clusters.get().rowLabels()) : rows, area, formula);
        SurveyUnits units = data.units.withDesign(
                sample.design(),
                Stream.concat(sample.notices().stream(), sample.design().adjustmentNotices().stream())
                        .toList());
        return new UnitData(clusters.isPresent() ? units.withClusters(DESIGN_CLUSTERS) : units);
    }

    /**
     * Refuses a log of welfare that is 0 or negative. A small shift is no remedy here: it leaves those units far out on
     * the log scale, where they inflate the variance and with it the poverty rate.
     */
    private static void requireLoggable(Table survey, Formula formula) {
        if (formula.responseScale().transformation() == ResponseScale.Transformation.LOG
                && formula.responseColumns().size() == 1) {
            Column column = survey.column(formula.responseColumns().get(0));
            double[] values = column.numbers();
            try {
                formula.responseIn(survey);
            } catch (InputException undefined) {
                column.refuseAny(
                        row -> values[row] <= 0,
                        "has no log, and a small shift would distort the estimates. Write the response as "
                                + Text.quote(column.name())
                                + " alone, and in a poverty map use the transformation ordered-quantile"
                                + Settings.see("transformation"));
                throw undefined;
            }
        }
    }

    /**
     * Names the survey's clusters. They get a random effect of their own, and direct estimates get the variance of a
     * cluster sample. A cluster is known by its area and its label, so labels may start again in each area.
     *
     * @param column a column of the survey; if a census has one of the same name, it must number the clusters alike
     */
    public UnitData withClusters(String column) {
        return new UnitData(units.withClusters(column));
    }

    /**
     * Lets the units' errors differ in size by known factors.
     *
     * @param values for each unit, a factor above 0 on the standard deviation of its error, not on the variance
     */
    public UnitData withVarianceFactors(double[] values) {
        return new UnitData(units.withVarianceFactors(values));
    }

    /**
     * Makes the estimates design-consistent, by You and Rao's (2002) pseudo-EBLUP. The weights enter the coefficients, the effects and the variances.
     *
     * @param values each unit's survey weight, above 0
     */
    public UnitData withSurveyWeights(double[] values) {
        return new UnitData(units.withWeights(values));
    }

    /**
     * Drops the terms that do not help to predict the units of other areas, by ten-fold cross-validation of least squares.
     * Call it after giving any weights. A model that is fitted to the result reports what was dropped.
     *
     * @param onRanks whether to judge by the normal scores of the response's ranks, as suits a transformation that is yet
     *     to be chosen
     * @throws InputException if the formula has no intercept
     */
    public UnitData withSelectedCovariates(boolean onRanks) {
        double[] response = units.regression.response();
        return new UnitData(units.withTermsFor(
                onRanks
                        ? Arrays.stream(response)
                                .map(new QuantileScale(response, units.weightsOrOnes())::forward)
                                .toArray()
                        : Vectors.of(
                                response.length,
                                unit -> response[unit]
                                        - units.regression.predictors().offset(unit))));
    }

    /** For a replay: checks the model as that release did. */
    @Internal
    public UnitData asIn(Release release) {
        return new UnitData(units.asIn(release));
    }

    @Internal
    public SurveyUnits units() {
        return units;
    }
}
