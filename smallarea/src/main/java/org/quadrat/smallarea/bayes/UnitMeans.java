package org.quadrat.smallarea.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;

/**
 * Turns a draw of a unit-level model into the means of finite areas. The sampled units keep their own values, and the mean
 * of the others' errors is drawn.
 */
record UnitMeans(List<int[]> units, double[] sizes) {

    /**
     * Returns what an area's mean adds to X̄'β and its effects.
     *
     * @param residuals each sampled unit's distance from the same linear predictor
     * @param variance that of an unsampled unit about it
     */
    double departure(int area, IntToDoubleFunction residuals, double variance, DoubleSupplier normal) {
        if (Double.isInfinite(sizes[area])) {
            return 0;
        }
        int[] own = units.get(area);
        return (Arrays.stream(own).mapToDouble(residuals).sum()
                        + Math.sqrt(variance * (sizes[area] - own.length)) * normal.getAsDouble())
                / sizes[area];
    }
}
