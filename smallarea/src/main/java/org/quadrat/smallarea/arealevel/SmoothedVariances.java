package org.quadrat.smallarea.arealevel;

import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;

/**
 * Smooths sampling variances to a constant times a power of the sample size. The power is fitted on the log scale, and
 * the constant makes the mean ratio of given to smoothed variance equal to 1.
 */
final class SmoothedVariances {
    private SmoothedVariances() {}

    static double[] of(double[] variances, double[] sizes, List<Notice> notices) {
        Require.all(sizes, size -> size >= 1, "The sample size of an area with an estimate", "1 or more");
        int[] usable = IntStream.range(0, sizes.length)
                .filter(k -> variances[k] > 0 && Double.isFinite(variances[k]))
                .toArray();
        Require.atLeast(3, usable.length, "The number of variances to smooth");
        double[] line = new LeastSquares(new double[][] {
                    Vectors.of(usable.length, k -> 1), Vectors.of(usable.length, k -> Math.log(sizes[usable[k]]))
                })
                .coefficients(Vectors.of(usable.length, k -> Math.log(variances[usable[k]])));
        // Tiny samples tend to understate their variance, which flattens the fitted line and would make the smallest
        // areas look too precise. A slope that flat is replaced by the −1 of simple random sampling.
        boolean trusted = line[1] < -0.5;
        double power = trusted ? line[1] : -1;
        double level = Vectors.sum(usable.length, k -> variances[usable[k]] / Math.pow(sizes[usable[k]], power))
                / usable.length;
        notices.add(Notice.approximation("Sampling variances were smoothed to " + Text.rounded(level)
                + " times the sample size to the power " + Text.fixed(power, 2) + ", on the model's scale."
                + (trusted ? "" : " The fitted power, " + Text.fixed(line[1], 2) + ", was too flat to trust.")));
        return Vectors.of(sizes.length, k -> level * Math.pow(sizes[k], power));
    }
}
