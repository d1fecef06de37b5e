package org.quadrat.sampling.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;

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

    /** From a positive weight a row, and the stages of selection from the first to the last. */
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

    public SurveyDesign with(VarianceForm varianceForm) {
        return new SurveyDesign(designWeights, stages, varianceForm, lonely, adjustments);
    }

    public SurveyDesign with(LonelyPolicy policy) {
        return new SurveyDesign(designWeights, stages, form, policy, adjustments);
    }

    /**
     * The design of the respondents alone, in the order given, with their weights raised within classes.
     *
     * @param classes a label for every sampled row, responding or not
     */
    public SurveyDesign withRespondents(int[] respondents, Groups classes) {
        if (!adjustments.isEmpty()) {
            throw new InputException("Adjust for nonresponse once, and before calibrating.");
        }
        return adjusted(new Nonresponse(weights, respondents, classes));
    }

    /** The design with weights that reproduce the benchmarks, which describe the current rows. */
    public SurveyDesign calibrated(Benchmarks benchmarks, Calibration method) {
        return adjusted(new Calibrated(weights, benchmarks, method));
    }

    private SurveyDesign adjusted(Adjustment step) {
        return new SurveyDesign(
                designWeights,
                stages,
                form,
                lonely,
                Stream.concat(adjustments.stream(), Stream.of(step)).toList());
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
        int[] kept = !adjustments.isEmpty() && adjustments.get(0) instanceof Nonresponse step
                ? step.respondents()
                : Vectors.indices(rows.length);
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
        return new ObservedSample(this, values, null);
    }

    /** Randomly drawn first-stage units, less their strata. Intervals use Student's t on this many. */
    public int degreesOfFreedom() {
        return bound().degreesOfFreedom();
    }

    /** The adjustments made, and the approximations in the variance. */
    public List<Notice> notices() {
        return Stream.concat(adjustmentNotices().stream(), bound().notices().stream())
                .toList();
    }

    List<Notice> adjustmentNotices() {
        return adjustments.stream().flatMap(step -> step.notices().stream()).toList();
    }

    /** Takes other design weights, such as a replicate's, through all the adjustments. */
    double[] adjust(double[] otherWeights) {
        double[] carried = otherWeights;
        for (Adjustment step : adjustments) {
            carried = step.reapply(carried);
        }
        return carried;
    }

    private synchronized VarianceForm.Bound bound() {
        if (bound == null) {
            bound = form.bind(designWeights, this::pools);
        }
        return bound;
    }

    Pools pools() {
        return new Pools(stages, lonely);
    }

    /** The variance of Σ scores, where each score is a row's weight times its value. */
    double varianceOfTotal(double[] scores) {
        double[] carried = scores;
        double[] unseen = new double[designWeights.length];
        for (int k = adjustments.size() - 1; k >= 0; k--) {
            carried = adjustments.get(k).linearise(carried, unseen);
        }
        VarianceForm.Bound formula = bound();
        return formula.variance().applyAsDouble(carried)
                + Vectors.sum(
                        unseen.length,
                        row -> unseen[row] * formula.knownChance().applyAsDouble(row));
    }
}
