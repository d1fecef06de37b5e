package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.formula.TermChoice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.smallarea.internal.AreaMeans;

/**
 * A survey prepared for a unit-level model: each unit's area, response and predictors, and any variance factors and
 * survey weights.
 */
public final class UnitData {
    final Groups areas;
    final Regression regression;

    /** The variance factors k. Each unit's error has the standard deviation k·σ_e. */
    final double[] factors;

    final Optional<double[]> weights;

    /** Each unit's cluster within its area, if the survey was drawn in clusters. */
    final Optional<Groups> clusters;

    /** The survey's columns, among which a map looks for the levels, sizes and poverty lines that the census names. */
    final Table table;

    /** The name of the clusters' column, which a census may have too. */
    final Optional<String> clusterColumn;

    final List<Notice> notices;

    private UnitData(
            Table table,
            Groups areas,
            Regression regression,
            double[] factors,
            Optional<double[]> weights,
            Optional<String> clusterColumn,
            List<Notice> notices) {
        this.notices = notices;
        this.table = table;
        this.areas = areas;
        this.regression = regression;
        this.factors = factors;
        this.weights = weights;
        this.clusterColumn = clusterColumn;
        this.clusters = clusterColumn
                .map(table::groups)
                .map(named -> Groups.of(
                        factors.length, unit -> Nesting.clusterLabel(areas.labelOf(unit), named.labelOf(unit))));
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
        return new UnitData(
                survey,
                areas,
                regression,
                Vectors.of(survey.rowCount(), unit -> 1),
                Optional.empty(),
                Optional.empty(),
                List.of());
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
                                + " alone, and in a poverty map use --transformation ordered-quantile");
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
        return new UnitData(table, areas, regression, factors, weights, Optional.of(column), notices);
    }

    /**
     * Lets the units' errors differ in size by known factors.
     *
     * @param values for each unit, a factor above 0 on the standard deviation of its error, not on the variance
     */
    public UnitData withVarianceFactors(double[] values) {
        Require.sameSize(factors.length, values.length, "variance factors");
        return new UnitData(
                table,
                areas,
                regression,
                Require.all(values, k -> k > 0, "The variance factor", "above 0"),
                weights,
                clusterColumn,
                notices);
    }

    /**
     * Makes the estimates design-consistent, by You and Rao's (2002) pseudo-EBLUP. The weights enter the coefficients
     * and the area effects, but the variances are fitted without them.
     *
     * @param values each unit's survey weight, above 0
     */
    public UnitData withSurveyWeights(double[] values) {
        Require.sameSize(factors.length, values.length, "weights");
        return new UnitData(
                table,
                areas,
                regression,
                factors,
                Optional.of(Require.all(values, w -> w > 0, "The weight", "above 0")),
                clusterColumn,
                notices);
    }

    /** Takes the weights of the sample whose units these are, if its inclusion probabilities differ. */
    @Internal
    public UnitData drawnAs(Sample sample) {
        double[] chances = sample.inclusionProbabilities();
        return Vectors.max(chances) > (1 + 1e-9) * Vectors.min(chances)
                ? withSurveyWeights(Vectors.of(chances.length, unit -> 1 / chances[unit]))
                : this;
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
        double[] response = regression.response();
        double[] y = onRanks
                ? Arrays.stream(response)
                        .map(new QuantileScale(response, weightsOrOnes())::forward)
                        .toArray()
                : Vectors.of(
                        size(), unit -> response[unit] - regression.predictors().offset(unit));
        double[] own = weightsOrOnes();
        TermChoice choice = TermChoice.of(
                table,
                regression.formula(),
                y,
                Vectors.of(size(), unit -> own[unit] / Vectors.square(factors[unit])),
                areas,
                List.of());
        return new UnitData(
                table,
                areas,
                Regression.of(table, choice.formula()),
                factors,
                weights,
                clusterColumn,
                choice.notices());
    }

    /** Returns some of the units, and remembers why. */
    UnitData select(int[] units, Notice why) {
        Table rows = table.select(units);
        return new UnitData(
                rows,
                areas.select(units),
                Regression.of(rows, regression.formula()),
                Vectors.select(factors, units),
                weights.map(all -> Vectors.select(all, units)),
                clusterColumn,
                Stream.concat(notices.stream(), Stream.of(why)).toList());
    }

    boolean hasVarianceFactors() {
        return Arrays.stream(factors).anyMatch(k -> k != 1);
    }

    int size() {
        return factors.length;
    }

    double[] weightsOrOnes() {
        return weights.orElseGet(() -> Vectors.of(size(), unit -> 1));
    }
}
