package org.quadrat.sampling.analysis;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Inference;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.VarianceForm;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.ReturnedSample;
import org.quadrat.sampling.fieldwork.SampleDescription;
import org.quadrat.sampling.internal.statistics.Intervals;

/** The choices that decide how errors are measured, which tables and regressions share. */
final class Variances extends CopyOnChange<Variances> {
    static final Variances STANDARD = new Variances();

    private VarianceMethod method = SurveyEstimator.DEFAULT_VARIANCE;
    private int replicateCount = SurveyEstimator.DEFAULT_REPLICATES;
    private @Nullable RandomStreams random;
    private @Nullable Table jointProbabilities;
    private @Nullable ReplicateColumns supplied;
    private Function<Table, Locations> locations = Locations::from;
    private double confidence = SurveyEstimator.DEFAULT_CONFIDENCE;

    private Variances() {}

    Variances with(VarianceMethod chosen) {
        return changed(copy -> copy.method = chosen);
    }

    Variances withBootstrap(int replicates, RandomStreams streams) {
        return changed(copy -> {
            copy.method = VarianceMethod.BOOTSTRAP;
            copy.replicateCount = replicates;
            copy.random = streams;
        });
    }

    Variances withJointProbabilities(Table pairs) {
        return changed(copy -> copy.jointProbabilities = pairs);
    }

    Variances with(ReplicateColumns columns) {
        return changed(copy -> copy.supplied = columns);
    }

    Variances withLocations(Function<Table, Locations> reader) {
        return changed(copy -> copy.locations = reader);
    }

    Variances withConfidence(double level) {
        return changed(copy -> copy.confidence = Intervals.requireLevel(level));
    }

    boolean areSupplied() {
        return supplied != null;
    }

    /** Whether the formula ignores the strata and clusters by which two rounds are matched. */
    boolean ignoreClusters() {
        return jointProbabilities != null || method == VarianceMethod.POISSON;
    }

    Inference of(Table returns, SampleDescription description, ReturnedSample sample, Execution execution) {
        SurveyDesign design = sample.design();
        if (jointProbabilities != null && method != SurveyEstimator.DEFAULT_VARIANCE) {
            throw new InputException(
                    "Joint probabilities fix the variance formula, so no other method can be chosen.", "variance");
        }
        Replicates replicates;
        if (supplied != null) {
            if (!(description instanceof DesignColumns columns)
                    || jointProbabilities != null
                    || method != SurveyEstimator.DEFAULT_VARIANCE) {
                throw new InputException(
                        "Replicate weights from a file go with a column of weights, and with no stored design or other variance method.",
                        "replicate-weights");
            }
            // Strata and clusters then only count degrees of freedom, so a lonely cluster is no obstacle.
            design = design.with(LonelyPolicy.CENTRE);
            replicates = supplied.in(returns, columns, design);
        } else if (method == VarianceMethod.BOOTSTRAP) {
            if (random == null) {
                throw new InputException("The bootstrap needs random streams. Ask for it with withBootstrap.");
            }
            replicates = Replicates.raoWu(design, replicateCount, random);
        } else if (method == VarianceMethod.JACKKNIFE) {
            replicates = Replicates.jackknife(design);
        } else {
            return new Inference(withVarianceForm(sample), Optional.empty(), confidence);
        }
        return new Inference(design, Optional.of(replicates.with(execution)), confidence);
    }

    private SurveyDesign withVarianceForm(ReturnedSample sample) {
        SurveyDesign design = sample.design();
        if (jointProbabilities == null
                && (method != VarianceMethod.LOCAL
                        || design.varianceForm().spread().isPresent())) {
            return method == VarianceMethod.POISSON ? design.with(VarianceForm.poisson()) : design;
        }
        int[] rowOfUnit = design.rowOfEachSampledUnit();
        if (Arrays.stream(rowOfUnit).anyMatch(row -> row < 0)) {
            throw new InputException(
                    "This variance form needs every sampled unit to have responded. Use linearisation, or replicates.",
                    "variance");
        }
        return design.with(
                jointProbabilities != null
                        ? JointProbabilities.form(jointProbabilities, sample, rowOfUnit)
                        : VarianceForm.local(
                                Spread.over(locations.apply(sample.rows()).select(rowOfUnit))));
    }

    /** The name of the formula that the design gets. */
    String name(SurveyDesign design) {
        if (supplied != null) {
            return "supplied-" + Text.label(supplied.type());
        }
        if (jointProbabilities != null) {
            return "sen-yates-grundy";
        }
        VarianceForm form = design.varianceForm();
        boolean ownForm = form.spread().isPresent() || form.auxiliaries().isPresent();
        return method == VarianceMethod.LINEARISATION && ownForm ? Text.label(form.kind()) : Text.label(method);
    }
}
