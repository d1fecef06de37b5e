package org.quadrat.design.internal;

import java.util.Arrays;
import java.util.List;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;

/** What calibration to some variables leaves of a frame's predictions: their regression on those, within groups. */
final class Residuals {
    private final VarianceTerms stage;
    private final double[] sizes;
    private final double[] roots;
    private final Groups groups;
    private final LeastSquares fit;

    /**
     * Prepares the regression.
     *
     * @param sizes the households that each row counts for in the calibration
     * @param groups the rows' groups, each with a total of its own
     * @param variables each has a value a household in each row
     */
    Residuals(VarianceTerms stage, double[] sizes, Groups groups, List<double[]> variables) {
        this.stage = stage;
        this.sizes = sizes;
        this.groups = groups;
        roots = Arrays.stream(sizes).map(Math::sqrt).toArray();
        fit = new LeastSquares(variables.stream().map(this::centred).toArray(double[][]::new));
    }

    /** The values less their group's mean, times the root of the size. */
    private double[] centred(double[] values) {
        double[] sums = new double[groups.count()];
        double[] counts = new double[groups.count()];
        for (int row = 0; row < values.length; row++) {
            sums[groups.groupOf(row)] += sizes[row] * values[row];
            counts[groups.groupOf(row)] += sizes[row];
        }
        return Vectors.of(
                values.length,
                row -> sizes[row] == 0
                        ? 0
                        : roots[row] * (values[row] - sums[groups.groupOf(row)] / counts[groups.groupOf(row)]));
    }

    /** Each first-stage unit's total residual, and the sum of squares of its households' residuals around their mean. */
    record Left(double[] totals, double[] spreads) {}

    Left of(int variable) {
        MappedFrame frame = stage.frame;
        double[] means = frame.maps().get(variable).means();
        double overall = stage.meanIn(variable, Vectors.indices(stage.size()));
        double[] scaled = fit.residuals(centred(Vectors.of(
                means.length,
                row -> sizes[row] == 0 ? 0 : frame.households()[row] / sizes[row] * (means[row] - overall))));
        double[] totals = frame.unitSums(row -> roots[row] * scaled[row]);
        double[] counts = frame.unitSums(row -> sizes[row]);
        return new Left(
                totals,
                frame.clusters().isEmpty()
                        ? new double[totals.length]
                        : frame.unitSums(row ->
                                Vectors.square(scaled[row] - totals[frame.unitOf(row)] / counts[frame.unitOf(row)])));
    }
}
