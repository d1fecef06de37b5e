package org.quadrat.sampling.estimation;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.sampling.internal.statistics.Intervals;
import org.quadrat.sampling.internal.variance.PrimaryUnits;

/**
 * An estimate with its standard error and its confidence interval, which is at 95% unless another level was asked for.
 *
 * @param designEffect the variance over that of a simple random sample of the same size, where that is defined
 * @param n the number of rows behind it
 * @param notices for a lone estimate; those of domains are in their {@link Estimates}
 * @param reliability its degrees of freedom, and whether it is fit to publish
 */
public record Estimate(
        double value,
        double standardError,
        double lower,
        double upper,
        OptionalDouble designEffect,
        int n,
        List<Notice> notices,
        Reliability reliability) {
    public Estimate {
        notices = List.copyOf(notices);
    }

    /** An estimate with a 95% interval, whose reliability is judged as if its rows were a simple random sample. */
    public Estimate(
            double value,
            double standardError,
            double lower,
            double upper,
            OptionalDouble designEffect,
            int n,
            List<Notice> notices) {
        this(
                value,
                standardError,
                lower,
                upper,
                designEffect,
                n,
                notices,
                new Reliability(
                        n - 1,
                        n,
                        Intervals.USUAL_CONFIDENCE,
                        Reliability.ofFigure(value, standardError, new PrimaryUnits.Support(n, n - 1, false))));
    }

    public double variance() {
        return standardError * standardError;
    }

    /** Returns the standard error as a share of the absolute estimate. It is empty if the estimate is 0. */
    public OptionalDouble cv() {
        return value == 0 ? OptionalDouble.empty() : OptionalDouble.of(standardError / Math.abs(value));
    }

    @Override
    public String toString() {
        return Text.rounded(value) + " (standard error " + Text.rounded(standardError) + "; "
                + Intervals.inWords(reliability.confidence()) + " interval "
                + Text.rounded(lower) + " to " + Text.rounded(upper) + "; n = " + Text.rounded(n) + ")"
                + notices.stream().map(notice -> "\n" + notice).collect(Collectors.joining());
    }
}
