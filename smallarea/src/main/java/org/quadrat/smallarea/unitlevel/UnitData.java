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

/** A survey's units: their areas, a formula bound to their values, and any variance factors and survey weights. */
public final class UnitData {
    final Groups areas;
    final Regression regression;

    /** k in the model: each unit's error has the standard deviation k·σ_e. */
    final double[] factors;

    final Optional<double[]> weights;

    private UnitData(Groups areas, Regression regression, double[] factors, Optional<double[]> weights) {
        this.areas = areas;
        this.regression = regression;
        this.factors = factors;
        this.weights = weights;
    }

    /** From a survey and its column of area labels. */
    public static UnitData of(Table survey, String area, Formula formula) {
        return of(survey, survey.groups(area), formula);
    }

    public static UnitData of(Table survey, Groups areas, Formula formula) {
        Require.sameSize(survey.rowCount(), areas.rowCount(), "area labels");
        Regression regression = Regression.of(survey, formula);
        regression.requireVariation();
        AreaMeans.requireReplication(areas);
        return new UnitData(areas, regression, Vectors.of(survey.rowCount(), unit -> 1), Optional.empty());
    }

    /** Multiplies each unit's error standard deviation by a known factor. */
    public UnitData withVarianceFactors(double[] values) {
        Require.sameSize(factors.length, values.length, "variance factors");
        return new UnitData(
                areas, regression, Require.all(values, k -> k > 0, "The variance factor", "above 0"), weights);
    }

    /** Makes the estimates design-consistent, as You and Rao's (2002) pseudo-EBLUP. Variances are fitted without them. */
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

    /** An area's direct mean of some values, and its variance as if units were drawn independently; NaN for one unit. */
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
