package org.quadrat.sampling.fieldwork;

import java.util.List;
import java.util.OptionalInt;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Benchmarks;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.SurveyDesign;

/** The rows that estimates use, with a design whose weights follow them row by row. */
public final class ReturnedSample {
    private final Table rows;
    private final SurveyDesign design;
    private final int sampled;
    private final OptionalInt substitutes;
    private final List<Notice> notices;

    ReturnedSample(Table rows, SurveyDesign design, OptionalInt substitutes, List<Notice> notices) {
        this(rows, design, design.designWeights().length, substitutes, notices);
    }

    /** {@code sampled} leaves out the selections that met no household, which the design holds as zeros. */
    ReturnedSample(Table rows, SurveyDesign design, int sampled, OptionalInt substitutes, List<Notice> notices) {
        this.sampled = sampled;
        this.rows = rows;
        this.design = design;
        this.substitutes = substitutes;
        this.notices = List.copyOf(notices);
    }

    public Table rows() {
        return rows;
    }

    public SurveyDesign design() {
        return design;
    }

    /** The number of units that were sampled, including those that did not respond. */
    public int sampled() {
        return sampled;
    }

    /** How many of the rows are substitutes. Only a stored design can tell. */
    public OptionalInt substitutes() {
        return substitutes;
    }

    /** The same rows, with weights that reproduce a table of {@code variable, level, total}. */
    public ReturnedSample calibrated(Table totals, Calibration method) {
        return new ReturnedSample(
                rows, design.calibrated(Benchmarks.of(totals, rows), method), sampled, substitutes, notices);
    }

    /** What matching the rows came across. Those on the weights and variances are the design's. */
    public List<Notice> notices() {
        return notices;
    }
}
