package org.quadrat.sampling.internal.adjustment;

import java.util.Arrays;
import java.util.List;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.internal.planning.Shares;

/**
 * Caps the weights at a multiple of their median, and raises the others in proportion so that their sum is kept.
 * Variances take each unit's factor as fixed, and allow for the sum being restored. They cannot show the bias.
 */
final class Trimming implements Adjustment {
    private final double[] before;
    private final double[] after;
    private final double multiple;
    private final double cap;

    Trimming(double[] before, double multiple) {
        this.before = before;
        this.multiple = Require.that(
                multiple > 1 && Double.isFinite(multiple),
                multiple,
                "The multiple of the median at which weights are trimmed",
                "above 1");
        cap = multiple * Vectors.median(before);
        double wanted = Vectors.sum(before);
        if (cap * before.length <= wanted) {
            throw new InputException(
                    "Weights of at most " + Text.rounded(cap) + " cannot keep their sum, since they average "
                            + Text.rounded(Vectors.mean(before)) + ". Trim at more than "
                            + Text.rounded(Vectors.mean(before) / Vectors.median(before)) + " times the median.",
                    "trim");
        }
        after = Shares.of(before, wanted, 0, cap);
    }

    @Override
    public double[] weights() {
        return after;
    }

    @Override
    public double[] reapply(double[] weights) {
        double[] trimmed = Vectors.of(weights.length, row -> weights[row] * after[row] / before[row]);
        double restore = Vectors.sum(weights) / Vectors.sum(trimmed);
        return Vectors.of(weights.length, row -> trimmed[row] * restore);
    }

    @Override
    public double[] linearise(double[] scores, double[] responseVariance) {
        double mean = Vectors.sum(scores) / Vectors.sum(after);
        return Vectors.of(scores.length, row -> scores[row] + (before[row] - after[row]) * mean);
    }

    @Override
    public List<Notice> notices() {
        long capped = Arrays.stream(after).filter(weight -> weight == cap).count();
        double moved = Vectors.sum(before.length, row -> Math.max(0, before[row] - after[row])) / Vectors.sum(before);
        return moved > 0
                ? List.of(
                        Notice.warning(
                                "Trimming capped " + Text.count(capped, "weight") + " at " + Text.rounded(cap)
                                        + ", and moved " + Text.percent(moved)
                                        + " of all weight to the other units. Standard errors do not show the bias that this may bring."))
                : List.of();
    }

    @Override
    public WeightingStep step() {
        return new WeightingStep.Trimmed(multiple);
    }
}
