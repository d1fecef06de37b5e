package org.quadrat.sampling.analysis;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Refusals;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Inference;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.estimation.Tabulation;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.fieldwork.ReturnedSample;
import org.quadrat.sampling.fieldwork.SampleDescription;
import org.quadrat.sampling.internal.statistics.Intervals;

/** Estimates a table from a returned sample, with the standard errors that its design implies. All measures share one set of weights. */
public final class SurveyEstimator extends CopyOnChange<SurveyEstimator> {
    public static final int DEFAULT_REPLICATES = 500;
    public static final VarianceMethod DEFAULT_VARIANCE = VarianceMethod.LINEARISATION;
    public static final LonelyPolicy DEFAULT_LONELY = LonelyPolicy.REFUSE;

    /** The level of intervals unless another is asked for. */
    public static final double DEFAULT_CONFIDENCE = Intervals.USUAL_CONFIDENCE;

    private record Earlier(Table returns, SampleDescription design) {}

    private final List<Measure> measures;
    private List<String> by = List.of();
    private boolean margins;
    private List<String> means = List.of();
    private Optional<String> householdSize = Optional.empty();
    private LonelyPolicy lonely = DEFAULT_LONELY;
    private Optional<ResponseClasses> classes = Optional.empty();
    private Optional<UnaryOperator<ReturnedSample>> calibration = Optional.empty();
    private Variances variances = Variances.STANDARD;
    private Optional<Earlier> earlier = Optional.empty();
    private boolean differences;
    private Optional<String> reference = Optional.empty();
    private Execution execution = Execution.standard();

    private SurveyEstimator(List<Measure> measures) {
        this.measures = List.copyOf(measures);
    }

    public static SurveyEstimator of(Measure measure) {
        return new SurveyEstimator(List.of(measure));
    }

    /** Estimates several measures in one run, which must all differ. */
    public static SurveyEstimator ofAll(List<Measure> measures) {
        Require.atLeast(1, measures.size(), "The number of measures");
        Set<String> seen = new HashSet<>();
        for (Measure measure : measures) {
            if (!seen.add(measure.toString())) {
                throw new InputException("The " + measure + " is asked for twice. Name it once.");
            }
        }
        return new SurveyEstimator(measures);
    }

    /** Adds the margins of the domains: every way of summing over some of their columns, which then read {@code all}. */
    public SurveyEstimator withMargins() {
        return changed(copy -> copy.margins = true);
    }

    /** Counts persons instead of households. Each value must then be one that every member has, such as income per head. */
    public SurveyEstimator withHouseholdSize(String column) {
        return changed(copy -> copy.householdSize = Optional.of(column));
    }

    /** Gives every interval this level, such as 0.9. */
    public SurveyEstimator withConfidence(double level) {
        return changed(copy -> copy.variances = variances.withConfidence(level));
    }

    /** Takes variances from the replicate weights that came with the file. */
    public SurveyEstimator with(ReplicateColumns columns) {
        return changed(copy -> copy.variances = variances.with(columns));
    }

    /**
     * Also estimates the change since an earlier round, with the covariance that comes from the units which both have.
     * Clusters are matched by their stratum and label, and other units by their identifier or their column {@code id}.
     */
    public SurveyEstimator since(Table earlierReturns, SampleDescription earlierDesign) {
        return changed(copy -> copy.earlier = Optional.of(new Earlier(earlierReturns, earlierDesign)));
    }

    /** Also estimates the difference between each pair of domains. */
    public SurveyEstimator withDifferences() {
        return changed(copy -> copy.differences = true);
    }

    /** Also estimates each domain less the one with this label, which may be a margin. */
    public SurveyEstimator withDifferencesFrom(String domain) {
        return withDifferences().changed(copy -> copy.reference = Optional.of(domain));
    }

    /** Estimates for each domain: each value of a column, or each combination of several columns' values. A row with a blank there is in no domain. */
    public SurveyEstimator by(List<String> columns) {
        return changed(copy -> copy.by = List.copyOf(columns));
    }

    /** Adds each domain's weighted mean of these columns, as covariates for a small-area model, with their sampling covariances. */
    public SurveyEstimator withMeans(List<String> columns) {
        return changed(copy -> copy.means = List.copyOf(columns));
    }

    /** By default a stratum with one cluster is refused. */
    public SurveyEstimator with(LonelyPolicy policy) {
        return changed(copy -> copy.lonely = policy);
    }

    /** Raises the respondents' weights within these classes. A stored design does so within its strata by default. */
    public SurveyEstimator with(ResponseClasses nonresponse) {
        return changed(copy -> copy.classes = Optional.of(nonresponse));
    }

    /** Makes the weights reproduce a table of {@code variable, level, total}, after any adjustment for nonresponse. */
    @SuppressWarnings("deprecation")
    public SurveyEstimator calibratedTo(Table totals, Calibration method) {
        return changed(copy -> copy.calibration = Optional.of(sample -> sample.calibrated(totals, method)));
    }

    /** For the bootstrap, which is random, use {@link #withBootstrap}. */
    public SurveyEstimator with(VarianceMethod method) {
        return changed(copy -> copy.variances = variances.with(method));
    }

    /** Takes variances from this many of Rao and Wu's bootstrap replicates. */
    public SurveyEstimator withBootstrap(int replicates, RandomStreams streams) {
        return changed(copy -> copy.variances = variances.withBootstrap(replicates, streams));
    }

    /**
     * Uses the Sen–Yates–Grundy variance.
     *
     * @param pairs columns {@code from, to, probability} for every pair of sampled units, by their {@code id} or else
     *     their row number
     */
    public SurveyEstimator withJointProbabilities(Table pairs) {
        return changed(copy -> copy.variances = variances.withJointProbabilities(pairs));
    }

    /** How the local variance finds the places of the returned rows, if the design does not hold them. */
    public SurveyEstimator withLocations(Function<Table, Locations> reader) {
        return changed(copy -> copy.variances = variances.withLocations(reader));
    }

    public SurveyEstimator with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /**
     * Estimates from the rows that came back.
     *
     * @throws InputException if no row has a value, or the rows do not fit the design
     */
    public SurveyEstimates estimate(Table returns, SampleDescription design) {
        if (earlier.isPresent() && calibration.isPresent()) {
            throw new InputException(
                    "Two rounds cannot be calibrated to the same totals, since that would hide the population's change."
                            + " Weight each round to its own totals first, and compare the results.",
                    "calibrate");
        }
        if (earlier.isPresent() && variances.ignoreClusters()) {
            throw new InputException(
                    "Change needs the rounds' strata and clusters, which this variance form ignores. Use linearisation.",
                    "variance");
        }
        TabulatedRound round = tabulate(returns, design);
        List<Notice> notices = round.notices();
        noteBlanks(returns, design, round, notices);
        Table table = round.toTable(means, notices, execution);
        Optional<Table> changes = earlier.map(before -> changes(before, round, design, notices));
        Optional<Table> between = differences
                ? Optional.of(Comparisons.differences(round, reference, execution, notices))
                : Optional.empty();
        ReturnedSample sample = round.sample();
        return new SurveyEstimates(
                round,
                by,
                table,
                changes,
                between,
                calibration.isPresent() || (!isWeighted(design) && sample.rows().rowCount() < sample.sampled()),
                variances.name(sample.design()),
                notices);
    }

    private static boolean isWeighted(SampleDescription design) {
        return design instanceof DrawnDesign drawn && drawn.isWeighted();
    }

    /** A row has responded if it has a value for any of the measures. */
    private IntPredicate responded(Table returns) {
        IntPredicate any = row -> false;
        for (Measure measure : measures) {
            IntPredicate own = measure.answeredIn(returns);
            if (IntStream.range(0, returns.rowCount()).noneMatch(own)) {
                throw new InputException(returns.source() + ": every value of " + Text.quote(measure.column())
                        + " is missing, so there is nothing to estimate.");
            }
            any = any.or(own);
        }
        return any;
    }

    @SuppressWarnings("deprecation")
    private TabulatedRound tabulate(Table returns, SampleDescription design) {
        ReturnedSample matched = design.match(returns, responded(returns), classes, lonely);
        ReturnedSample sample = calibration.map(step -> step.apply(matched)).orElse(matched);
        DomainColumns domains = new DomainColumns(returns, sample.rows(), by, margins);
        Inference inference = variances.of(returns, design, sample, execution);
        List<Item> items = measures.stream()
                .flatMap(measure -> Item.of(measure, sample, householdSize).stream())
                .toList();
        return new TabulatedRound(
                sample,
                (int) IntStream.range(0, sample.rows().rowCount())
                        .filter(responded(sample.rows()))
                        .count(),
                domains,
                items,
                inference,
                new Tabulation(
                        inference,
                        items.stream().map(Item::series).toList(),
                        domains.labels(),
                        domains.domains().stream()
                                .map(DomainColumns.Domain::rows)
                                .toList(),
                        execution));
    }

    /** A design that has not been weighted cannot tell a refusal from a demolished dwelling or a question that did not apply. */
    private void noteBlanks(Table returns, SampleDescription design, TabulatedRound round, List<Notice> notices) {
        if (!isWeighted(design)
                && (design instanceof DrawnDesign || classes.isPresent())
                && round.sample().rows().rowCount() < returns.rowCount()) {
            notices.add(
                    Notice.warning(
                            "Rows without any of the study variables were taken for refusals. If some are ineligible, or the question did not apply to them,"
                                    + " totals are too high: weight the round once, with each unit's status, and estimate from those results."));
        }
    }

    private Table changes(Earlier before, TabulatedRound later, SampleDescription design, List<Notice> notices) {
        TabulatedRound first;
        try {
            first = tabulate(before.returns, before.design);
            List<Notice> own = first.notices();
            noteBlanks(before.returns, before.design, first, own);
            own.removeAll(notices);
            own.forEach(notice -> notices.add(new Notice(notice.kind(), "In the earlier round: " + notice.text())));
        } catch (InputException refusal) {
            throw Refusals.within("The earlier round", refusal);
        }
        if (variances.areSupplied()
                && !first.inference()
                        .replicates()
                        .map(Replicates::count)
                        .equals(later.inference().replicates().map(Replicates::count))) {
            throw new InputException(
                    "The rounds have different numbers of replicate weights, so their covariance cannot be found. Describe both by their strata and clusters.",
                    "replicate-weights");
        }
        if (isWeighted(design) != isWeighted(before.design)) {
            notices.add(Notice.warning(
                    "Only one of the rounds has been weighted, so part of the change may come from the weighting."));
        }
        return Comparisons.changes(
                first, identifiers(first, before.design), later, identifiers(later, design), execution, notices);
    }

    /**
     * An identifier for each sampled unit, since one that was vacant or refused is in the panel too. Numbers that weighting
     * gave to the rows say nothing about which units two rounds share.
     */
    private static List<String> identifiers(TabulatedRound round, SampleDescription design) {
        Table rows = round.sample().rows();
        String key = design instanceof DrawnDesign drawn ? drawn.key() : "id";
        List<String> sampled = design instanceof DrawnDesign drawn ? drawn.sampledIds() : List.of();
        int[] current = round.sample().design().rowOfEachSampledUnit();
        if (!Columns.hasKey(rows, key) || key.startsWith(DrawnDesign.ROW_NUMBER)) {
            return List.of();
        }
        Column ids = Columns.key(rows, key);
        return IntStream.range(0, current.length)
                .mapToObj(unit ->
                        current[unit] >= 0 ? ids.label(current[unit]) : unit < sampled.size() ? sampled.get(unit) : "")
                .toList();
    }
}
