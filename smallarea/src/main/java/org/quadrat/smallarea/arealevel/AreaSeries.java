package org.quadrat.smallarea.arealevel;

import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.quadrat.smallarea.internal.Dense;

/**
 * One area's periods in a {@link StateSpace} model.
 *
 * @param rows its rows of the data
 * @param seen the positions among those rows that have a direct estimate
 * @param sampled their positions among all the direct estimates
 * @param parts what each variance parameter contributes, for each unit of its value, to the covariance of the rows' effects
 * @param errors the covariance of the direct estimates' sampling errors
 */
record AreaSeries(int[] rows, int[] seen, int[] sampled, List<DMatrixRMaj> parts, DMatrixRMaj errors) {

    /** Returns the covariance G of the rows' effects. */
    DMatrixRMaj effects(double[] variances) {
        DMatrixRMaj sum = new DMatrixRMaj(rows.length, rows.length);
        IntStream.range(0, variances.length).forEach(k -> CommonOps_DDRM.addEquals(sum, variances[k], parts.get(k)));
        return sum;
    }

    /** Returns the covariance V of the direct estimates. */
    DMatrixRMaj total(double[] variances) {
        return Dense.plus(Dense.part(effects(variances), seen, seen), 1, errors);
    }
}
