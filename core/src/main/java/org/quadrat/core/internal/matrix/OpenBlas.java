package org.quadrat.core.internal.matrix;

import org.bytedeco.openblas.global.openblas;

/**
 * The few OpenBLAS routines that Quadrat calls. A lower triangle stored by rows is, to Fortran, an upper one. OpenBLAS
 * is held to one thread: its own threading would make the last digits depend on the number of cores.
 */
final class OpenBlas {
    private static final boolean AVAILABLE = load();

    private OpenBlas() {}

    private static boolean load() {
        if ("java".equals(System.getProperty("quadrat.algebra"))) {
            return false;
        }
        try {
            openblas.blas_set_num_threads(1);
            return true;
        } catch (LinkageError | RuntimeException unavailable) {
            return false;
        }
    }

    static boolean isAvailable() {
        return AVAILABLE;
    }

    static boolean factor(double[] matrix, int order) {
        return openblas.LAPACKE_dpotrf_work(openblas.LAPACK_COL_MAJOR, (byte) 'U', order, matrix, order) == 0;
    }

    static void whiten(double[] lower, int order, double[] vectors, int count) {
        openblas.cblas_dtrsm(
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
                order);
    }

    static void innerProducts(double[] vectors, int length, int count, double[] products) {
        openblas.cblas_dsyrk(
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
                count);
    }
}
