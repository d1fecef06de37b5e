package org.quadrat.sampling.internal.adjustment;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Notices;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;

/**
 * Keeps the respondents, and raises their weights so that each class keeps the weight of all its sampled units. This is
 * right if response is unrelated to the study variable within a class.
 */
final class Nonresponse implements Adjustment {
    private static final double LOW_RESPONSE = 0.5;

    private final double[] before;
    private final int[] respondents;
    private final Groups classes;
    private final int[] responding;
    private final double[] rates;
    private final boolean forUnknown;

    /** @param forUnknown whether the "respondents" are the units of known eligibility, who stand for the unknown ones */
    Nonresponse(double[] before, int[] respondents, Groups classes, boolean forUnknown) {
        this.forUnknown = forUnknown;
        Require.sameSize(before.length, classes.rowCount(), "nonresponse classes");
        if (Arrays.stream(respondents)
                        .filter(row -> row >= 0 && row < before.length)
                        .distinct()
                        .count()
                < respondents.length) {
            throw new InputException("Each respondent must be a different row of the sample.");
        }
        this.before = before;
        this.respondents = respondents.clone();
        this.classes = classes;
        responding = new int[classes.count()];
        Arrays.stream(respondents).forEach(row -> responding[classes.groupOf(row)]++);
        List<String> tooFew = IntStream.range(0, classes.count())
                .filter(c -> responding[c] < Math.min(2, classes.size(c)))
                .mapToObj(classes::label)
                .toList();
        if (!tooFew.isEmpty()) {
            throw new InputException(
                    "Fewer than two units responded in " + Text.list(tooFew)
                            + ", so nobody can stand in for the others. Adjust for nonresponse within broader classes.",
                    "nonresponse");
        }
        rates = rates(before);
    }

    @Override
    public Optional<int[]> kept() {
        return Optional.of(respondents);
    }

    /**
     * Returns each class's weighted response rate: the respondents' weight as a share of that of all its sampled units.
     */
    private double[] rates(double[] weights) {
        double[] all = new double[classes.count()];
        double[] answered = new double[classes.count()];
        for (int row = 0; row < weights.length; row++) {
            all[classes.groupOf(row)] += weights[row];
        }
        for (int row : respondents) {
            answered[classes.groupOf(row)] += weights[row];
        }
        for (int c = 0; c < all.length; c++) {
            if (all[c] > 0 && answered[c] == 0) {
                throw new InputException(
                        "A replicate has no respondent left in " + Text.quote(classes.label(c))
                                + ". Adjust for nonresponse within broader classes, or use linearisation.",
                        "nonresponse");
            }
        }
        return Vectors.of(all.length, c -> all[c] > 0 ? answered[c] / all[c] : 1);
    }

    @Override
    public double[] weights() {
        return reapply(before);
    }

    @Override
    public double[] reapply(double[] weights) {
        double[] own = rates(weights);
        return Vectors.of(respondents.length, k -> weights[respondents[k]] / own[classes.groupOf(respondents[k])]);
    }

    /**
     * Spreads the respondents' scores over all sampled units. Every sampled unit is scored as if it had its class's
     * mean, and each respondent also gets its own deviation from that mean.
     *
     * <p>The deviations are inflated, because estimating the class's mean cost a degree of freedom. For r respondents
     * of a simple random sample from N units, the variance of a total then comes out as the textbook N²(1/r − 1/N)s².
     */
    @Override
    public double[] linearise(double[] scores, double[] responseVariance) {
        Adjustment.moveBack(responseVariance, respondents);
        double[] totals = new double[classes.count()];
        double[] weights = new double[classes.count()];
        for (int k = 0; k < respondents.length; k++) {
            int c = classes.groupOf(respondents[k]);
            totals[c] += scores[k];
            weights[c] += before[respondents[k]] / rates[c];
        }
        double[] result = Vectors.of(
                before.length, row -> before[row] * totals[classes.groupOf(row)] / weights[classes.groupOf(row)]);
        for (int k = 0; k < respondents.length; k++) {
            int row = respondents[k];
            int c = classes.groupOf(row);
            double deviation = scores[k] - result[row] / rates[c];
            double lost = responding[c] > 1 ? responding[c] / (responding[c] - 1.0) : 1;
            result[row] +=
                    deviation * (responding[c] > 1 ? Math.sqrt(lost * (classes.size(c) - 1) / classes.size(c)) : 1);
            responseVariance[row] += (1 - rates[c]) * lost * deviation * deviation;
        }
        return result;
    }

    @Override
    public List<Notice> notices() {
        if (respondents.length == before.length) {
            return List.of();
        }
        if (forUnknown) {
            return List.of(
                    Notice.approximation(
                            "Eligibility is unknown for "
                                    + Text.count(before.length - (long) respondents.length, "unit")
                                    + ". Their weight was shared out between the eligible and the ineligible units of their class, in proportion."));
        }
        List<String> low = IntStream.range(0, rates.length)
                .filter(c -> rates[c] < LOW_RESPONSE)
                .mapToObj(classes::label)
                .toList();
        return List.of(Notices.warningIf(
                !low.isEmpty(),
                "No response from " + Text.count(before.length - (long) respondents.length, "unit") + " of the "
                        + Text.rounded(before.length) + " sampled. The others' weights were raised by up to "
                        + Text.percent(1 / Vectors.min(rates) - 1)
                        + ", which assumes that within a class they are like those who are missing."
                        + (low.isEmpty() ? "" : " Under half responded in " + Text.list(low) + ".")));
    }

    /** The weight of a class that is left without respondents goes to all the other respondents, in proportion. */
    @Override
    public double[] approximate(double[] weights) {
        double[] answered = new double[classes.count()];
        Arrays.stream(respondents).forEach(row -> answered[classes.groupOf(row)] += weights[row]);
        double[] covered = Vectors.of(weights.length, row -> answered[classes.groupOf(row)] == 0 ? 0 : weights[row]);
        double raise = Vectors.sum(weights) / Vectors.sum(covered);
        return reapply(Vectors.of(weights.length, row -> covered[row] * raise));
    }

    @Override
    public WeightingStep step() {
        return new WeightingStep.InClasses(respondents, classes, forUnknown);
    }
}
