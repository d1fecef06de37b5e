package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.adjustment.WeightingStep;
import org.quadrat.sampling.internal.calibration.TotalsTable;
import org.quadrat.sampling.internal.returns.SampledUnits;
import org.quadrat.sampling.internal.returns.Weighting;

/** The rows that estimates use, with a design whose weights follow them row by row. */
public final class ReturnedSample extends CopyOnChange<ReturnedSample> {
    private final Table rows;
    private SurveyDesign design;
    private final int sampled;
    private final OptionalInt substitutes;
    private List<Notice> notices;
    private Release release = Release.CURRENT;

    /** {@code sampled} leaves out the selections that met no household, which the design holds as zeros. */
    ReturnedSample(Table rows, SurveyDesign design, int sampled, OptionalInt substitutes, List<Notice> notices) {
        this.sampled = sampled;
        this.rows = rows;
        this.design = design;
        this.substitutes = substitutes;
        this.notices = List.copyOf(notices);
    }

    /** Weights the units as a round is weighted, but for nonresponse alone. Without classes every row is kept, and no weight changes. */
    static ReturnedSample of(
            SampledUnits units,
            IntPredicate responded,
            Optional<ResponseClasses> classes,
            LonelyPolicy lonely,
            Release release) {
        List<Notice> notices = new ArrayList<>(units.notices());
        Weighting weighting = new Weighting(units.design().with(lonely), release);
        if (classes.isPresent()) {
            int[] respondents = weighting.rowsWhere(unit -> units.has(unit, responded));
            int[] asReturned = Vectors.order(Vectors.of(respondents.length, k -> units.rows()[respondents[k]]));
            weighting.raiseInClasses(
                    Vectors.select(respondents, asReturned), classes.get().of(units, weighting.units()));
            weighting.rebalance(notices);
        }
        return new ReturnedSample(
                        units.rowsOf(weighting.units()),
                        weighting.design(),
                        units.size(),
                        units.drawnIds().isEmpty() ? OptionalInt.empty() : OptionalInt.of(units.standIns()),
                        notices)
                .asIn(release);
    }

    ReturnedSample asIn(Release rules) {
        return changed(copy -> copy.release = rules);
    }

    ReturnedSample told(List<Notice> more) {
        return changed(copy ->
                copy.notices = Stream.concat(notices.stream(), more.stream()).toList());
    }

    /** The sample of these rows' members, each of whom has its household's weight. */
    @Internal
    public ReturnedSample ofMembers(Table members, int[] householdOfMember) {
        return new ReturnedSample(
                members,
                design.after(new WeightingStep.ToMembers(householdOfMember)),
                members.rowCount(),
                substitutes,
                notices);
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

    /**
     * The same rows, with weights that reproduce a table of {@code variable, level, total}.
     *
     * @deprecated use {@code Weighter}, or {@code calibratedTo} on the estimator
     */
    @Deprecated(since = "0.3.0")
    public ReturnedSample calibrated(Table totals, Calibration method) {
        List<Notice> found = new ArrayList<>();
        Weighting weighting = new Weighting(design, release);
        weighting.calibrate(
                new TotalsTable(totals, method.leastInCell(), found).match(rows, design.weights()), method, found);
        return changed(copy -> copy.design = weighting.design()).told(found);
    }

    /** What matching the rows came across. Those on the weights and variances are the design's. */
    public List<Notice> notices() {
        return notices;
    }
}
