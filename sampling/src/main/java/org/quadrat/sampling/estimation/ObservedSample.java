package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** A study variable together with the design that sampled it. */
public final class ObservedSample {
    private final SurveyDesign design;
    private final double[] values;
    private final double[] weights;

    ObservedSample(SurveyDesign design, double[] values) {
        Require.sameSize(design.size(), values.length, "values");
        Arrays.stream(values).filter(Double::isInfinite).forEach(value -> Require.finite(value, "An observed value"));
        this.design = design;
        this.values = values.clone();
        this.weights = design.weights();
    }

    public Estimate mean() {
        return estimate(Statistic.mean());
    }

    public Estimate total() {
        return estimate(Statistic.total());
    }

    public Estimate estimate(Statistic statistic) {
        int[] rows = IntStream.range(0, values.length)
                .filter(row -> !Double.isNaN(values[row]))
                .toArray();
        if (rows.length == 0) {
            throw new InputException("Every value is missing, so there is nothing to estimate.");
        }
        double[] w = Vectors.select(weights, rows);
        Statistic.Linearised linearised = statistic.linearise(Vectors.select(values, rows), w, rows);
        double[] scores = new double[values.length];
        for (int i = 0; i < rows.length; i++) {
            scores[rows[i]] = w[i] * linearised.influence()[i];
        }
        double variance = design.varianceOfTotal(scores);
        double reach = Intervals.critical(design.degreesOfFreedom()) * Math.sqrt(variance);
        return new Estimate(
                linearised.value(),
                Math.sqrt(variance),
                linearised.value() - reach,
                linearised.value() + reach,
                designEffect(variance, linearised.influence(), w),
                rows.length);
    }

    /** Against sampling without replacement from Σw units; with replacement if the weights do not count units. */
    private static OptionalDouble designEffect(double variance, double[] influence, double[] w) {
        int n = w.length;
        double size = Vectors.sum(w);
        double mean = Vectors.dot(w, influence) / size;
        double spread = Vectors.sum(n, i -> w[i] * Vectors.square(influence[i] - mean)) / size * n / (n - 1);
        double simple = size * size * spread / n * (size > n * (1 + 1e-6) ? 1 - n / size : 1);
        return simple > 0 && Double.isFinite(simple) ? OptionalDouble.of(variance / simple) : OptionalDouble.empty();
    }

    /** The design's notices, and one on any missing values. */
    public List<Notice> notices() {
        List<Notice> notices = new ArrayList<>(design.notices());
        long missing = Arrays.stream(values).filter(Double::isNaN).count();
        if (missing > 0) {
            notices.add(
                    Notice.warning(
                            "The value is missing in " + Text.count(missing, "row") + " of "
                                    + Text.rounded(values.length)
                                    + ". Estimates describe the other rows only, so a total is too small unless weights are adjusted for nonresponse."));
        }
        return notices;
    }
}
