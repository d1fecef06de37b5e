package org.quadrat.sampling.selection;

import java.util.List;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.ObservedSample;
import org.quadrat.sampling.estimation.SurveyDesign;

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
