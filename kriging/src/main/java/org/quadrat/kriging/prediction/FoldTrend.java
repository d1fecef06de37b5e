package org.quadrat.kriging.prediction;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;

/**
 * What is left of the trend when a fold is held out. A direction v of the coefficients is lost if Xv is 0 for all other
 * observations, as with a category that only this fold has. These are the null eigenvectors of the others' X'X.
 */
final class FoldTrend {
    /** The trend's basis is orthonormal, so eigenvalues and squared entries of Xv are at most about 1. */
    private static final double NOTHING = 1e-12;

    private final KrigingData data;
    private final int[] rest;
    private final List<Integer> kept;
    private final List<double[]> lost = new ArrayList<>();

    FoldTrend(KrigingData data, Groups folds, int fold) {
        this.data = data;
        rest = IntStream.range(0, data.size())
                .filter(i -> folds.groupOf(i) != fold)
                .toArray();
        double[][] columns = Arrays.stream(data.basis())
                .map(column -> Vectors.select(column, rest))
                .toArray(double[][]::new);
        kept = new ArrayList<>(IntStream.range(0, columns.length).boxed().toList());
        if (columns.length == 0) {
            return;
        }
        double[][] products = Arrays.stream(columns)
                .map(column -> Vectors.of(columns.length, k -> Vectors.dot(column, columns[k])))
                .toArray(double[][]::new);
        // The singular values of a positive semidefinite matrix are its eigenvalues.
        var decomposition = new SingularValueDecomposition(new Array2DRowRealMatrix(products, false));
        double[] values = decomposition.getSingularValues();
        for (int k = 0; k < values.length; k++) {
            if (values[k] <= NOTHING) {
                lost.add(decomposition.getV().getColumn(k));
            }
        }
        dropColumns();
    }

    /**
     * Drops one column for each lost direction, by Gaussian elimination with pivoting. Turning the basis to the
     * eigenvectors instead would make columns that are mere round-off in most neighbourhoods, yet do not look aliased.
     */
    private void dropColumns() {
        List<double[]> directions = lost.stream().map(double[]::clone).toList();
        for (int k = 0; k < directions.size(); k++) {
            double[] direction = directions.get(k);
            Integer pivot = Collections.max(kept, Comparator.comparingDouble(column -> Math.abs(direction[column])));
            kept.remove(pivot);
            for (double[] later : directions.subList(k + 1, directions.size())) {
                Vectors.addScaled(later, -later[pivot] / direction[pivot], direction);
            }
        }
    }

    /** The observations of the other folds. */
    int[] rest() {
        return rest;
    }

    /** Whether the other folds can estimate this observation's trend. */
    boolean isEstimable(int observation) {
        double[] row = data.basisRow(observation);
        return lost.stream().allMatch(direction -> Vectors.square(Vectors.dot(row, direction)) <= NOTHING);
    }

    /** Returns Xv at the given observations, for each lost direction v. */
    List<double[]> lostColumns(int[] observations) {
        return lost.stream().map(direction -> column(observations, direction)).toList();
    }

    /** The other folds' data, with only the columns that they can estimate. */
    KrigingData others() {
        return new KrigingData(
                data.model(),
                data.points().select(rest),
                data.countsOf(rest),
                kept.stream()
                        .map(column -> KrigingData.withoutRoundOff(Vectors.select(data.basis()[column], rest)))
                        .toArray(double[][]::new),
                Vectors.select(data.residuals(), rest),
                data.hasConstant());
    }

    /** An observation's predictors in terms of the basis of {@link #others}. */
    double[] basisRow(int observation) {
        return KrigingData.withoutRoundOff(Vectors.of(kept.size(), k -> data.basis()[kept.get(k)][observation]));
    }

    private double[] column(int[] observations, double[] direction) {
        return Vectors.of(
                observations.length,
                i -> Vectors.sum(direction.length, k -> data.basis()[k][observations[i]] * direction[k]));
    }
}
