package org.quadrat.design.round;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.ListingQuestions;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.planning.Plan;
import org.quadrat.design.planning.Planner;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.fieldwork.FieldSchedule;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.SelectionMethod;

/**
 * From a frame and earlier observations to a drawn sample.
 *
 * <p>There are two kinds of design. The plain one serves one variable in one stage: OSPATS strata, Neyman's allocation,
 * and equal probabilities within strata. The optimal one gives each unit its own probability, balances the sample on the
 * predictions, and calibrates its weights. It is used for balanced selection, and whenever a round has clusters, costs,
 * nonresponse, several variables or several sets of domains.
 */
public final class SurveyDesigner extends CopyOnChange<SurveyDesigner> {
    public static final ErrorCovariance.Kind DEFAULT_COVARIANCE = ErrorCovariance.Kind.KRIGING;

    /** The methods that can select within a design's strata. */
    public static final List<SelectionMethod> SELECTIONS =
            List.of(SelectionMethod.SRS, SelectionMethod.PIVOTAL, SelectionMethod.BALANCED);

    private final RoundGoal goal;
    private FieldConditions field = FieldConditions.oneStage();
    private FieldSchedule schedule = FieldSchedule.standard();
    private MapMaker mapMaker = MapMaker.standard();
    private Optional<SelectionMethod> selection = Optional.empty();
    private OptionalInt strata = OptionalInt.empty();
    private AllocationMethod allocationMethod = Allocator.DEFAULT_METHOD;
    private int minimum = Allocator.DEFAULT_MINIMUM;
    private ErrorCovariance.Kind covariance = DEFAULT_COVARIANCE;
    private boolean thorough;
    private Optional<Table> storedMaps = Optional.empty();
    private Execution execution = Execution.standard();

    private SurveyDesigner(RoundGoal goal) {
        goal.requireConsistent();
        this.goal = goal;
    }

    /** For the whole frame, with no domains. */
    public static SurveyDesigner forGoal(Goal goal) {
        return forGoal(RoundGoal.of(goal));
    }

    public static SurveyDesigner forGoal(RoundGoal goal) {
        return new SurveyDesigner(goal);
    }

    /** By default the round has one stage, equal costs and full response. */
    public SurveyDesigner with(FieldConditions conditions) {
        return changed(copy -> copy.field = conditions);
    }

    /** For two stages: panels, periods, segments and surveys to avoid. Panels need a frame of areas. */
    public SurveyDesigner with(FieldSchedule how) {
        return changed(copy -> copy.schedule = how);
    }

    public SurveyDesigner with(MapMaker how) {
        return changed(copy -> copy.mapMaker = how);
    }

    /** One of {@link #SELECTIONS}. By default it is random in a plain design, and balanced in an optimal one. */
    public SurveyDesigner with(SelectionMethod how) {
        if (!SELECTIONS.contains(how)) {
            throw new InputException(
                    "A design cannot select by " + Text.label(how) + ". Choose from: "
                            + SELECTIONS.stream().map(Text::label).collect(Collectors.joining(", ")) + ".",
                    "selection");
        }
        return changed(copy -> copy.selection = Optional.of(how));
    }

    /** The number of strata in each domain. By default it is chosen from the sample's size. */
    public SurveyDesigner withStrata(int count) {
        return changed(copy -> copy.strata = OptionalInt.of(Require.atLeast(1, count, "The number of strata")));
    }

    /** The least number of first-stage units from a stratum. */
    public SurveyDesigner withMinimum(int units) {
        return changed(copy -> copy.minimum = Require.atLeast(1, units, "The minimum a stratum"));
    }

    /** How a plain design shares its sample among strata. */
    public SurveyDesigner with(AllocationMethod method) {
        return changed(copy -> copy.allocationMethod = method);
    }

    /** How prediction errors are taken to be correlated when a plain design's strata are formed. */
    public SurveyDesigner with(ErrorCovariance.Kind form) {
        return changed(copy -> copy.covariance = form);
    }

    /** Takes none of the shortcuts that large work otherwise does, in the variogram, the kriging or a plain design's strata. */
    public SurveyDesigner thorough() {
        return changed(copy -> copy.thorough = true);
    }

    /** For a replay: draws from the maps in this {@code frame.csv}, if those that are made here agree with them to rounding. */
    @Internal
    public SurveyDesigner repeating(Table mappedFrame) {
        return changed(copy -> copy.storedMaps = Optional.of(mappedFrame));
    }

    public SurveyDesigner with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /**
     * Designs and draws a sample for the means of the formulas' responses, on their original scales. If last round has
     * the frame's column of clusters, it is taken to be clustered by it.
     *
     * @param seed fixes every random choice, and is recorded in the design
     */
    public DesignedRound design(SamplingFrame frame, PriorRound prior, List<Formula> formulas, long seed) {
        Optional<ListingQuestions> questions = questionsOf(formulas);
        field.questions.forEach(prior.table()::column);
        goal.protecting.ifPresent(columns -> columns.forEach(prior.table()::column));
        prior.listedColumn().ifPresent(prior.table()::column);
        if (prior.listedColumn().isPresent() && (field.size.isEmpty() || field.drift.isPresent())) {
            throw new InputException(
                    "Last round's listed counts show the drift of a frame of areas, with their counts of households. They take the place of a stated drift.",
                    "prior-listed");
        }
        return design(frame, prior, questions.map(ListingQuestions::ofAreas).orElse(formulas), questions, seed);
    }

    private Optional<ListingQuestions> questionsOf(List<Formula> formulas) {
        return field.questions.isEmpty()
                ? Optional.empty()
                : Optional.of(new ListingQuestions(field.questions, formulas));
    }

    private DesignedRound design(
            SamplingFrame frame,
            PriorRound prior,
            List<Formula> formulas,
            Optional<ListingQuestions> questions,
            long seed) {
        // Faults in the frame or the goal should not have to wait for a fit.
        FrameStructure structure = checked(
                frame,
                formulas.stream()
                        .map(formula -> formula.responseScale().quantity())
                        .toList());
        formulas.forEach(formula -> formula.predictorColumns().forEach(frame.table()::column));
        PriorRound last = prior.clusterColumn().isEmpty()
                        && field.cluster.filter(prior.table()::has).isPresent()
                ? prior.clusteredBy(field.cluster.orElseThrow())
                : prior;
        if (field.size.isPresent()) {
            last = last.completedFrom(
                    structure.frame,
                    field.cluster.orElseThrow(),
                    Stream.concat(
                                    formulas.stream().flatMap(formula -> formula.predictorColumns().stream()),
                                    goal.smallAreas.stream().map(RoundGoal.Domains::column))
                            .toList(),
                    structure.notices::add);
        }
        MapMaker maker = (covariance.needsRange() ? mapMaker.needingSill() : mapMaker)
                .forUnits(structure.clusters, structure.households)
                .with(execution);
        List<CheckedMap> maps = new ArrayList<>();
        for (Formula formula : formulas) {
            CheckedMap map =
                    (thorough ? maker.thorough() : maker).map(structure.frame, last, formula, RandomStreams.of(seed));
            String suffix = RoundPlan.suffix(maps.size());
            maps.add(storedMaps
                    .filter(stored -> stored.has("pred" + suffix) && stored.has("var" + suffix))
                    .map(stored -> map.asStored(stored.numbers("pred" + suffix), stored.numbers("var" + suffix)))
                    .orElse(map));
        }
        return design(structure, maps, questions, seed);
    }

    /** The same from maps that are already made: by a {@link MapMaker}, to try several designs, or by a method of your own. */
    public DesignedRound design(SamplingFrame frame, List<CheckedMap> maps, long seed) {
        maps.forEach(map -> Require.sameSize(frame.size(), map.predictions().size(), "predictions"));
        return design(
                checked(frame, maps.stream().map(CheckedMap::quantity).toList()), maps, questionsOf(List.of()), seed);
    }

    private boolean isOptimal(int variables) {
        return selection.equals(Optional.of(SelectionMethod.BALANCED))
                || variables > 1
                || goal.domains.size() > 1
                || goal.hasOwnTargets()
                || goal.goal.filter(Goal.Budget.class::isInstance).isPresent()
                || field.needsOptimalDesign();
    }

    private FrameStructure checked(SamplingFrame frame, List<String> quantities) {
        Require.atLeast(1, quantities.size(), "The number of variables");
        if (quantities.stream()
                        .map(name -> name.toLowerCase(Locale.ROOT))
                        .distinct()
                        .count()
                < quantities.size()) {
            throw new InputException(
                    "Two formulas are for the same variable. Keep one for each of " + Text.list(quantities) + ".",
                    "formula");
        }
        if (goal.protecting.isPresent() && (field.cluster.isEmpty() || goal.asksForPrecision())) {
            throw new InputException(
                    "Protection belongs to a size or a budget in two stages. To hold a variable to a CV, name it in a formula.",
                    "protect");
        }
        if ((!schedule.isStandard() && field.cluster.isEmpty()) || (schedule.panels() > 0 && field.size.isEmpty())) {
            throw new InputException(
                    "Periods, segments and avoiding a survey belong to a design with clusters. Panels also need a frame with one row an area, and its count of households.",
                    field.cluster.isEmpty() ? "cluster" : "size");
        }
        field.officeStrata.forEach(frame.table()::column);
        FrameStructure structure = new FrameStructure(frame, goal, field);
        if (!isOptimal(quantities.size())) {
            planner(structure, goal.goal.orElseThrow()).requireFeasible(frame.size());
        } else if (allocationMethod != Allocator.DEFAULT_METHOD || covariance != DEFAULT_COVARIANCE) {
            throw new InputException(
                    "This design gives each unit its own optimal probability, so it has no choice of allocation method or error covariance. Leave those out.");
        } else if (goal.goal.orElse(null) instanceof Goal.SampleSize size
                && !goal.sizeInEachDomain
                && size.n() > Vectors.sum(structure.households)) {
            throw new InputException(
                    "A sample of " + size.n() + " is more than the " + Text.rounded(Vectors.sum(structure.households))
                            + " households of the frame. Ask for fewer.",
                    "n");
        }
        return structure;
    }

    private DesignedRound design(
            FrameStructure structure, List<CheckedMap> maps, Optional<ListingQuestions> questions, long seed) {
        if (isOptimal(maps.size())) {
            return new OptimalRound(
                            goal,
                            new MappedRound(goal, field, structure, maps, questions, RandomStreams.of(seed)),
                            schedule,
                            RandomStreams.of(seed))
                    .design(selection.orElse(SelectionMethod.BALANCED), strata, minimum, seed, execution);
        }
        return plain(structure, maps.get(0), selection.orElse(SelectionMethod.SRS), seed);
    }

    private Planner planner(FrameStructure structure, Goal aim) {
        Planner planner = Planner.forGoal(aim)
                .with(Allocator.by(allocationMethod).withMinimum(minimum))
                .with(execution);
        planner = thorough ? planner.thorough() : planner;
        planner = goal.sizeInEachDomain ? planner.withGoalInEachDomain() : planner;
        planner = strata.isPresent() ? planner.withStrata(strata.getAsInt()) : planner;
        return goal.domains.isEmpty() ? planner : planner.withDomains(structure.cells);
    }

    private DesignedRound plain(FrameStructure structure, CheckedMap map, SelectionMethod method, long seed) {
        double uncertainty = map.release().settled(map.corrected().correction().uncertainty());
        double allowance = RoundTargets.allowance(goal, uncertainty);
        Goal given = goal.goal.orElseThrow();
        Goal aim = given instanceof Goal.Cv cv
                ? Goal.cv(cv.cv() / (1 + allowance))
                : given instanceof Goal.Margin margin ? Goal.margin(margin.margin() / (1 + allowance)) : given;
        ErrorCovariance errors = map.errorCovariance(covariance);
        RandomStreams random = RandomStreams.of(seed);
        Plan plan = planner(structure, aim).with(errors).plan(map.predictions(), random);
        if (method == SelectionMethod.PIVOTAL && structure.frame.places().isEmpty()) {
            throw new InputException("Pivotal selection needs coordinates.", "selection");
        }
        Scheme scheme = method == SelectionMethod.SRS ? plan.simpleRandom() : plan.pivotal();

        List<Notice> notices = new ArrayList<>(structure.notices);
        notices.addAll(plan.notices());
        if (errors.kind().needsRange()) {
            notices.add(
                    Notice.warning(
                            "The " + Text.label(covariance)
                                    + " covariance takes prediction errors to be correlated as far as the variable itself is. Kriging errors are not, so the expected standard error may be much too small."));
        }
        if (method == SelectionMethod.PIVOTAL) {
            notices.add(
                    Notice.approximation(
                            "The expected standard error is that of random selection within strata. Pivotal selection should do somewhat better."));
        }
        Allocation allocation = plan.allocation();

        Promise promise = new Promise(
                allocation.strata().mean().orElseThrow(),
                allocation.n(),
                allocation.standardError(),
                uncertainty,
                allocation.simpleRandomStandardError().orElseThrow());
        RoundPlan ready = new RoundPlan(
                Groups.of(plan.strata().rowLabels()), allocation, scheme, method, promise, allowance, notices);
        return new DesignedRound(List.of(map), ready.draw(scheme, structure.frame, List.of(map), seed), ready, seed)
                .stratified(plan, errors.kind(), !goal.domains.isEmpty());
    }
}
