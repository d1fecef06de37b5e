package org.quadrat.sampling.internal.adjustment;

import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.internal.planning.Shares;

/**
 * Caps the weights, and raises the others of their class in proportion so that its sum is kept. Variances take each unit's
 * factor as fixed, and allow for the sum being restored. They cannot show the bias.
 */
final class Trimming implements Adjustment {
    private final double[] before;
    private final double[] after;
    private final WeightingStep.Trimmed step;
    private final Groups classes;
    private final double[] caps;

    Trimming(double[] before, WeightingStep.Trimmed step) {
        this.before = before;
        this.step = step;
        Require.that(
                step.multiple() > 1,
                step.multiple(),
                "The multiple of the median at which weights are trimmed",
                "above 1");
        Require.that(step.most() > 0, step.most(), "The greatest weight", "above 0");
        classes = step.classes().orElseGet(() -> Groups.single(before.length));
        Require.sameSize(before.length, classes.rowCount(), "classes for trimming");
        after = new double[before.length];
        caps = new double[classes.count()];
        IntStream.range(0, caps.length).forEach(this::trim);
    }

    private void trim(int group) {
        int[] rows = classes.members(group);
        double[] own = Vectors.select(before, rows);
        caps[group] = Math.min(step.most(), step.multiple() * Vectors.median(own));
        if (caps[group] < Vectors.mean(own)) {
            boolean fixed = caps[group] == step.most();
            throw new InputException(
                    "Weights of at most " + Text.rounded(caps[group]) + " cannot keep their sum"
                            + (classes.count() > 1 ? " in " + Text.quote(classes.label(group)) : "")
                            + ", since they average " + Text.rounded(Vectors.mean(own)) + ". "
                            + (fixed
                                    ? "Raise that cap."
                                    : "Trim at more than " + Text.rounded(Vectors.mean(own) / Vectors.median(own))
                                            + " times the median, or within strata."),
                    fixed ? "max-weight" : "trim");
        }
        double[] trimmed = Shares.of(own, Vectors.sum(own), 0, caps[group]);
        IntStream.range(0, rows.length).forEach(k -> after[rows[k]] = trimmed[k]);
    }

    private double[] classSums(double[] values) {
        return Vectors.of(classes.count(), group -> Vectors.sum(Vectors.select(values, classes.members(group))));
    }

    @Override
    public double[] weights() {
        return after;
    }

    @Override
    public double[] reapply(double[] weights) {
        double[] trimmed = Vectors.of(weights.length, row -> weights[row] * after[row] / before[row]);
        double[] wanted = classSums(weights);
        double[] left = classSums(trimmed);
        return Vectors.of(
                weights.length,
                row -> trimmed[row] == 0
                        ? 0
                        : trimmed[row] * (wanted[classes.groupOf(row)] / left[classes.groupOf(row)]));
    }

    @Override
    public double[] linearise(double[] scores, double[] responseVariance) {
        double[] totals = classSums(scores);
        double[] sizes = classSums(after);
        return Vectors.of(
                scores.length,
                row -> scores[row]
                        + (before[row] - after[row]) * (totals[classes.groupOf(row)] / sizes[classes.groupOf(row)]));
    }

    @Override
    public List<Notice> notices() {
        int capped = Vectors.where(after.length, row -> after[row] == caps[classes.groupOf(row)]).length;
        double moved = Vectors.sum(before.length, row -> Math.max(0, before[row] - after[row])) / Vectors.sum(before);
        return moved > 1e-12
                ? List.of(
                        Notice.warning(
                                "Trimming capped " + Text.count(capped, "weight")
                                        + (caps.length == 1
                                                ? " at " + Text.rounded(caps[0])
                                                : " within " + Text.rounded(caps.length) + " classes")
                                        + ", and moved " + Text.percent(moved)
                                        + " of all weight to the other units. Standard errors do not show the bias that this may bring."))
                : List.of();
    }

    @Override
    public WeightingStep step() {
        return step;
    }
}
