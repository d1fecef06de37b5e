package org.quadrat.design.internal;

import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;

/**
 * What calibration to some variables leaves of a map's predictions: their regression on those, within groups.
 *
 * @param totals each first-stage unit's total residual
 * @param spreads the sum of squares of its households' residuals around their mean
 */
record Residuals(double[] totals, double[] spreads) {
    /**
     * The residuals of the frame's first so many maps. They are found together, since the regression takes memory for every row.
     *
     * @param sizes the households that each row counts for in the calibration
     * @param groups the rows' groups, each with a total of its own
     * @param variables each has a value a household in each row
     */
    static List<Residuals> ofMaps(
            VarianceTerms stage, int maps, double[] sizes, Groups groups, List<double[]> variables) {
        MappedFrame frame = stage.frame;
        LeastSquares fit = LeastSquares.overwriting(variables.stream()
                .map(values -> centred(values.clone(), sizes, groups))
                .toArray(double[][]::new));
        double[] counts = frame.unitSums(row -> sizes[row]);
        return IntStream.range(0, maps)
                .mapToObj(variable -> {
                    double[] means = frame.maps().get(variable).meansInPlace();
                    double overall = stage.meanIn(variable, Vectors.indices(stage.size()));
                    double[] scaled = fit.toResiduals(centred(
                            Vectors.of(
                                    means.length,
                                    row -> sizes[row] == 0
                                            ? 0
                                            : frame.households()[row] / sizes[row] * (means[row] - overall)),
                            sizes,
                            groups));
                    double[] totals = frame.unitSums(row -> Math.sqrt(sizes[row]) * scaled[row]);
                    return new Residuals(
                            totals,
                            frame.clusters().isEmpty()
                                    ? new double[totals.length]
                                    : frame.unitSums(row -> Vectors.square(
                                            scaled[row] - totals[frame.unitOf(row)] / counts[frame.unitOf(row)])));
                })
                .toList();
    }

    /** Takes off each value its group's mean, and multiplies by the root of the size. */
    private static double[] centred(double[] values, double[] sizes, Groups groups) {
        double[] sums = new double[groups.count()];
        double[] counts = new double[groups.count()];
        for (int row = 0; row < values.length; row++) {
            sums[groups.groupOf(row)] += sizes[row] * values[row];
            counts[groups.groupOf(row)] += sizes[row];
        }
        for (int row = 0; row < values.length; row++) {
            int group = groups.groupOf(row);
            values[row] = sizes[row] == 0 ? 0 : Math.sqrt(sizes[row]) * (values[row] - sums[group] / counts[group]);
        }
        return values;
    }
}
