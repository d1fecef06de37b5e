package org.quadrat.core.internal.matrix;

import org.quadrat.core.internal.Vectors;

/**
 * Least squares by X = QR, with Gram–Schmidt done twice for accuracy. As in R's {@code lm}, a column that earlier ones
 * explain is aliased: it is left out, and its coefficient is 0. EJML's pivoted QR would reorder the columns, and so
 * name a different one.
 */
public final class LeastSquares {
    private static final double ALIAS_TOLERANCE = 1e-9;

    private final double[][] basis;

    /** triangle[j][k] is R's entry in row k and column j. An aliased column has 0 on the diagonal. */
    private final double[][] triangle;

    /** Takes the columns of X, and leaves them unchanged. */
    public LeastSquares(double[][] columns) {
        this(columns, false);
    }

    /** The same without copies: the columns become those of Q. */
    public static LeastSquares overwriting(double[][] columns) {
        return new LeastSquares(columns, true);
    }

    private LeastSquares(double[][] columns, boolean overwrites) {
        basis = new double[columns.length][];
        triangle = new double[columns.length][columns.length];
        for (int j = 0; j < columns.length; j++) {
            double[] column = overwrites ? columns[j] : columns[j].clone();
            double before = Math.sqrt(Vectors.dot(column, column));
            removeProjection(column, j, triangle[j]);
            double after = Math.sqrt(Vectors.dot(column, column));
            triangle[j][j] = after > ALIAS_TOLERANCE * before ? after : 0;
            double factor = isAliased(j) ? 0 : 1 / after;
            for (int i = 0; i < column.length; i++) {
                column[i] *= factor;
            }
            basis[j] = column;
        }
    }

    private void removeProjection(double[] vector, int columns, double[] coordinates) {
        for (int pass = 0; pass < 2; pass++) {
            for (int k = 0; k < columns; k++) {
                double share = Vectors.dot(basis[k], vector);
                coordinates[k] += share;
                Vectors.addScaled(vector, -share, basis[k]);
            }
        }
    }

    public int columnCount() {
        return basis.length;
    }

    public boolean isAliased(int column) {
        return triangle[column][column] == 0;
    }

    /** The columns of Q, which are 0 where aliased. They are shared, and must not be changed. */
    public double[][] basis() {
        return basis;
    }

    /** Returns Q'y: the coefficients of the least-squares fit on the orthonormal columns of Q. */
    public double[] project(double[] response) {
        return Vectors.of(basis.length, k -> Vectors.dot(basis[k], response));
    }

    /** Returns the least-squares residuals y − QQ'y. */
    public double[] residuals(double[] response) {
        return toResiduals(response.clone());
    }

    /** The same, in place of the response. */
    public double[] toResiduals(double[] response) {
        removeProjection(response, basis.length, new double[basis.length]);
        return response;
    }

    public double[] coefficients(double[] response) {
        return fromBasis(project(response));
    }

    /** R⁻¹c: the coefficients of X's columns that match coefficients of Q's. */
    public double[] fromBasis(double[] coordinates) {
        double[] result = coordinates.clone();
        for (int j = result.length - 1; j >= 0; j--) {
            result[j] = isAliased(j) ? 0 : result[j] / triangle[j][j];
            for (int k = 0; k < j; k++) {
                result[k] -= triangle[j][k] * result[j];
            }
        }
        return result;
    }

    /** R'⁻¹x: a new row of X as a row of Q. Its squared length is x'(X'X)⁻¹x. */
    public double[] toBasis(double[] row) {
        double[] result = new double[basis.length];
        for (int j = 0; j < result.length; j++) {
            result[j] = isAliased(j) ? 0 : (row[j] - Vectors.dot(triangle[j], 0, result, 0, j)) / triangle[j][j];
        }
        return result;
    }

    /** Whether a new row obeys the same aliasing as X, so that x'β does not depend on which columns were left out. */
    public boolean isEstimable(double[] row) {
        double[] inBasis = toBasis(row);
        for (int j = 0; j < row.length; j++) {
            if (isAliased(j)) {
                double[] column = triangle[j];
                double size = Math.abs(row[j]) + Math.sqrt(Vectors.dot(column, column) * Vectors.dot(inBasis, inBasis));
                if (Math.abs(row[j] - Vectors.dot(column, inBasis)) > 1e-6 * size) {
                    return false;
                }
            }
        }
        return true;
    }

    /** log |X'X|, over the columns that are not aliased. */
    public double logDeterminant() {
        return 2 * Vectors.sum(basis.length, j -> isAliased(j) ? 0 : Math.log(triangle[j][j]));
    }
}
