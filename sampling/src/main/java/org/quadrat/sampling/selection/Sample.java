package org.quadrat.sampling.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Auxiliaries;
import org.quadrat.sampling.estimation.ObservedSample;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.calibration.KnownTotals;

/** The chosen units of a frame, with the design that chose them. Both are in the frame's order. */
public final class Sample {
    private final int[] units;
    private final double[] probabilities;
    private final SurveyDesign design;
    private final List<Notice> notices;

    Sample(int[] units, double[] probabilities, SurveyDesign design, List<Notice> notices) {
        this.units = units;
        this.probabilities = probabilities;
        this.design = design;
        this.notices = List.copyOf(notices);
    }

    /**
     * Returns a sample of single units that was drawn without replacement, with a fixed size and without strata. Each
     * unit has the weight 1/π. The variance is Brewer's approximation, which is exact for a simple random sample. For
     * any other design, use {@link #of(int[], SurveyDesign)}.
     *
     * @param units the chosen rows of the frame, counted from 0, in increasing order
     * @param inclusionProbabilities the probability π with which each of those units enters a sample
     * @throws InputException if there are no units, if they are negative, repeated or out of order, or if a probability is not above 0 and at most 1
     */
    public static Sample of(int[] units, double[] inclusionProbabilities) {
        requireFrameOrder(units);
        Require.sameSize(units.length, inclusionProbabilities.length, "inclusion probabilities");
        double[] probabilities = Require.all(
                inclusionProbabilities, p -> p > 0 && p <= 1, "The inclusion probability", "above 0 and at most 1");
        SurveyDesign design = SurveyDesign.of(
                Vectors.of(units.length, i -> 1 / probabilities[i]),
                List.of(Stage.ofUnits(units.length).withProbabilities(probabilities)));
        return new Sample(units.clone(), probabilities, design, List.of());
    }

    /**
     * Returns a sample whose strata, clusters and form of variance are described by a design.
     *
     * @param units the chosen rows of the frame, counted from 0, in increasing order
     * @param design a row for each of those units, whose design weight is the inverse of its inclusion probability
     * @throws InputException if there are no units, if they are negative, repeated or out of order, if the design has other rows, or if a design weight is below 1
     */
    public static Sample of(int[] units, SurveyDesign design) {
        requireFrameOrder(units);
        double[] weights = design.designWeights();
        Require.sameSize(units.length, weights.length, "design weights");
        if (!Arrays.equals(design.rowOfEachSampledUnit(), Vectors.indices(units.length))) {
            throw new InputException(
                    "A sample's design must describe every chosen unit, in their order. Adjust for nonresponse afterwards.");
        }
        Require.all(
                weights, w -> w >= 1, "The design weight", "at least 1, as the inverse of an inclusion probability");
        return new Sample(units.clone(), Vectors.of(units.length, i -> 1 / weights[i]), design, List.of());
    }

    private static void requireFrameOrder(int[] units) {
        Require.atLeast(1, units.length, "The number of sampled units");
        Require.atLeast(0, units[0], "The frame row of a sampled unit");
        for (int i = 1; i < units.length; i++) {
            if (units[i] == units[i - 1]) {
                throw new InputException("Unit " + units[i] + " is in the sample twice. List each chosen unit once.");
            }
            if (units[i] < units[i - 1]) {
                throw new InputException("Unit " + units[i] + " is listed after unit " + units[i - 1]
                        + ". Sort the chosen units into the frame's order.");
            }
        }
    }

    /**
     * The same units, with weights that reproduce the frame's totals of some variables, and a variance that counts only
     * what those leave unexplained. After balanced selection this changes the weights little: it removes the imbalance
     * that whole units must leave. The inclusion probabilities stay as they were.
     *
     * @param frame the variables, for every unit of the frame
     */
    public Sample calibrated(Auxiliaries frame) {
        List<Notice> all = new ArrayList<>(notices);
        SurveyDesign balanced = calibrated(design, frame.known(units), all);
        return new Sample(units, probabilities, balanced, all);
    }

    static SurveyDesign calibrated(SurveyDesign design, KnownTotals known, List<Notice> notices) {
        SurveyDesign balanced = design.balancedOn(Auxiliaries.of(known));
        int met = balanced.varianceForm().auxiliaries().orElseThrow().names().size();
        if (met < known.names().size()) {
            notices.add(Notice.warning("This sample's weights could not be made to reproduce the frame's "
                    + Text.list(known.names().subList(met, known.names().size()))
                    + ". Estimates remain valid, but may be less precise than planned."));
        }
        return balanced;
    }

    public int size() {
        return units.length;
    }

    /** The chosen rows of the frame. */
    public int[] units() {
        return units.clone();
    }

    public double[] inclusionProbabilities() {
        return probabilities.clone();
    }

    public SurveyDesign design() {
        return design;
    }

    /** The chosen rows of the frame, plus {@code inclusion_probability} and {@code weight}. */
    public Table rowsOf(Table frame) {
        return frame.select(units).with("inclusion_probability", probabilities).with("weight", design.weights());
    }

    /** Joins the design to a value for each chosen unit. */
    public ObservedSample observe(double[] values) {
        return design.observe(values);
    }

    /** Observes the chosen units in a variable that is known for the whole frame, as in a simulation. */
    public ObservedSample observeFrame(double[] frameValues) {
        return observe(Vectors.select(frameValues, units));
    }

    public List<Notice> notices() {
        return notices;
    }
}
