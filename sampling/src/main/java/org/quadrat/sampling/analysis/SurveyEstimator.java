package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Estimates;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.VarianceForm;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.fieldwork.ReturnedSample;
import org.quadrat.sampling.fieldwork.SampleDescription;

/** Estimates one measure from a returned sample, with the standard error that its design implies. */
public final class SurveyEstimator extends CopyOnChange<SurveyEstimator> {
    public static final int DEFAULT_REPLICATES = 500;
    public static final VarianceMethod DEFAULT_VARIANCE = VarianceMethod.LINEARISATION;
    public static final LonelyPolicy DEFAULT_LONELY = LonelyPolicy.REFUSE;

    private final Measure measure;
    private List<String> by = List.of();
    private List<String> means = List.of();
    private LonelyPolicy lonely = DEFAULT_LONELY;
    private Optional<ResponseClasses> classes = Optional.empty();
    private Optional<UnaryOperator<ReturnedSample>> calibration = Optional.empty();
    private VarianceMethod variance = DEFAULT_VARIANCE;
    private int replicateCount = DEFAULT_REPLICATES;
    private @Nullable RandomStreams random;
    private @Nullable Table jointProbabilities;
    private Function<Table, Locations> locations = Locations::from;
    private Execution execution = Execution.standard();

    private SurveyEstimator(Measure measure) {
        this.measure = measure;
    }

    public static SurveyEstimator of(Measure measure) {
        return new SurveyEstimator(measure);
    }

    /** Estimates for each domain: each value of a column, or each combination of several columns' values. */
    public SurveyEstimator by(List<String> columns) {
        return changed(copy -> copy.by = List.copyOf(columns));
    }

    /** Adds each domain's weighted mean of these columns, as covariates for a small-area model. */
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
    public SurveyEstimator calibratedTo(Table totals, Calibration method) {
        return changed(copy -> copy.calibration = Optional.of(sample -> sample.calibrated(totals, method)));
    }

    /** For the bootstrap, which is random, use {@link #withBootstrap}. */
    public SurveyEstimator with(VarianceMethod method) {
        return changed(copy -> copy.variance = method);
    }

    /** Takes variances from this many of Rao and Wu's bootstrap replicates. */
    public SurveyEstimator withBootstrap(int replicates, RandomStreams streams) {
        return changed(copy -> {
            copy.variance = VarianceMethod.BOOTSTRAP;
            copy.replicateCount = replicates;
            copy.random = streams;
        });
    }

    /**
     * Uses the Sen–Yates–Grundy variance.
     *
     * @param pairs columns {@code from, to, probability} for every pair of sampled units, by their {@code id} or else
     *     their row number
     */
    public SurveyEstimator withJointProbabilities(Table pairs) {
        return changed(copy -> copy.jointProbabilities = pairs);
    }

    /** How the local variance finds the places of the returned rows, if the design does not hold them. */
    public SurveyEstimator withLocations(Function<Table, Locations> reader) {
        return changed(copy -> copy.locations = reader);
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
        IntPredicate responded = measure.answeredIn(returns);
        int respondents =
                (int) IntStream.range(0, returns.rowCount()).filter(responded).count();
        if (respondents == 0) {
            throw new InputException(returns.source() + ": every value of " + Text.quote(measure.column())
                    + " is missing, so there is nothing to estimate.");
        }
        ReturnedSample matched = design.match(returns, responded, classes, lonely);
        ReturnedSample sample = calibration.map(step -> step.apply(matched)).orElse(matched);
        DomainColumns domains = new DomainColumns(returns, sample.rows(), by);
        Optional<Replicates> replicates = replicates(sample.design());
        double[] values = sample.rows().column(measure.column()).numbersOrNaN();
        Estimates estimates = replicates
                .map(each -> each.observe(values))
                .orElseGet(() -> withVarianceForm(sample).observe(values))
                .estimate(measure.statisticOn(sample.rows()), domains.groups());

        List<Notice> notices = new ArrayList<>(sample.notices());
        notices.addAll(domains.notices());
        notices.addAll(estimates.notices());
        Table table = domains.tableOf(estimates, means, sample.design().weights(), notices);
        return new SurveyEstimates(
                measure,
                by,
                estimates,
                table,
                sample,
                respondents,
                calibration.isPresent() || sample.rows().rowCount() < sample.sampled(),
                varianceName(sample.design()),
                replicates,
                notices);
    }

    private Optional<Replicates> replicates(SurveyDesign design) {
        if (jointProbabilities != null && variance != DEFAULT_VARIANCE) {
            throw new InputException(
                    "Joint probabilities fix the variance formula, so no other method can be chosen.", "variance");
        }
        if (variance == VarianceMethod.BOOTSTRAP) {
            if (random == null) {
                throw new InputException("The bootstrap needs random streams. Ask for it with withBootstrap.");
            }
            return Optional.of(Replicates.raoWu(design, replicateCount, random).with(execution));
        }
        return variance == VarianceMethod.JACKKNIFE
                ? Optional.of(Replicates.jackknife(design).with(execution))
                : Optional.empty();
    }

    private SurveyDesign withVarianceForm(ReturnedSample sample) {
        SurveyDesign design = sample.design();
        if (jointProbabilities == null
                && (variance != VarianceMethod.LOCAL
                        || design.varianceForm().spread().isPresent())) {
            return variance == VarianceMethod.POISSON ? design.with(VarianceForm.poisson()) : design;
        }
        if (design.size() < design.designWeights().length) {
            throw new InputException(
                    "This variance form needs every sampled unit to have responded. Use linearisation, or replicates.",
                    "variance");
        }
        int[] rowOfUnit = design.rowOfEachSampledUnit();
        return design.with(
                jointProbabilities != null
                        ? JointProbabilities.form(jointProbabilities, sample, rowOfUnit)
                        : VarianceForm.local(
                                Spread.over(locations.apply(sample.rows()).select(rowOfUnit))));
    }

    private String varianceName(SurveyDesign design) {
        if (jointProbabilities != null) {
            return "sen-yates-grundy";
        }
        VarianceForm form = design.varianceForm();
        boolean ownForm = form.spread().isPresent() || form.auxiliaries().isPresent();
        return variance == VarianceMethod.LINEARISATION && ownForm ? Text.label(form.kind()) : Text.label(variance);
    }
}
