package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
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

    private UnitData(Groups areas, Regression regression, double[] factors, Optional<double[]> weights) {
        this.areas = areas;
        this.regression = regression;
        this.factors = factors;
        this.weights = weights;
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
        Regression regression = Regression.of(survey, formula);
        regression.requireVariation();
        AreaMeans.requireReplication(areas);
        return new UnitData(areas, regression, Vectors.of(survey.rowCount(), unit -> 1), Optional.empty());
    }

    /**
     * Lets the units' errors differ in size by known factors.
     *
     * @param values for each unit, a factor above 0 on the standard deviation of its error, not on the variance
     */
    public UnitData withVarianceFactors(double[] values) {
        Require.sameSize(factors.length, values.length, "variance factors");
        return new UnitData(
                areas, regression, Require.all(values, k -> k > 0, "The variance factor", "above 0"), weights);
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
                areas, regression, factors, Optional.of(Require.all(values, w -> w > 0, "The weight", "above 0")));
    }

    boolean hasVarianceFactors() {
        return Arrays.stream(factors).anyMatch(k -> k != 1);
    }

    int size() {
        return factors.length;
    }

    /**
     * Returns an area's weighted sample mean of some values, followed by its variance under sampling with replacement.
     * The variance is NaN if the area has one unit.
     */
    double[] directMean(int area, IntToDoubleFunction value) {
        int[] units = areas.members(area);
        double[] w = weights.map(all -> Vectors.select(all, units)).orElseGet(() -> Vectors.of(units.length, k -> 1));
        double total = Vectors.sum(w);
        double mean = Vectors.sum(w.length, k -> w[k] * value.applyAsDouble(units[k])) / total;
        return new double[] {
            mean,
            Vectors.sum(w.length, k -> Vectors.square(w[k] * (value.applyAsDouble(units[k]) - mean) / total))
                            * w.length
                            / (w.length - 1.0)
                    + (w.length == 1 ? Double.NaN : 0)
        };
    }
}
