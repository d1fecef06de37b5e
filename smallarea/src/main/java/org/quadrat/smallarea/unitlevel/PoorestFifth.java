package org.quadrat.smallarea.unitlevel;

import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.internal.StandardNormal;

/**
 * Each area's chance of being among the fifth with the highest true rates.
 *
 * <p>True rates are taken to be independent and normal about their estimates on the arcsine scale, where a rate's spread depends
 * little on its level. The fifth begins at the rate that a fifth of the areas are expected to exceed, so the chances add up to a fifth
 * of the areas.
 */
final class PoorestFifth {
    private static final int LEAST_AREAS = 5;

    private PoorestFifth() {}

    /** NaN throughout if there are no MSEs, or too few areas to have a fifth. */
    static double[] chances(List<AreaEstimate> rates) {
        int count = rates.size();
        if (count < LEAST_AREAS || rates.stream().anyMatch(rate -> rate.mse().isEmpty())) {
            return Vectors.filled(count, Double.NaN);
        }
        DoubleUnaryOperator angle = rate -> Math.asin(Math.sqrt(Math.max(0, Math.min(1, rate))));
        double[] centres =
                Vectors.of(count, d -> angle.applyAsDouble(rates.get(d).estimate()));
        double[] errors = Vectors.of(count, d -> {
            double rate = rates.get(d).estimate();
            double error = Math.sqrt(rates.get(d).mse().orElseThrow());
            return Math.max(1e-9, angle.applyAsDouble(rate + error / 2) - angle.applyAsDouble(rate - error / 2));
        });
        DoubleFunction<double[]> above =
                cut -> Vectors.of(count, d -> StandardNormal.cdf((centres[d] - cut) / errors[d]));
        double low = -2;
        double high = 4;
        while (high - low > 1e-13) {
            double middle = (low + high) / 2;
            boolean tooLow = Vectors.sum(above.apply(middle)) > count / 5.0;
            low = tooLow ? middle : low;
            high = tooLow ? high : middle;
        }
        return above.apply(low);
    }
}
