package org.quadrat.sampling.estimation;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.sampling.internal.statistics.Intervals;

/** A study variable together with the design that sampled it. */
public final class ObservedSample {
    private final SurveyDesign design;
    private final double[] values;
    private final @Nullable Replicates replicates;
    private final double confidence;

    ObservedSample(SurveyDesign design, double[] values, @Nullable Replicates replicates, double confidence) {
        this.confidence = confidence;
        Require.sameSize(design.size(), values.length, "values");
        Arrays.stream(values).filter(Double::isInfinite).forEach(value -> Require.finite(value, "An observed value"));
        this.design = design;
        this.values = values.clone();
        this.replicates = replicates;
    }

    /** Gives intervals this level, such as 0.9, instead of 0.95. */
    public ObservedSample withConfidence(double level) {
        return new ObservedSample(design, values, replicates, Intervals.requireLevel(level));
    }

    /** Estimates the population mean as Σw·y/Σw, over the rows that have a value. */
    public Estimate mean() {
        return estimate(Statistic.mean());
    }

    /** Estimates the population total as Σw·y. Rows without a value add nothing, and a notice says so. */
    public Estimate total() {
        return estimate(Statistic.total());
    }

    /**
     * Estimates a statistic for the whole population.
     *
     * @return the estimate with its standard error and its interval. That is Student's, on the degrees of freedom of the
     *     rows with a value; for a poverty rate or a mean of 0s and 1s it is Korn and Graubard's
     * @throws InputException if the statistic is undefined on this sample, or the design allows no variance
     */
    public Estimate estimate(Statistic statistic) {
        Estimates all = estimate(statistic, Groups.single(values.length));
        Estimate only = all.byDomain().values().iterator().next();
        return new Estimate(
                only.value(),
                only.standardError(),
                only.lower(),
                only.upper(),
                only.designEffect(),
                only.n(),
                all.notices(),
                only.reliability());
    }

    /**
     * Estimates a statistic in each domain. Variances use the whole design, and so allow for the number of units that
     * fell in a domain being random. Cutting the sample down to a domain first would not.
     *
     * @param domains the domain of each of the design's rows
     * @return an estimate for each domain in which the statistic is defined; a notice names the others
     * @throws InputException if the statistic is undefined in every domain, or the design allows no variance
     */
    public Estimates estimate(Statistic statistic, Groups domains) {
        Require.sameSize(values.length, domains.rowCount(), "domain labels");
        Tabulation table = new Tabulation(
                new Inference(design, Optional.ofNullable(replicates), confidence),
                List.of(new Series(design, values, statistic)),
                domains.labels(),
                IntStream.range(0, domains.count()).mapToObj(domains::members).toList(),
                Execution.standard().withThreads(1));
        Map<String, Estimate> estimates = new LinkedHashMap<>();
        for (int d = 0; d < domains.count(); d++) {
            String label = domains.label(d);
            table.estimate(0, d).ifPresent(estimate -> estimates.put(label, estimate));
        }
        return new Estimates(
                estimates,
                Stream.concat(table.notices().stream(), table.noticesOn(0, domain -> true).stream())
                        .toList());
    }
}
