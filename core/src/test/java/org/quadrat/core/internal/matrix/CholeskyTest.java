package org.quadrat.core.internal.matrix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.bytedeco.openblas.global.openblas;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;

class CholeskyTest {
    private static final int ORDER = 37;

    private static double entry(int i, int j) {
        return Math.exp(-Math.abs(i - j) / 5.0) + (i == j ? 0.1 : 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyFactorisationAgreesWithLuDecomposition(boolean useNative) {
        org.junit.jupiter.api.Assumptions.assumeTrue(!useNative || OpenBlas.isAvailable());
        LUDecomposition lu = new LUDecomposition(MatrixUtils.createRealMatrix(IntStream.range(0, ORDER)
                .mapToObj(i -> Vectors.of(ORDER, j -> entry(i, j)))
                .toArray(double[][]::new)));
        Cholesky factor = Cholesky.factor(
                        Vectors.of(ORDER * ORDER, k -> k % ORDER <= k / ORDER ? entry(k / ORDER, k % ORDER) : 0),
                        ORDER,
                        useNative)
                .orElseThrow();
        assertThat(factor.logDeterminant()).isCloseTo(Math.log(lu.getDeterminant()), within(1e-10));

        double[] identity = Vectors.of(ORDER * ORDER, k -> k / ORDER == k % ORDER ? 1 : 0);
        factor.whiten(identity, ORDER);
        RealMatrix inverse = lu.getSolver().getInverse();
        assertThat(factor.innerProducts(identity, ORDER))
                .containsExactly(
                        Vectors.of(
                                ORDER * ORDER,
                                k -> k % ORDER <= k / ORDER ? inverse.getEntry(k / ORDER, k % ORDER) : 0),
                        within(1e-10));

        double[] vector = Vectors.of(ORDER, Math::sin);
        double[] solution = inverse.operate(vector);
        assertThat(factor.solveTransposed(factor.whitened(vector))).containsExactly(solution, within(1e-10));

        SmallCholesky small = new SmallCholesky(ORDER);
        IntStream.range(0, ORDER).forEach(i -> Arrays.setAll(small.row(i), j -> entry(i, j)));
        assertThat(small.factor(ORDER)).isTrue();
        small.whiten(vector);
        small.solveTransposed(vector);
        assertThat(vector).containsExactly(solution, within(1e-10));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 6, 9, 32})
    void smallFactorsAloneAndSideBySideAreThoseOfTheLibrary(int order) {
        CholeskyBatch batch = new CholeskyBatch(order);
        double[][] vectors = new double[order][];
        for (int i = 0; i < order; i++) {
            int row = i;
            IntStream.rangeClosed(0, i)
                    .forEach(j -> Arrays.setAll(batch.entry(row, j), lane -> entry(row, j) + 0.01 * lane));
            vectors[i] = Vectors.of(CholeskyBatch.LANES, lane -> Math.sin(row + lane));
        }
        assertThat(batch.factor()).isTrue();
        batch.solveTransposed(vectors);
        for (int lane : new int[] {0, 17, CholeskyBatch.LANES - 1}) {
            double[] vector = Vectors.of(order, i -> Math.sin(i + lane));
            double[] expected = Cholesky.factor(
                            Vectors.of(order * order, k -> entry(k / order, k % order) + 0.01 * lane), order)
                    .orElseThrow()
                    .solveTransposed(vector);
            assertThat(Vectors.of(order, i -> vectors[i][lane])).containsExactly(expected, within(1e-11));
            SmallCholesky small = new SmallCholesky(order + 1);
            IntStream.range(0, order).forEach(i -> Arrays.setAll(small.row(i), j -> entry(i, j) + 0.01 * lane));
            assertThat(small.factor(order)).isTrue();
            small.solveTransposed(vector);
            assertThat(vector).containsExactly(expected, within(1e-11));
        }
    }

    @Test
    void aSingularMatrixHasNoFactor() {
        SmallCholesky small = new SmallCholesky(2);
        Arrays.fill(small.row(0), 1);
        Arrays.fill(small.row(1), 1);
        assertThat(small.factor(2)).isFalse();
        CholeskyBatch batch = new CholeskyBatch(2);
        Arrays.fill(batch.entry(0, 0), 1);
        Arrays.fill(batch.entry(1, 1), 1 + 1e-15);
        batch.entry(1, 0)[40] = 1;
        assertThat(batch.factor()).isFalse();
        assertThat(Cholesky.factor(new double[] {1, 0, 1, 1 + 1e-15}, 2)).isEmpty();
    }

    private static double[] solvedNatively() {
        int order = 600;
        Cholesky factor = Cholesky.factor(Vectors.of(order * order, k -> entry(k / order, k % order)), order)
                .orElseThrow();
        double[] vectors = Vectors.of(order * 50, Math::sin);
        factor.whiten(vectors, 50);
        return factor.innerProducts(vectors, 50);
    }

    @Test
    void theHostKeepsItsBlasThreadsAndTheyChangeNoDigit() {
        org.junit.jupiter.api.Assumptions.assumeTrue(OpenBlas.isAvailable());
        BlasThreads threads = OpenBlas.threads();
        int original = threads.count();
        try {
            openblas.blas_set_num_threads(1);
            double[] expected = solvedNatively();
            openblas.blas_set_num_threads(3);
            List<double[]> results = Execution.standard().withThreads(4).map("", 8, piece -> solvedNatively());
            assertThat(results).allSatisfy(result -> assertThat(result).isEqualTo(expected));
            assertThat(threads.count()).isEqualTo(3);
            assertThat(threads.getOnOneThread(() -> {
                        threads.runOnOneThread(() -> {});
                        return threads.count();
                    }))
                    .as("one call that ends while another runs")
                    .isEqualTo(1);
            assertThat(threads.count()).isEqualTo(3);
        } finally {
            openblas.blas_set_num_threads(original);
        }
    }
}
