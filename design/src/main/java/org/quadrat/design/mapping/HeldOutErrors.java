package org.quadrat.design.mapping;

import java.util.Arrays;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.planning.CorrectedMap;

/**
 * Last round's errors under a map that did not see them: the evidence that a promise rests on.
 *
 * @param rows last round's row for each error
 * @param deviations the standard deviation that the corrected map states for each
 * @param clusters last round's clusters, or else each observation by itself
 */
@Internal
public record HeldOutErrors(Table rows, double[] errors, double[] deviations, double[] weights, Groups clusters) {
    static HeldOutErrors of(CorrectedMap map, PriorSample prior) {
        int[] rows = map.validation().rows();
        return new HeldOutErrors(
                prior.rows().select(rows),
                map.validation().errors(),
                Arrays.stream(map.correction()
                                .apply(map.validation().predictions())
                                .variances())
                        .map(Math::sqrt)
                        .toArray(),
                Vectors.select(prior.weights(), rows),
                prior.independentParts().select(rows));
    }
}
