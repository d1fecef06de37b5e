package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.sampling.internal.statistics.DomainSums;
import org.quadrat.sampling.internal.statistics.Intervals;
import org.quadrat.sampling.internal.variance.PrimaryUnits;

/** Several series estimated in the same domains, which may overlap. Each replicate's weights are made only once. */
@Internal
public final class Tabulation {
    /**
     * One series in one domain.
     *
     * @param rows the domain's usable rows, made when asked for
     * @param slope turns a change in the smooth statistic into one in the estimate; it is 1 but for a quantile
     * @param replicated the smooth statistic in each replicate; empty under linearisation
     * @param fixed whether calibration leaves the figure no error
     */
    public record Entry(
            Series series,
            Supplier<int[]> rows,
            Estimate estimate,
            double slope,
            double[] replicated,
            boolean cut,
            boolean tied,
            boolean fixed) {
        public double[] scores() {
            double[] scores = series.in(rows.get()).scores();
            return Vectors.of(scores.length, row -> slope * scores[row]);
        }

        public double[] replicates() {
            return Vectors.of(replicated.length, r -> slope * replicated[r]);
        }

        public Inference.Linear linear() {
            return new Inference.Linear(estimate.standardError(), this::scores, replicates());
        }
    }

    private final Inference inference;
    private final List<Series> series;
    private final List<String> labels;
    private final List<int[]> domains;
    private final int[] covered;
    private final List<Notice> notices;
    private final List<Optional<Entry>> entries;

    /** @param domains the rows of each labelled domain, in increasing order */
    public Tabulation(
            Inference inference, List<Series> series, List<String> labels, List<int[]> domains, Execution execution) {
        this.inference = inference;
        this.series = List.copyOf(series);
        this.labels = List.copyOf(labels);
        this.domains = List.copyOf(domains);
        BitSet inAny = new BitSet();
        domains.forEach(rows -> Arrays.stream(rows).forEach(inAny::set));
        covered = inAny.stream().toArray();
        notices = new ArrayList<>(inference.notices());
        int cells = series.size() * domains.size();
        List<double[]> replicated = inference
                .replicates()
                .map(each -> each.apply(underOtherWeights(), notices))
                .orElse(List.of());
        IntFunction<Optional<Entry>> entry = cell ->
                entry(cell, Vectors.of(replicated.size(), r -> replicated.get(r)[cell]));
        entries = cells == 1 ? List.of(entry.apply(0)) : execution.map("Estimating", cells, entry);
    }

    /** All cells' smooth statistics as a function of the weights. */
    private UnaryOperator<double[]> underOtherWeights() {
        DomainSums sums = new DomainSums(inference.design().size(), domains);
        int[][] columns = new int[series.size()][];
        Map<Integer, ToDoubleFunction<double[]>> others = new HashMap<>();
        for (int s = 0; s < series.size(); s++) {
            Series own = series.get(s);
            columns[s] = own.statistic().terms().stream()
                    .mapToInt(term -> sums.add(own.terms(term)))
                    .toArray();
            for (int d = 0; d < domains.size() && columns[s].length == 0; d++) {
                int[] rows = own.usableAmong(domains.get(d));
                DomainSample part = rows.length == 0 ? null : own.in(rows);
                if (part != null && part.isDefined()) {
                    others.put(
                            s * domains.size() + d,
                            part.underOtherWeights(own.statistic().restsOnQuantiles()));
                }
            }
        }
        return weights -> {
            double[][] totals = sums.under(weights);
            return Vectors.of(series.size() * domains.size(), cell -> {
                int[] own = columns[cell / domains.size()];
                int d = cell % domains.size();
                return own.length == 0
                        ? others.getOrDefault(cell, any -> Double.NaN).applyAsDouble(weights)
                        : totals[own[0]][d] / (own.length > 1 ? totals[own[1]][d] : 1);
            });
        };
    }

    private Optional<Entry> entry(int cell, double[] inReplicates) {
        Series own = series.get(cell / domains.size());
        Supplier<int[]> usable = () -> own.usableAmong(domains.get(cell % domains.size()));
        int[] rows = usable.get();
        DomainSample part = rows.length == 0 ? null : own.in(rows);
        if (part == null || !part.isDefined()) {
            return Optional.empty();
        }
        int[] bearing = own.bearingAmong(rows);
        PrimaryUnits.Support support = inference.support(bearing);
        double[] replicated = inference.centred(inReplicates, part.smoothValue());
        double variance = part.variance(inference, replicated);
        boolean fixed =
                variance < 1e-10 * part.squaredScores() && inference.design().fixes(part.scores());
        if (fixed) {
            variance = 0;
            support = new PrimaryUnits.Support(support.clusters(), support.degreesOfFreedom(), true);
        }
        if (support.clusters() == 1 && part.ignoresScale() && !inference.seesWithinClusters()) {
            // One cluster cannot show how a mean varies. What calibration leaks in from the other clusters is not its
            // error.
            variance = 0;
        }
        Estimate estimate = part.estimate(variance, bearing.length, own.isShare(), support, inference);
        double critical = Intervals.critical(support.degreesOfFreedom(), inference.confidence());
        double slope = own.statistic().quantileLevel().isEmpty()
                ? 1
                : variance > 0 ? -estimate.standardError() / Math.sqrt(variance) : 0;
        return Optional.of(new Entry(
                own,
                usable,
                estimate,
                slope,
                replicated,
                part.intervalIsCut(variance, critical),
                part.hasHeavyTies(variance, critical),
                fixed));
    }

    public Optional<Entry> entry(int seriesIndex, int domain) {
        return entries.get(seriesIndex * domains.size() + domain);
    }

    /** The number of cells. */
    public int size() {
        return entries.size();
    }

    public Inference inference() {
        return inference;
    }

    /** The estimate, unless the statistic is undefined in the domain. */
    public Optional<Estimate> estimate(int seriesIndex, int domain) {
        return entry(seriesIndex, domain).map(Entry::estimate);
    }

    /** The first domain's estimate less the second's, with their covariance. Both must exist. */
    public Estimate difference(int seriesIndex, int first, int second) {
        Entry a = entry(seriesIndex, first).orElseThrow();
        Entry b = entry(seriesIndex, second).orElseThrow();
        double variance = inference.variance(
                () -> Vectors.difference(a.scores(), b.scores()), Vectors.difference(a.replicates(), b.replicates()));
        return inference.difference(a.estimate(), b.estimate(), variance);
    }

    /** The covariance of a series' estimate in one domain with that of a series in another table of the same sample and domains. */
    public double covariance(int seriesIndex, Tabulation other, int otherIndex, int domain) {
        Entry a = entry(seriesIndex, domain).orElseThrow();
        Entry b = other.entry(otherIndex, domain).orElseThrow();
        return other == this && seriesIndex == otherIndex
                ? a.estimate.variance()
                : inference.covariance(a.linear(), b.linear());
    }

    /** The notices on the design, which hold for every series. */
    public List<Notice> notices() {
        return List.copyOf(notices);
    }

    /**
     * The notices on one series, which name only the domains that are shown.
     *
     * @throws InputException if it has no estimate in any domain
     */
    public List<Notice> noticesOn(int seriesIndex, IntPredicate isShown) {
        if (IntStream.range(0, domains.size())
                .allMatch(d -> entry(seriesIndex, d).isEmpty())) {
            throw new InputException(
                    "Nothing can be estimated: every value is missing, or the statistic divides by a total that is not above 0"
                            + (series.get(seriesIndex).statistic().isStandardised()
                                    ? ", or some level of the standard has no value."
                                    : "."));
        }
        List<Notice> found = new ArrayList<>(series.get(seriesIndex).notices(covered));
        BiConsumer<Predicate<Optional<Entry>>, String> note = (test, message) -> {
            List<String> named = IntStream.range(0, domains.size())
                    .filter(d -> isShown.test(d) && test.test(entry(seriesIndex, d)))
                    .mapToObj(labels::get)
                    .toList();
            if (!named.isEmpty()) {
                found.add(Notice.warning(message.replace("%s", Text.list(named))));
            }
        };
        note.accept(
                Optional::isEmpty,
                series.get(seriesIndex).statistic().isStandardised()
                        ? "No estimate exists for %s: some level of the standard has no value there. Merge levels or domains."
                        : "No estimate exists for %s: the values are all missing, or the statistic divides by 0.");
        note.accept(
                having(each -> Arrays.stream(each.replicated).anyMatch(value -> !Double.isFinite(value))),
                "Some replicates leave no unit in %s. They were left out there, so those standard errors are too small.");
        note.accept(
                having(each -> each.estimate.standardError() == 0 && !each.fixed),
                "The standard error is 0 for %s. Unless every unit was observed, that is no precision: the sample there has one cluster, or no variation, and cannot show its error.");
        note.accept(
                having(each -> each.estimate.standardError() > 0
                        && each.estimate.reliability().clusters() == 1),
                "The sample has one cluster in %s, so the standard error there cannot show how clusters differ.");
        note.accept(
                having(Entry::cut),
                "The quantile's interval runs past the observed values for %s, so it and the standard error are too small.");
        note.accept(
                having(Entry::tied),
                "Many values tie at the quantile for %s. Its interval is centred on the level, unlike R's, and its standard error means little.");
        if (IntStream.range(0, domains.size())
                .mapToObj(d -> entry(seriesIndex, d))
                .anyMatch(having(Entry::fixed))) {
            found.add(
                    Notice.approximation(
                            "A figure that the weights were calibrated to is fixed by its known total, and has no sampling error."));
        }
        return found;
    }

    private static Predicate<Optional<Entry>> having(Predicate<Entry> test) {
        return entry -> entry.filter(test).isPresent();
    }
}
