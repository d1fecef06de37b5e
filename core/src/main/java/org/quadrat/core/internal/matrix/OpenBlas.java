package org.quadrat.core.internal.matrix;

import java.util.Optional;
import org.bytedeco.openblas.global.openblas;

/**
 * The few OpenBLAS routines that Quadrat calls. A lower triangle stored by rows is, to Fortran, an upper one. Each call
 * runs on one thread, because OpenBLAS's own threading would make the last digits depend on the number of cores.
 */
final class OpenBlas {
    private static final Optional<BlasThreads> THREADS = load();

    private OpenBlas() {}

    private static Optional<BlasThreads> load() {
        if ("java".equals(System.getProperty("quadrat.algebra"))) {
            return Optional.empty();
        }
        try {
            return Optional.of(new BlasThreads());
        } catch (LinkageError | RuntimeException unavailable) {
            return Optional.empty();
        }
    }

    static BlasThreads threads() {
        return THREADS.orElseThrow();
    }

    static boolean isAvailable() {
        return THREADS.isPresent();
    }

    static boolean factor(double[] matrix, int order) {
        return threads()
                        .getOnOneThread(() -> openblas.LAPACKE_dpotrf_work(
                                openblas.LAPACK_COL_MAJOR, (byte) 'U', order, matrix, order))
                == 0;
    }

    static void whiten(double[] lower, int order, double[] vectors, int count) {
        threads()
                .runOnOneThread(() -> openblas.cblas_dtrsm(
                        openblas.CblasColMajor,
                        openblas.CblasLeft,
                        openblas.CblasUpper,
                        openblas.CblasTrans,
                        openblas.CblasNonUnit,
                        order,
                        count,
                        1,
                        lower,
                        order,
                        vectors,
                        order));
    }

    static void innerProducts(double[] vectors, int length, int count, double[] products) {
        threads()
                .runOnOneThread(() -> openblas.cblas_dsyrk(
                        openblas.CblasColMajor,
                        openblas.CblasUpper,
                        openblas.CblasTrans,
                        count,
                        length,
                        1,
                        vectors,
                        length,
                        0,
                        products,
                        count));
    }
}
