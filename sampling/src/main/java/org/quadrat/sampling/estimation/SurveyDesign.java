package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.internal.adjustment.Adjustment;
import org.quadrat.sampling.internal.adjustment.Ineligible;
import org.quadrat.sampling.internal.adjustment.WeightingStep;
import org.quadrat.sampling.internal.calibration.Calibrator;
import org.quadrat.sampling.internal.calibration.KnownTotals;
import org.quadrat.sampling.internal.statistics.Intervals;
import org.quadrat.sampling.internal.variance.BalancedVariance;
import org.quadrat.sampling.internal.variance.PooledVariance;
import org.quadrat.sampling.internal.variance.Pools;
import org.quadrat.sampling.internal.variance.PrimaryUnits;

/**
 * The weights of a sample's rows, and all that is needed for a variance. Describe the selection first; then adjust for
 * nonresponse, and calibrate last.
 */
public final class SurveyDesign {
    private final double[] designWeights;
    private final List<Stage> stages;
    private final VarianceForm form;
    private final LonelyPolicy lonely;
    private final List<Adjustment> adjustments;
    private final double[] weights;
    private VarianceForm.@Nullable Bound bound;
    private @Nullable PrimaryUnits primaryUnits;

    private SurveyDesign(
            double[] designWeights,
            List<Stage> stages,
            VarianceForm form,
            LonelyPolicy lonely,
            List<Adjustment> adjustments) {
        this.designWeights = designWeights;
        this.stages = List.copyOf(stages);
        this.form = form;
        this.lonely = lonely;
        this.adjustments = List.copyOf(adjustments);
        this.weights = adjustments.isEmpty()
                ? designWeights
                : adjustments.get(adjustments.size() - 1).weights();
    }

    /**
     * Describes a sample. Its variances follow {@link VarianceForm#stages}, and a stratum with a single randomly drawn
     * unit is refused, until other choices are made.
     *
     * @param weights each row's design weight, above 0: usually one over its inclusion probability
     * @param stages the stages of selection from the first to the last, each describing all rows
     */
    public static SurveyDesign of(double[] weights, List<Stage> stages) {
        Require.atLeast(1, weights.length, "The number of sampled units");
        Require.atLeast(1, stages.size(), "The number of stages");
        stages.forEach(stage -> Require.sameSize(weights.length, stage.rowCount(), "rows in a stage"));
        return new SurveyDesign(
                Require.all(weights, w -> w > 0, "The weight", "above 0"),
                stages,
                VarianceForm.stages(),
                LonelyPolicy.REFUSE,
                List.of());
    }

    /** The same design with the final weights of a file, which a linear calibration may have made negative. */
    @Internal
    public SurveyDesign withSignedWeights(double[] signed) {
        return new SurveyDesign(signed.clone(), stages, form, lonely, List.of());
    }

    /** Refuses to adjust weights of which some are negative, since those are final. */
    @Internal
    public void requireAdjustable() {
        if (Vectors.min(designWeights) < 0) {
            throw new InputException(
                    "Some weights are negative, so they are final and cannot be adjusted again. Start from the weights before calibration.",
                    "weight");
        }
    }

    /** Chooses the formula for variances. It does not change the estimates themselves. */
    public SurveyDesign with(VarianceForm varianceForm) {
        return new SurveyDesign(designWeights, stages, varianceForm, lonely, adjustments);
    }

    /** Chooses what happens in strata from which only one unit was drawn at random. */
    public SurveyDesign with(LonelyPolicy policy) {
        return new SurveyDesign(designWeights, stages, form, policy, adjustments);
    }

    /**
     * Returns the design of the respondents alone. Each weight is divided by the weighted response rate of its class,
     * which is right if response is unrelated to the study variable within a class.
     *
     * @param respondents the sampled rows that responded, from 0. The new design has these rows, in this order
     * @param classes a label for every sampled row, responding or not
     * @throws InputException if the weights have been adjusted already, or a class with nonresponse has fewer than two
     *     respondents
     */
    public SurveyDesign withRespondents(int[] respondents, Groups classes) {
        if (!steps().stream().allMatch(WeightingStep.Eligible.class::isInstance)) {
            throw new InputException("Adjust for nonresponse once, and before calibrating.");
        }
        return after(new WeightingStep.InClasses(respondents, classes, false));
    }

    /**
     * Returns the design with weights that reproduce known totals. Its variances allow for the calibration.
     *
     * @param benchmarks the totals, matched to the current rows: after a nonresponse adjustment, the respondents
     * @throws InputException if the method can find no weights that meet all the totals
     */
    public SurveyDesign calibrated(Benchmarks benchmarks, Calibration method) {
        return after(new WeightingStep.ToTotals(benchmarks.known(), method.calibrator()));
    }

    /**
     * The design without the sampled units that turned out to lie outside the population, such as demolished dwellings.
     * They are not nonrespondents, so no weight is raised. This step comes before any other.
     *
     * @param eligible the rows that stay, in the order that they will have
     */
    public SurveyDesign withEligible(int[] eligible) {
        if (!adjustments.isEmpty()) {
            throw new InputException("Name the eligible rows of the sample before any other adjustment.");
        }
        return after(new WeightingStep.Eligible(eligible));
    }

    /**
     * The design of a sample whose weights are made to reproduce a frame's totals as part of its selection. Variables whose
     * totals no moderate change of the weights can meet are given up, from the last.
     *
     * @param sampled the auxiliaries of the sampled rows, with the frame's totals
     */
    @Internal
    public SurveyDesign balancedOn(Auxiliaries sampled) {
        Auxiliaries met = sampled;
        Optional<double[]> raked = met.rake(designWeights);
        while (raked.isEmpty()) {
            met = Auxiliaries.of(met.known().withoutLast());
            raked = met.rake(designWeights);
        }
        return of(raked.get(), stages).with(lonely).with(VarianceForm.balanced(met, form.spread()));
    }

    /**
     * Restores the balance of a balanced sample after nonresponse, by raking the respondents to the totals that the whole
     * sample gave, less what its ineligible units count towards them. Replicates then repeat that step, and so show the gain
     * from balance. Any other design is returned as it is.
     *
     * @throws InputException if the respondents cannot reproduce those totals
     */
    public SurveyDesign rebalanced() {
        return balance().map(this::after).orElse(this);
    }

    /** The step that gives the current rows the balance of the whole sample, if that had any. */
    @Internal
    public Optional<WeightingStep.ToTotals> balance() {
        return form.auxiliaries().filter(each -> !each.names().isEmpty()).map(auxiliaries -> {
            KnownTotals all = auxiliaries.known().totalledBy(designWeights);
            double[] ineligible = ineligibleWeights();
            int[] rows = Vectors.where(ineligible.length, row -> ineligible[row] > 0);
            Ineligible part = new Ineligible(rows, all.select(rows).scaledBy(Vectors.select(ineligible, rows)));
            return new WeightingStep.ToTotals(
                    all.select(sampledRows()).withTotals(Vectors.difference(all.totals(), part.estimates())),
                    Calibrator.RAKING,
                    Optional.of(part).filter(any -> rows.length > 0),
                    0);
        });
    }

    /** For each sampled row, the weight with which it was found ineligible, or else 0. */
    private double[] ineligibleWeights() {
        double[] found = new double[designWeights.length];
        int[] rows = Vectors.indices(found.length);
        double[] before = designWeights;
        for (Adjustment step : adjustments) {
            int[] kept =
                    step.kept().isPresent() ? Vectors.select(rows, step.kept().orElseThrow()) : rows;
            if (step.step() instanceof WeightingStep.Eligible) {
                for (int k = 0; k < rows.length; k++) {
                    found[rows[k]] = before[k];
                }
                Arrays.stream(kept).forEach(row -> found[row] = 0);
            }
            rows = kept;
            before = step.weights();
        }
        return found;
    }

    /**
     * The design of units that were drawn within this design's rows, which are then its clusters. The earlier stages keep
     * their weights, strata and form of variance.
     *
     * @param clusterOfRow for each new row, its cluster's row in this design. Every cluster needs at least one
     * @param clusterLabels for each new row, its cluster's label
     * @param second how the new rows were drawn within their clusters, with their probabilities
     */
    public SurveyDesign subsampled(int[] clusterOfRow, Groups clusterLabels, Stage second) {
        Stage last = stages.get(stages.size() - 1);
        if (last.clusters().isPresent()
                || !adjustments.isEmpty()
                || second.probabilities().isEmpty()
                || Arrays.stream(clusterOfRow)
                                .filter(row -> row >= 0 && row < size())
                                .distinct()
                                .count()
                        < size()) {
            throw new InputException(
                    "A further stage needs its probabilities, an unadjusted design that ends in single rows, and a unit in each of those rows.");
        }
        double[] within = second.probabilities().orElseThrow();
        Require.sameSize(clusterOfRow.length, within.length, "probabilities");
        double[] represented = new double[size()];
        IntStream.range(0, within.length).forEach(row -> represented[clusterOfRow[row]] += 1 / within[row]);
        return of(
                        Vectors.of(within.length, row -> weights[clusterOfRow[row]] / within[row]),
                        Stream.concat(
                                        stages.stream()
                                                .limit(stages.size() - 1L)
                                                .map(stage -> stage.select(clusterOfRow)),
                                        Stream.of(last.select(clusterOfRow, clusterLabels), second))
                                .toList())
                .with(lonely)
                .with(form.expanded(
                        clusterOfRow, Vectors.of(within.length, row -> 1 / represented[clusterOfRow[row]])));
    }

    /** Each sampled row's probability over all the stages, which must have theirs. */
    @Internal
    public double[] inclusionProbabilities() {
        return stages.stream()
                .map(stage -> stage.probabilities().orElseThrow())
                .reduce((outer, inner) -> Vectors.of(outer.length, row -> outer[row] * inner[row]))
                .orElseThrow();
    }

    /**
     * The design of some units as drawn, which count as a random part of those of one stage. Their probabilities there are divided by a factor, and their
     * weights multiplied. A balanced sample is calibrated again, since its variance formula relies on that.
     *
     * @param rows the sampled rows that stay, in their order; vacancies too
     * @param mostTotals of the totals that the sample was balanced on, the last are given up until no more than these are left
     */
    @Internal
    public SurveyDesign thinned(int[] rows, double[] factors, int level, int mostTotals) {
        List<Stage> kept =
                new ArrayList<>(stages.stream().map(stage -> stage.select(rows)).toList());
        double[] probabilities = kept.get(level).probabilities().orElseThrow();
        kept.set(level, kept.get(level).withProbabilities(Vectors.of(rows.length, k -> probabilities[k] / factors[k])));
        SurveyDesign rest = of(Vectors.of(rows.length, k -> designWeights[rows[k]] * factors[k]), kept)
                .with(form.spread()
                        .map(spread -> VarianceForm.local(spread.select(rows)))
                        .orElse(form));
        if (form.auxiliaries().isPresent()) {
            KnownTotals known = form.auxiliaries().orElseThrow().known().select(rows);
            while (known.names().size() > mostTotals) {
                known = known.withoutLast();
            }
            rest = rest.balancedOn(Auxiliaries.of(known));
        }
        int[] eligible = Vectors.where(rows.length, k -> rows[k] < size());
        return eligible.length < rows.length ? rest.withEligible(eligible) : rest;
    }

    /** The sampled rows' scores, less what the variables of a balanced sample explain of them. */
    @Internal
    public double[] unexplained(double[] scores) {
        return bound().variance() instanceof BalancedVariance balanced ? balanced.unexplained(scores) : scores;
    }

    /** For each current row, its row among all that were sampled. */
    @Internal
    public int[] sampledRows() {
        int[] rows = Vectors.indices(designWeights.length);
        for (Adjustment step : adjustments) {
            rows = step.kept().isPresent() ? Vectors.select(rows, step.kept().orElseThrow()) : rows;
        }
        return rows;
    }

    /** The design after one more step, which may follow any other. */
    @Internal
    public SurveyDesign after(WeightingStep step) {
        if (!(step instanceof WeightingStep.Eligible || step instanceof WeightingStep.ToMembers)) {
            requireAdjustable();
        }
        return new SurveyDesign(
                designWeights,
                stages,
                form,
                lonely,
                Stream.concat(adjustments.stream(), Stream.of(step.from(weights)))
                        .toList());
    }

    /** The steps that led from the design weights to the current ones. */
    @Internal
    public List<WeightingStep> steps() {
        return adjustments.stream().map(Adjustment::step).toList();
    }

    /** The design of all sampled rows, before any step. */
    @Internal
    public SurveyDesign unadjusted() {
        return new SurveyDesign(designWeights, stages, form, lonely, List.of());
    }

    /** The weights themselves, which must not be changed. */
    double[] sharedWeights() {
        return weights;
    }

    synchronized PrimaryUnits primaryUnits() {
        if (primaryUnits == null) {
            boolean staged =
                    form.kind() != VarianceForm.Kind.POISSON && form.kind() != VarianceForm.Kind.SEN_YATES_GRUNDY;
            primaryUnits = staged
                    ? PrimaryUnits.of(pools(), sampledRows(), weights, degreesOfFreedom())
                    : PrimaryUnits.ofSingleRows(size());
        }
        return primaryUnits;
    }

    /** The number of rows; after a nonresponse adjustment, of respondents. */
    public int size() {
        return weights.length;
    }

    /** The weights, after all adjustments. */
    public double[] weights() {
        return weights.clone();
    }

    /** The weights of all sampled rows, before any adjustment. */
    public double[] designWeights() {
        return designWeights.clone();
    }

    /** For each sampled row, its place among the current rows; -1 if it did not respond. */
    public int[] rowOfEachSampledUnit() {
        int[] rows = new int[designWeights.length];
        Arrays.fill(rows, -1);
        int[] kept = sampledRows();
        IntStream.range(0, kept.length).forEach(row -> rows[kept[row]] = row);
        return rows;
    }

    /** The stages, which describe all sampled rows. */
    public List<Stage> stages() {
        return stages;
    }

    /** The first stage's strata, over all sampled rows. */
    public Groups strata() {
        return stages.get(0).strata().orElseGet(() -> Groups.single(designWeights.length));
    }

    public VarianceForm varianceForm() {
        return form;
    }

    /** Joins the design to a value for each row. NaN marks a missing value, whose row is left out of estimates. */
    public ObservedSample observe(double[] values) {
        return new ObservedSample(this, values, null, Intervals.USUAL_CONFIDENCE);
    }

    /**
     * Returns the degrees of freedom of the Student's t that intervals use. They are the number of randomly drawn
     * primary sampling units less the number of their strata, or n − 1 under the Poisson and Sen–Yates–Grundy forms.
     */
    public int degreesOfFreedom() {
        return bound().degreesOfFreedom();
    }

    /** The adjustments made, and the approximations in the variance. */
    public List<Notice> notices() {
        return Stream.concat(adjustmentNotices().stream(), bound().notices().stream())
                .toList();
    }

    /** The notices on the adjustments alone, which need no variance. */
    @Internal
    public List<Notice> adjustmentNotices() {
        return adjustments.stream().flatMap(step -> step.notices().stream()).toList();
    }

    /**
     * Takes other design weights, such as a replicate's, through all the adjustments.
     *
     * @param approximated is told of each step that has no solution under these weights, and is only approximated
     */
    double[] adjust(double[] otherWeights, Runnable approximated) {
        double[] factors = Vectors.of(otherWeights.length, row -> otherWeights[row] / designWeights[row]);
        double[] carried = otherWeights;
        for (Adjustment step : adjustments) {
            try {
                carried = step.reapply(carried, factors);
            } catch (InputException noSolution) {
                approximated.run();
                carried = step.approximate(carried);
            }
        }
        return carried;
    }

    /** Carries scores back through all the adjustments, as {@link Adjustment#linearise} does through one. */
    @Internal
    public double[] carriedBack(double[] scores, double[] responseVariance) {
        if (adjustments.isEmpty()) {
            return scores;
        }
        double[] ofSampled = new double[designWeights.length];
        double[] carried = scores;
        for (int k = adjustments.size() - 1; k >= 0; k--) {
            adjustments.get(k).scoreLeftOut(carried, ofSampled);
            carried = adjustments.get(k).linearise(carried, responseVariance);
        }
        Vectors.addScaled(ofSampled, 1, carried);
        return ofSampled;
    }

    /** Whether calibration leaves nothing of these scores, as it does of a variable whose total it meets. */
    boolean fixes(double[] scores) {
        if (steps().stream().noneMatch(WeightingStep.ToTotals.class::isInstance)) {
            return false;
        }
        double[] left = carriedBack(scores, new double[designWeights.length]);
        return Vectors.dot(left, left) < 1e-14 * Vectors.dot(scores, scores);
    }

    private synchronized VarianceForm.Bound bound() {
        if (bound == null) {
            bound = form.bind(designWeights, this::pools);
        }
        return bound;
    }

    @Internal
    public Pools pools() {
        return Unfolding.of(stages, lonely);
    }

    /** The variance of Σ scores, when only the given rows have any. */
    @Internal
    public double varianceOfTotal(int[] rows, double[] scores) {
        return adjustments.isEmpty() && bound().variance() instanceof PooledVariance pooled
                ? pooled.of(rows, scores)
                : varianceOfTotal(Vectors.scattered(scores, rows, size()));
    }

    /** The variance of Σ scores, where each score is a row's weight times its value. */
    @Internal
    public double varianceOfTotal(double[] scores) {
        double[] responseVariance = new double[designWeights.length];
        double[] carried = carriedBack(scores, responseVariance);
        // The formula's finite-population correction 1 − π removed the share π of the variance due to response, which
        // does not shrink with the sampling fraction. That share is added back.
        VarianceForm.Bound formula = bound();
        return formula.variance().applyAsDouble(carried)
                + Vectors.sum(
                        responseVariance.length,
                        row -> responseVariance[row]
                                * formula.inclusionProbability().applyAsDouble(row));
    }
}
