package org.quadrat.smallarea.arealevel;

import org.quadrat.core.InputException;
import org.quadrat.smallarea.internal.Block;
import org.quadrat.smallarea.internal.Sparse;
import org.quadrat.smallarea.internal.SparseFactor;

/**
 * The covariance Ψ of the sampled rows' errors.
 *
 * @param sampled the row of the data that each of them is
 * @param places each row of the data's place among them, or −1
 */
record SamplingErrors(Sparse covariance, SparseFactor factor, Sparse precision, int[] sampled, int[] places) {
    private static final int AT_ONCE = 64;

    static SamplingErrors of(Sparse covariance, AreaData data) {
        SparseFactor factor = SparseFactor.inOrder(covariance, false)
                .orElseThrow(() -> new InputException(
                        "The sampling variances and covariances are not those of any real errors: some correlation is too strong.",
                        "sampling-covariances"));
        int size = covariance.size();
        Sparse precision = Sparse.of(size, entries -> {
            for (int from = 0; from < size; from += AT_ONCE) {
                Block inverse = factor.solve(Block.identity(size, from, Math.min(size, from + AT_ONCE)));
                for (int row = 0; row < size; row++) {
                    double[] values = inverse.row(row);
                    for (int k = 0; k < values.length; k++) {
                        if (values[k] != 0) {
                            entries.add(row, from + k, values[k]);
                        }
                    }
                }
            }
        });
        return new SamplingErrors(covariance, factor, precision, data.sampled, data.placeInSample());
    }
}
