package org.quadrat.sampling.estimation;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;

/**
 * An estimate with its standard error and its 95% interval.
 *
 * @param designEffect the variance over that of a simple random sample of the same size, where that is defined
 * @param n the number of rows behind it
 * @param notices for a lone estimate; those of domains are in their {@link Estimates}
 */
public record Estimate(
        double value,
        double standardError,
        double lower,
        double upper,
        OptionalDouble designEffect,
        int n,
        List<Notice> notices) {
    public Estimate {
        notices = List.copyOf(notices);
    }

    Estimate(double value, double standardError, double lower, double upper, OptionalDouble designEffect, int n) {
        this(value, standardError, lower, upper, designEffect, n, List.of());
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
        return Text.rounded(value) + " (standard error " + Text.rounded(standardError) + "; 95% interval "
                + Text.rounded(lower) + " to " + Text.rounded(upper) + "; n = " + Text.rounded(n) + ")"
                + notices.stream().map(notice -> "\n" + notice).collect(Collectors.joining());
    }
}
