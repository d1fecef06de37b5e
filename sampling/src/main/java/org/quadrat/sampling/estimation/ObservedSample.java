package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Groups;

/** A study variable together with the design that sampled it. */
public final class ObservedSample {
    private final SurveyDesign design;
    private final double[] values;
    private final @Nullable Replicates replicates;

    ObservedSample(SurveyDesign design, double[] values, @Nullable Replicates replicates) {
        Require.sameSize(design.size(), values.length, "values");
        Arrays.stream(values).filter(Double::isInfinite).forEach(value -> Require.finite(value, "An observed value"));
        this.design = design;
        this.values = values.clone();
        this.replicates = replicates;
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
     * @return the estimate with its standard error and a 95% interval, from Student's t on the design's
     *     {@link SurveyDesign#degreesOfFreedom degrees of freedom}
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
                all.notices());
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
        IntPredicate usable = statistic.usableRows(values.length).and(row -> !Double.isNaN(values[row]));
        double[] weights = design.weights();
        List<DomainSample> parts = new ArrayList<>();
        List<String> undefined = new ArrayList<>();
        for (int d = 0; d < domains.count(); d++) {
            int[] rows = Arrays.stream(domains.members(d)).filter(usable).toArray();
            String label = domains.label(d);
            DomainSample.of(label, rows, values, weights, statistic)
                    .ifPresentOrElse(parts::add, () -> undefined.add(label));
        }
        if (parts.isEmpty()) {
            throw new InputException(
                    "Nothing can be estimated: every value is missing, or the statistic divides by a total that is not above 0.");
        }
        List<Notice> notices = new ArrayList<>(replicates == null ? design.notices() : replicates.notices());
        double[] variances = replicates == null
                ? parts.stream()
                        .mapToDouble(part -> part.linearisedVariance(design))
                        .toArray()
                : replicates.variances(parts, notices);
        double critical = Intervals.critical(design.degreesOfFreedom());
        Map<String, Estimate> estimates = new LinkedHashMap<>();
        for (int d = 0; d < variances.length; d++) {
            estimates.put(parts.get(d).label(), parts.get(d).estimate(variances[d], critical));
        }
        noteMissing(IntStream.range(0, values.length).filter(usable.negate()).count(), notices);
        noteDomains(
                undefined,
                "No estimate exists for %s: the values are all missing, or the statistic divides by 0.",
                notices);
        noteDomains(
                estimates.entrySet().stream()
                        .filter(entry -> entry.getValue().standardError() == 0)
                        .map(Map.Entry::getKey)
                        .toList(),
                "The standard error is 0 for %s. Unless every unit was observed, that is no precision: the sample there has one cluster, or no variation, and cannot show its error.",
                notices);
        noteDomains(
                IntStream.range(0, variances.length)
                        .filter(d -> parts.get(d).intervalIsCut(variances[d], critical))
                        .mapToObj(d -> parts.get(d).label())
                        .toList(),
                "The quantile's interval runs past the observed values for %s, so it and the standard error are too small.",
                notices);
        noteDomains(
                IntStream.range(0, variances.length)
                        .filter(d -> parts.get(d).hasHeavyTies(variances[d], critical))
                        .mapToObj(d -> parts.get(d).label())
                        .toList(),
                "Many values tie at the quantile for %s. Its interval is centred on the level, unlike R's, and its standard error means little.",
                notices);
        long negative = Arrays.stream(values).filter(value -> value < 0).count();
        if (negative > 0 && statistic.presumesNonNegative()) {
            notices.add(Notice.warning(
                    "With " + Text.count(negative, "negative value") + ", this statistic is no longer bounded by 1."));
        }
        return new Estimates(estimates, notices);
    }

    private void noteMissing(long missing, List<Notice> notices) {
        if (missing > 0) {
            notices.add(
                    Notice.warning(
                            "The value is missing in " + Text.count(missing, "row") + " of "
                                    + Text.rounded(values.length)
                                    + ". Estimates describe the other rows only, so a total is too small unless weights are adjusted for nonresponse."));
        }
    }

    private static void noteDomains(List<String> labels, String message, List<Notice> notices) {
        if (!labels.isEmpty()) {
            notices.add(Notice.warning(message.replace("%s", Text.list(labels))));
        }
    }
}
