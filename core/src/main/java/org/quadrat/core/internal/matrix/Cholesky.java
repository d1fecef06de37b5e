package org.quadrat.core.internal.matrix;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;

/** The factor L of a symmetric positive definite matrix K = LL'. Safe to use from several threads. */
public final class Cholesky {
    /** A pivot this small beside its diagonal entry has lost nearly all its digits. */
    public static final double LEAST_RELATIVE_PIVOT = 1e-12;

    /** Below this order, loading OpenBLAS costs more than it saves. */
    private static final int NATIVE_ORDER = 500;

    private final int order;
    private final double[] lower;
    private final boolean useNative;

    private Cholesky(int order, double[] lower, boolean useNative) {
        this.order = order;
        this.lower = lower;
        this.useNative = useNative;
    }

    /** Factors a matrix of which the lower triangle is given by rows, overwriting it. Empty if it is singular. */
    public static Optional<Cholesky> factor(double[] matrix, int order) {
        return factor(matrix, order, order >= NATIVE_ORDER && OpenBlas.isAvailable());
    }

    static Optional<Cholesky> factor(double[] matrix, int order, boolean useNative) {
        double[] diagonal = Vectors.of(order, i -> matrix[i * order + i]);
        boolean factored = useNative ? OpenBlas.factor(matrix, order) : factorInJava(matrix, order);
        boolean sound = factored
                && IntStream.range(0, order)
                        .allMatch(i -> Vectors.square(matrix[i * order + i]) > LEAST_RELATIVE_PIVOT * diagonal[i]);
        return sound ? Optional.of(new Cholesky(order, matrix, useNative)) : Optional.empty();
    }

    private static boolean factorInJava(double[] matrix, int order) {
        for (int i = 0; i < order; i++) {
            for (int j = 0; j < i; j++) {
                matrix[j * order + i] = matrix[i * order + j];
            }
        }
        DMatrixRMaj wrapped = DMatrixRMaj.wrap(order, order, matrix);
        var decomposition = DecompositionFactory_DDRM.chol(order, true);
        if (!decomposition.decompose(wrapped)) {
            return false;
        }
        System.arraycopy(decomposition.getT(null).data, 0, matrix, 0, order * order);
        return true;
    }

    /** Why work of this order is slower than it could be, if it is. */
    public static List<Notice> notices(int order) {
        return order < NATIVE_ORDER || OpenBlas.isAvailable()
                ? List.of()
                : List.of(
                        Notice.warning(
                                "OpenBLAS is not available, so dense algebra ran in Java. The results are the same to rounding, but slower to come."));
    }

    /** log |K|. */
    public double logDeterminant() {
        return 2 * Vectors.sum(order, i -> Math.log(lower[i * order + i]));
    }

    /** L⁻¹b, in a new array. */
    public double[] whitened(double[] vector) {
        double[] result = vector.clone();
        for (int i = 0; i < order; i++) {
            result[i] = (result[i] - Vectors.dot(lower, i * order, result, 0, i)) / lower[i * order + i];
        }
        return result;
    }

    /** Lb, in a new array: independent standard normal values become ones with this covariance. */
    public double[] coloured(double[] vector) {
        return Vectors.of(order, i -> Vectors.dot(lower, i * order, vector, 0, i + 1));
    }

    /** L'⁻¹b, in a new array. Applied to a whitened vector, this gives K⁻¹ times the original. */
    public double[] solveTransposed(double[] vector) {
        double[] result = vector.clone();
        // By rows of L, in the order of its storage.
        for (int i = order - 1; i >= 0; i--) {
            double value = result[i] / lower[i * order + i];
            result[i] = value;
            for (int j = 0; j < i; j++) {
                result[j] -= value * lower[i * order + j];
            }
        }
        return result;
    }

    /** Replaces each of {@code count} vectors, laid end to end, by L⁻¹ times it. */
    public void whiten(double[] vectors, int count) {
        if (useNative) {
            OpenBlas.whiten(lower, order, vectors, count);
            return;
        }
        int done = 0;
        for (; done + 4 <= count; done += 4) {
            whitenFour(vectors, done * order);
        }
        for (; done < count; done++) {
            double[] vector = Arrays.copyOfRange(vectors, done * order, (done + 1) * order);
            System.arraycopy(whitened(vector), 0, vectors, done * order, order);
        }
    }

    /** Four forward substitutions share each pass over the factor, which is what limits the speed of one. */
    private void whitenFour(double[] v, int a) {
        int b = a + order;
        int c = b + order;
        int d = c + order;
        for (int i = 0; i < order; i++) {
            double sumA = v[a + i];
            double sumB = v[b + i];
            double sumC = v[c + i];
            double sumD = v[d + i];
            int row = i * order;
            for (int j = 0; j < i; j++) {
                double entry = lower[row + j];
                sumA -= entry * v[a + j];
                sumB -= entry * v[b + j];
                sumC -= entry * v[c + j];
                sumD -= entry * v[d + j];
            }
            double pivot = lower[row + i];
            v[a + i] = sumA / pivot;
            v[b + i] = sumB / pivot;
            v[c + i] = sumC / pivot;
            v[d + i] = sumD / pivot;
        }
    }

    /** The inner products of {@code count} vectors of this order, laid end to end: a lower triangle by rows. */
    public double[] innerProducts(double[] vectors, int count) {
        double[] products = new double[count * count];
        if (useNative) {
            OpenBlas.innerProducts(vectors, order, count, products);
            return products;
        }
        for (int i = 0; i < count; i++) {
            for (int j = 0; j <= i; j++) {
                products[i * count + j] = Vectors.dot(vectors, i * order, vectors, j * order, order);
            }
        }
        return products;
    }
}
