package org.quadrat.smallarea.internal;

import edu.emory.mathcs.csparsej.tdouble.Dcs_chol;
import edu.emory.mathcs.csparsej.tdouble.Dcs_common;
import edu.emory.mathcs.csparsej.tdouble.Dcs_schol;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/** The Cholesky factor L of a sparse symmetric matrix M, whose rows may have been put in another order first. */
public final class SparseFactor {
    private final Dcs_common.Dcs lower;

    /** Each row's place in the factor, and the row at each place. */
    private final int[] places;

    private final int[] order;

    private SparseFactor(Dcs_common.Dcs lower, int[] places) {
        this.lower = lower;
        this.places = places;
        order = new int[places.length];
        IntStream.range(0, places.length).forEach(row -> order[places[row]] = row);
    }

    /** Factors in the order that keeps L sparsest. It is empty unless the matrix is positive definite. */
    public static Optional<SparseFactor> of(Sparse matrix) {
        Dcs_common.Dcss plan = Dcs_schol.cs_schol(1, matrix.columns);
        return Optional.ofNullable(Dcs_chol.cs_chol(matrix.columns, plan))
                .map(found -> new SparseFactor(found.L, plan.pinv));
    }

    /** Factors in the rows' own order, or from the last to the first. */
    public static Optional<SparseFactor> inOrder(Sparse matrix, boolean backwards) {
        int size = matrix.size();
        int[] places = IntStream.range(0, size)
                .map(row -> backwards ? size - 1 - row : row)
                .toArray();
        Dcs_common.Dcs moved = matrix.movedTo(places, size).columns;
        return Optional.ofNullable(Dcs_chol.cs_chol(moved, Dcs_schol.cs_schol(0, moved)))
                .map(found -> new SparseFactor(found.L, places));
    }

    public double logDeterminant() {
        return 2 * Vectors.sum(lower.n, k -> Math.log(lower.x[lower.p[k]]));
    }

    /** M⁻¹v. */
    public Block solve(Block vectors) {
        return backward(forward(vectors.select(order).copy())).select(places);
    }

    /** L⁻¹v, whose squared length is v'M⁻¹v. */
    public Block whitened(Block vectors) {
        return forward(vectors.select(order).copy()).select(places);
    }

    /** L'⁻¹z, which has the covariance M⁻¹ if z is standard normal. */
    public double[] withPrecision(double[] normal) {
        return backward(Block.of(normal).select(order)).select(places).vector(0);
    }

    /** Lz, which has the covariance M if z is standard normal. */
    public double[] withCovariance(double[] normal) {
        double[] product = new double[normal.length];
        for (int column = 0; column < lower.n; column++) {
            for (int k = lower.p[column]; k < lower.p[column + 1]; k++) {
                product[order[lower.i[k]]] += lower.x[k] * normal[order[column]];
            }
        }
        return product;
    }

    /** The two substitutions overwrite their argument. Each column of L starts with its diagonal entry. */
    private Block forward(Block vectors) {
        for (int column = 0; column < lower.n; column++) {
            double[] own = vectors.rows[column];
            if (!Block.isZero(own)) {
                divide(own, lower.x[lower.p[column]]);
                for (int k = lower.p[column] + 1; k < lower.p[column + 1]; k++) {
                    Vectors.addScaled(vectors.rows[lower.i[k]], -lower.x[k], own);
                }
            }
        }
        return vectors;
    }

    private Block backward(Block vectors) {
        for (int column = lower.n - 1; column >= 0; column--) {
            double[] own = vectors.rows[column];
            for (int k = lower.p[column] + 1; k < lower.p[column + 1]; k++) {
                Vectors.addScaled(own, -lower.x[k], vectors.rows[lower.i[k]]);
            }
            divide(own, lower.x[lower.p[column]]);
        }
        return vectors;
    }

    private static void divide(double[] values, double divisor) {
        for (int k = 0; k < values.length; k++) {
            values[k] /= divisor;
        }
    }
}
