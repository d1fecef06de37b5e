package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Refusals;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.preparation.Preparation;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.fieldwork.ReturnedSample;
import org.quadrat.sampling.fieldwork.SampleDescription;
import org.quadrat.sampling.internal.calibration.Margin;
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
    private SurveyFile file = SurveyFile.AS_IT_IS;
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
    private boolean independent;
    private boolean tests;
    private boolean covariances;
    private Optional<Table> standard = Optional.empty();
    private int leastRows;
    private Execution execution = Execution.standard();

    private SurveyEstimator(List<Measure> measures) {
        this.measures = List.copyOf(measures);
    }

    public static SurveyEstimator of(Measure measure) {
        return new SurveyEstimator(List.of(measure));
    }

    /** Estimates several measures in one run, which must all differ. */
    public static SurveyEstimator ofAll(List<Measure> measures) {
        return new SurveyEstimator(distinct(measures));
    }

    /** Measures that differ only in their poverty lines get those in their descriptions. */
    private static List<Measure> distinct(List<Measure> measures) {
        Require.atLeast(1, measures.size(), "The number of measures");
        List<String> descriptions = measures.stream().map(Measure::toString).toList();
        List<Measure> detailed = measures.stream()
                .map(each -> Collections.frequency(descriptions, each.toString()) > 1 ? each.inDetail() : each)
                .toList();
        Set<String> seen = new HashSet<>();
        for (Measure measure : detailed) {
            if (!seen.add(measure.toString())) {
                throw new InputException("The " + measure + " is asked for twice. Name it once.");
            }
        }
        return detailed;
    }

    /** Prepares the file first. The preparation's condition picks a subpopulation, as {@link #where} does. */
    public SurveyEstimator with(Preparation preparation) {
        return changed(copy -> copy.file = file.with(preparation));
    }

    /**
     * Estimates for the rows that meet a condition, such as {@code age >= 18}. The others stay in the design, so that standard
     * errors allow for the subpopulation's size being random.
     */
    public SurveyEstimator where(String condition) {
        return changed(copy -> copy.file = file.where(condition));
    }

    /**
     * Makes the table one of persons, under their households' design and weights. Persons can use their household's columns.
     *
     * @param members a row for each person, with the household's identifier under the same name as in the sample
     */
    public SurveyEstimator withPersons(Table members) {
        return changed(copy -> copy.file = file.withPersons(members));
    }

    /** Names the columns, with commas, that join persons to households. By default it is the design's identifier, or else {@code id}. */
    public SurveyEstimator withKey(String columns) {
        return changed(copy -> copy.file = file.withKey(columns));
    }

    /**
     * Declares a variable that has plausible values or multiple imputations. The whole table is made for each in turn, with its
     * derived columns, condition and domains, and the results are combined by Rubin's rules.
     *
     * @param columns names with commas, in which {@code *} stands for any text. Several variables' columns go together in the file's order
     */
    public SurveyEstimator withImputed(String name, String columns) {
        return changed(copy -> copy.file = file.withImputed(name, columns));
    }

    /**
     * Estimates means, shares and ratios as they would be if every domain had one composition, such as a standard population's ages.
     *
     * @param composition {@code variable, level, total} for one variable, or for several crossed as {@code age:sex}
     */
    public SurveyEstimator standardisedTo(Table composition) {
        return changed(copy -> copy.standard = Optional.of(composition));
    }

    /** Also tests whether each measure differs between the domains: by Rao and Scott's F for a category, and Wald's otherwise. */
    public SurveyEstimator withTests() {
        return changed(copy -> copy.tests = true);
    }

    /** Also estimates the covariance of each pair of figures. */
    public SurveyEstimator withCovariances() {
        return changed(copy -> copy.covariances = true);
    }

    /** Withholds, for confidentiality, each figure that rests on fewer rows than this, and others from which it could be worked out. */
    public SurveyEstimator suppressingBelow(int rows) {
        Require.atLeast(2, rows, "The least number of rows behind a figure");
        return changed(copy -> copy.leastRows = rows);
    }

    /** Says that the earlier round shares no unit with this one, whatever their labels. */
    public SurveyEstimator withIndependentRounds() {
        return changed(copy -> copy.independent = true);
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
        if (earlier.isPresent() && variances.ignoreClusters() && !independent) {
            throw new InputException(
                    "Change needs the rounds' strata and clusters, which this variance form ignores. Use linearisation.",
                    "variance");
        }
        if (file.hasPersons() && householdSize.isPresent()) {
            throw new InputException(
                    "A table of persons counts them already. Leave out the households' size.", "household-size");
        }
        List<Notice> notices = new ArrayList<>();
        Tabulated tabulated = tabulate(file, returns, design, notices);
        TabulatedRound round = tabulated.round;
        Table table = round.toTable(means, householdSize, notices, execution);
        var further = new SurveyEstimates.Further(
                earlier.map(before -> changes(before, round, design, notices)),
                differences
                        ? Optional.of(Comparisons.differences(round, reference, execution, notices))
                        : Optional.empty(),
                tests
                        ? Optional.of(
                                new DomainTests(round, householdSize, execution).toTable(standard.isPresent(), notices))
                        : Optional.empty(),
                covariances ? Optional.of(Comparisons.covariances(round, execution)) : Optional.empty());
        var basis = new SurveyEstimates.Basis(
                (int) Arrays.stream(round.scope())
                        .filter(answeredIn(round.sample().rows()))
                        .count(),
                tabulated.adjusted,
                variances.name(round.sample().design()),
                file.condition());
        return new SurveyEstimates(
                round, by, table, further, basis, notices.stream().distinct().toList());
    }

    private static boolean isWeighted(SampleDescription design) {
        return design instanceof DrawnDesign drawn && drawn.isWeighted();
    }

    /** A row has responded if it has a value for any of the measures. */
    private IntPredicate answeredIn(Table returns) {
        IntPredicate any = row -> false;
        List<IntPredicate> each =
                execution.silent().map("", measures.size(), k -> measures.get(k).answeredIn(returns));
        for (int k = 0; k < each.size(); k++) {
            Measure measure = measures.get(k);
            IntPredicate own = each.get(k);
            if (IntStream.range(0, returns.rowCount()).noneMatch(own)) {
                throw new InputException(returns.source() + ": every value of " + Text.quote(measure.column())
                        + " is missing, so there is nothing to estimate.");
            }
            any = any.or(own);
        }
        return any;
    }

    /** A round's figures, and whether nonresponse or calibration changed its weights. */
    private record Tabulated(TabulatedRound round, boolean adjusted) {}

    private Tabulated tabulate(SurveyFile source, Table returns, SampleDescription design, List<Notice> notices) {
        List<Tabulated> each = source.versions(returns, design, notices).stream()
                .map(version -> tabulate(version.get(), design, notices))
                .toList();
        TabulatedRound round = each.get(0)
                .round
                .combinedWith(each.stream().skip(1).map(Tabulated::round).toList());
        TabulatedRound shown =
                leastRows > 0 && !round.estimated().isEmpty() ? Suppression.apply(round, leastRows, notices) : round;
        notices.addAll(shown.notices());
        if (shown.places().isEmpty()) {
            throw new InputException(
                    "No domain has an estimate. Merge domains, or check that their rows have values.", "by");
        }
        return new Tabulated(shown, each.get(0).adjusted);
    }

    @SuppressWarnings("deprecation")
    private Tabulated tabulate(PreparedRound prepared, SampleDescription design, List<Notice> notices) {
        Table returns = prepared.returns();
        ReturnedSample matched =
                design.match(returns, prepared.responded(answeredIn(prepared.units())), classes, lonely);
        noteBlanks(prepared, design, matched, notices);
        ReturnedSample sample =
                prepared.ofUnits(calibration.map(step -> step.apply(matched)).orElse(matched), notices);
        int[] scope = prepared.scopeIn(sample, notices);
        if (Arrays.stream(scope).noneMatch(answeredIn(sample.rows()))) {
            throw new InputException("No row that meets the condition has a value to estimate from.", "where");
        }
        DomainColumns domains = new DomainColumns(prepared.subpopulation(by), sample.rows(), scope, by, margins);
        Optional<Margin> cells = standard.map(composition -> standardCells(composition, sample.rows(), scope));
        List<Item> items = measures.stream()
                .flatMap(measure -> Item.of(measure, sample, scope, householdSize, cells).stream())
                .toList();
        return new Tabulated(
                TabulatedRound.of(
                        sample, scope, domains, items, variances.of(returns, design, sample, execution), execution),
                calibration.isPresent()
                        || (!isWeighted(design) && matched.rows().rowCount() < matched.sampled()));
    }

    private static Margin standardCells(Table composition, Table rows, int[] scope) {
        Groups variables = composition.groups("variable");
        if (variables.count() > 1) {
            throw new InputException(
                    composition.source() + " has the variables " + Text.list(variables.labels())
                            + ". A standard is one joint composition, so cross them, as in the variable 'age:sex' with levels such as 'young:f'.",
                    "standardise");
        }
        return Margin.of(variables.label(0), composition, rows, row -> Arrays.binarySearch(scope, row) >= 0);
    }

    /** A design that has not been weighted cannot tell a refusal from a demolished dwelling or a question that did not apply. */
    private void noteBlanks(
            PreparedRound prepared, SampleDescription design, ReturnedSample matched, List<Notice> notices) {
        if (!isWeighted(design)
                && (design instanceof DrawnDesign || classes.isPresent())
                && matched.rows().rowCount() < prepared.returns().rowCount()) {
            notices.add(
                    Notice.warning(
                            (prepared.key().isPresent()
                                            ? "Households without persons"
                                            : "Rows without any of the study variables")
                                    + " were taken for refusals. If some are ineligible, or the question did not apply to them,"
                                    + " totals are too high: weight the round once, with each unit's status, and estimate from those results."));
        }
    }

    private Table changes(Earlier before, TabulatedRound later, SampleDescription design, List<Notice> notices) {
        SurveyFile source = file.forEarlierRound();
        TabulatedRound first;
        try {
            List<Notice> own = new ArrayList<>();
            first = tabulate(source, before.returns, before.design, own).round;
            own.removeAll(notices);
            own.forEach(notice -> notices.add(new Notice(notice.kind(), "In the earlier round: " + notice.text())));
        } catch (InputException refusal) {
            throw Refusals.within("The earlier round", refusal);
        }
        if (variances.areSupplied()
                && !independent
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
        boolean drawn = Stream.of(design, before.design)
                .allMatch(each -> each instanceof DrawnDesign stored && !stored.isWeighted());
        Overlap.Matching matching =
                independent ? Overlap.Matching.NONE : drawn ? Overlap.Matching.BY_DESIGN : Overlap.Matching.BY_LABEL;
        return Comparisons.changes(
                first,
                identifiers(first, before.design),
                later,
                identifiers(later, design),
                matching,
                execution,
                notices);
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
