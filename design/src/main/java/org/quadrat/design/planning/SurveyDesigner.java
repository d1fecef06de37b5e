package org.quadrat.design.planning;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Columns;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.SelectionMethod;

/** From a frame and earlier observations to a drawn sample: the map, the strata, the allocation and the selection. */
public final class SurveyDesigner extends CopyOnChange<SurveyDesigner> {
    public static final SelectionMethod DEFAULT_SELECTION = SelectionMethod.SRS;
    public static final ErrorCovariance.Kind DEFAULT_COVARIANCE = ErrorCovariance.Kind.KRIGING;

    /** The methods that can select within a design's strata. */
    public static final List<SelectionMethod> SELECTIONS = List.of(SelectionMethod.SRS, SelectionMethod.PIVOTAL);

    private final Planner planner;
    private Mapper mapper = Mapper.standard();
    private SelectionMethod selection = DEFAULT_SELECTION;
    private ErrorCovariance.Kind covariance = DEFAULT_COVARIANCE;
    private Execution execution = Execution.standard();

    private SurveyDesigner(Planner planner) {
        this.planner = planner;
    }

    /** With the defaults of {@code quadrat design}. */
    public static SurveyDesigner forGoal(Goal goal) {
        return using(Planner.forGoal(goal));
    }

    /** With a planner that holds the goal, and any domains, number of strata or allocation method. */
    public static SurveyDesigner using(Planner planner) {
        return new SurveyDesigner(planner);
    }

    public SurveyDesigner with(Mapper how) {
        return changed(copy -> copy.mapper = how);
    }

    /** The method must be one of {@link #SELECTIONS}. */
    public SurveyDesigner with(SelectionMethod how) {
        if (!SELECTIONS.contains(how)) {
            throw new InputException(
                    "A design cannot select by " + Text.label(how) + ". Choose from: "
                            + SELECTIONS.stream().map(Text::label).collect(Collectors.joining(", ")) + ".",
                    "selection");
        }
        return changed(copy -> copy.selection = how);
    }

    /** How prediction errors are taken to be correlated when strata are formed. */
    public SurveyDesigner with(ErrorCovariance.Kind form) {
        return changed(copy -> copy.covariance = form);
    }

    public SurveyDesigner with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /**
     * Designs and draws a sample for the mean of the formula's response, on its original scale.
     *
     * @param seed fixes every random choice, and is recorded in the design
     */
    public DesignedRound design(SamplingFrame frame, Observations prior, long seed) {
        // Faults in the frame or the goal should not have to wait for the fit.
        prior.formula().responseScale();
        prior.regression().predictorsFor(frame.table());
        planner.requireFeasible(frame.size());
        Locations locations = frame.requireLocations();

        SpatialModel model = (covariance.needsRange() ? mapper.needingSill() : mapper)
                .with(execution)
                .fit(prior);
        CorrectedMap map = CorrectedMap.of(prior, model.kriging(), frame.table(), locations);
        RandomStreams random = RandomStreams.of(seed);
        Plan plan = planner.with(execution)
                .with(ErrorCovariance.of(covariance, model.variogram()::practicalRange))
                .plan(map.predictions(), random);
        Sample sample = (selection == SelectionMethod.SRS ? plan.simpleRandom() : plan.pivotal()).draw(random);

        List<Notice> notices = new ArrayList<>(model.notices());
        notices.addAll(map.notices());
        notices.addAll(plan.notices());
        if (covariance.needsRange()) {
            notices.add(
                    Notice.warning(
                            "The " + Text.label(covariance)
                                    + " covariance takes prediction errors to be correlated as far as the variable itself is. Kriging errors are not, so the expected standard error may be much too small."));
        }
        if (selection == SelectionMethod.PIVOTAL) {
            notices.add(
                    Notice.approximation(
                            "The expected standard error is that of random selection within strata. Pivotal selection should do somewhat better."));
        }
        SamplingFrame mapped = frame.extended(
                Columns.forRowsOf(frame.table())
                        .with("pred", plan.map().means())
                        .with("var", plan.map().variances())
                        .with("stratum", plan.strata().rowLabels()),
                notices::add);
        DrawnSample drawn = DrawnSample.of(mapped, sample, Text.label(selection), seed)
                .described("expected_standard_error", plan.allocation().standardError());
        notices.addAll(drawn.notices());
        return new DesignedRound(model, map, plan, drawn, selection, covariance, planner.hasDomains(), notices);
    }
}
