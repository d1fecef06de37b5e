package org.quadrat.design.stratification;

import java.util.Arrays;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.kriging.prediction.Predictions;

/**
 * The numbers behind a generalised distance, which is D_ij = (z_i − z_j)² + v_i + v_j − ρ_ij·(a_i·b_j + b_i·a_j) for
 * the error correlation ρ.
 *
 * <p>The weights a and b let one formula serve both forms of {@link ErrorCovariance}. In the product form both are the
 * standard deviation of the error without its nugget. In the mean form a is that variance, and b is 1.
 *
 * @param z the predictions, centred and divided by R
 * @param v the error variances, nugget included
 */
record Units(Points points, double[] z, double[] v, double[] a, double[] b) {
    static Units of(Predictions map, ErrorCovariance.Kind kind, double r2) {
        double[] means = Require.all(map.means(), value -> Math.abs(value) < 1e100, "The prediction", "below 1e100");
        double centre = Vectors.mean(means);
        double[] shared = map.sharedVariances();
        double[] sd = Arrays.stream(shared).map(Math::sqrt).toArray();
        boolean mean = kind == ErrorCovariance.Kind.MEAN;
        return new Units(
                Embedding.pointsOf(map.locations()),
                Vectors.of(means.length, i -> (means[i] - centre) / Math.sqrt(r2)),
                Require.all(map.variances(), value -> value < 1e200, "The variance", "below 1e200"),
                mean ? shared : sd,
                mean ? Vectors.of(means.length, i -> 1) : sd);
    }

    int size() {
        return z.length;
    }

    Units select(int[] rows) {
        return new Units(
                points.select(rows),
                Vectors.select(z, rows),
                Vectors.select(v, rows),
                Vectors.select(a, rows),
                Vectors.select(b, rows));
    }
}
