package org.quadrat.smallarea.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.quadrat.core.internal.Vectors;

/** Some vectors side by side, stored by rows. A sparse matrix then works on all of them in one pass, several numbers at a time. */
public final class Block {
    final double[][] rows;

    Block(double[][] rows) {
        this.rows = rows;
    }

    static Block zeros(int size, int width) {
        return new Block(new double[size][width]);
    }

    public static Block of(double[]... vectors) {
        return new Block(IntStream.range(0, vectors[0].length)
                .mapToObj(row -> Vectors.of(vectors.length, k -> vectors[k][row]))
                .toArray(double[][]::new));
    }

    /** Some columns of the identity matrix. */
    public static Block identity(int size, int from, int to) {
        Block units = zeros(size, to - from);
        IntStream.range(from, to).forEach(row -> units.rows[row][row - from] = 1);
        return units;
    }

    static boolean isZero(double[] row) {
        for (double value : row) {
            if (value != 0) {
                return false;
            }
        }
        return true;
    }

    public int width() {
        return rows[0].length;
    }

    /** One row, which must not be changed. */
    public double[] row(int index) {
        return rows[index];
    }

    public double[] vector(int index) {
        return Vectors.of(rows.length, row -> rows[row][index]);
    }

    /** The given rows, where −1 gives zeros. */
    public Block select(int[] indices) {
        double[] zeros = new double[width()];
        return new Block(Arrays.stream(indices)
                .mapToObj(row -> row < 0 ? zeros : rows[row])
                .toArray(double[][]::new));
    }

    Block copy() {
        return new Block(Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new));
    }

    public Block above(Block lower) {
        return new Block(
                Stream.concat(Arrays.stream(rows), Arrays.stream(lower.rows)).toArray(double[][]::new));
    }

    public Block plus(double factor, Block other) {
        Block sum = copy();
        for (int row = 0; row < rows.length; row++) {
            Vectors.addScaled(sum.rows[row], factor, other.rows[row]);
        }
        return sum;
    }

    public Block times(double factor) {
        Block product = zeros(rows.length, width());
        for (int row = 0; row < rows.length; row++) {
            Vectors.addScaled(product.rows[row], factor, rows[row]);
        }
        return product;
    }

    /** The inner product of each vector with the same vector of another block. */
    public double[] products(Block other) {
        double[] sums = new double[width()];
        for (int row = 0; row < rows.length; row++) {
            double[] own = rows[row];
            double[] theirs = other.rows[row];
            for (int k = 0; k < sums.length; k++) {
                sums[k] += own[k] * theirs[k];
            }
        }
        return sums;
    }

    /** The inner products of all pairs of vectors, with a row for each of this block's. */
    public DMatrixRMaj cross(Block other) {
        return Dense.cross(new DMatrixRMaj(rows), new DMatrixRMaj(other.rows));
    }
}
