package org.quadrat.design.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.estimation.Auxiliaries;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.selection.Selection;
import org.quadrat.sampling.selection.SelectionMethod;
import org.quadrat.sampling.selection.StagedScheme;

/** Whole samples for strata, with each unit's probability: a design that is ready to be drawn, and its variances. */
public final class OptimalPlan {
    /** A domain is calibrated on its own totals if it has this many randomly drawn units for each of them. */
    private static final int UNITS_A_TOTAL = 4;

    private final VarianceTerms stage;
    private final SelectionMethod method;
    private final Allocation allocation;
    private final Groups strata;
    private final double[] probabilities;
    private final int[] takes;
    /** Found again when first needed. Most plans are only compared, and it takes memory for every row. */
    private volatile double @Nullable [] withinProbabilities;

    private final double[][] secondStage;

    /** The covariates whose overall totals the sample reproduces too, with a value a household in each row. */
    private final Map<String, double[]> further;

    /** How many of those the selection is balanced on too. The others cost what calibration does. */
    private final int balancedCount;

    OptimalPlan(
            VarianceTerms stage, SelectionMethod method, Allocation allocation, double[] probabilities, int[] takes) {
        this.stage = stage;
        this.method = method;
        this.allocation = allocation;
        this.strata = allocation.strata().membership().orElseThrow();
        this.probabilities = probabilities;
        this.takes = takes;
        secondStage = stage.hasUsual(takes) ? stage.within : stage.secondStage(stage.withinProbabilities(takes));
        double drawn = Vectors.sum(probabilities.length, unit -> probabilities[unit] < 1 ? probabilities[unit] : 0);
        further = FurtherTotals.of(stage, drawn);
        balancedCount = method == SelectionMethod.BALANCED
                ? Math.min(further.size(), FurtherTotals.mostBalanced(drawn / stage.cells.count()))
                : 0;
    }

    /** A plan without strata or rounding, whose variances can be worked out but which is not for drawing. */
    static OptimalPlan unrounded(VarianceTerms stage, SelectionMethod method, double[] probabilities, int[] takes) {
        return new OptimalPlan(
                stage,
                method,
                Allocation.of(Strata.of(Groups.single(stage.size()), stage.households), new int[] {stage.size()}),
                probabilities,
                takes);
    }

    /** The expected number of visits in each cell. */
    public double[] visitsByCell() {
        return Vectors.of(
                stage.cells.count(),
                cell -> Arrays.stream(stage.cells.members(cell))
                        .mapToDouble(this::visits)
                        .sum());
    }

    /** The same probabilities and takes, if the listing were used otherwise. */
    public OptimalPlan under(MappedFrame.Listing other) {
        MappedFrame frame = stage.frame;
        return unrounded(
                new VarianceTerms(
                        new MappedFrame(
                                frame.maps(),
                                frame.correlations(),
                                frame.households(),
                                frame.clusters(),
                                frame.cells(),
                                frame.places(),
                                frame.named(),
                                frame.office(),
                                Optional.of(other)),
                        stage.take,
                        stage.responseRate,
                        stage.weightLimit),
                method,
                probabilities,
                takes);
    }

    SelectionMethod method() {
        return method;
    }

    public VarianceTerms stage() {
        return stage;
    }

    /** The strata and their samples, both counted in first-stage units. */
    public Allocation allocation() {
        return allocation;
    }

    /** Each first-stage unit's stratum. */
    public Groups strata() {
        return strata;
    }

    public double probability(int unit) {
        return probabilities[unit];
    }

    /** The number of households to select if the unit is chosen and holds as many. */
    public int take(int unit) {
        return takes[unit];
    }

    /** The probability of one household in a row of the frame, over both stages. */
    public double householdProbability(int row) {
        return probabilities[stage.frame.unitOf(row)] * withinProbabilities()[row];
    }

    private double[] withinProbabilities() {
        double[] known = withinProbabilities;
        if (known == null) {
            known = stage.withinProbabilities(takes);
            withinProbabilities = known;
        }
        return known;
    }

    /** The expected number of visits to a unit. */
    public double visits(int unit) {
        return probabilities[unit] * takes[unit] / stage.take;
    }

    /** The expected number of households selected in some units. */
    public double selectedIn(int[] units) {
        return Arrays.stream(units)
                .mapToDouble(unit -> probabilities[unit] * Math.min(takes[unit], stage.households[unit]))
                .sum();
    }

    private double drawnAtRandomIn(int[] units) {
        return Arrays.stream(units)
                .mapToDouble(unit -> probabilities[unit] < 1 ? probabilities[unit] : 0)
                .sum();
    }

    private boolean calibrates(int[] units) {
        return drawnAtRandomIn(units) >= UNITS_A_TOTAL * (stage.frame.named() + 1) - 1e-6;
    }

    /**
     * The variance of a domain's estimated mean, before any gain from spreading.
     *
     * <p>Whole units cannot balance a sample exactly: of n random units, about p are left to chance, for p totals. Where
     * the domain is calibrated that costs a factor of 1 + p/n. Where it is too small to be, the share p/n of the
     * predictions' own variance stays, or all of it if the selection is not by the cube method.
     */
    public double variance(int variable, int[] units, boolean balanced) {
        double drawn = drawnAtRandomIn(units);
        double leftToChance = drawn > 0 ? Math.min(1, (stage.frame.named() + 1) / drawn) : 0;
        boolean calibrated = balanced && calibrates(units);
        double imbalance = calibrated ? 0 : balanced && method == SelectionMethod.BALANCED ? leftToChance : 1;
        double mean = stage.meanIn(variable, units);
        double sum = 0;
        for (int unit : units) {
            double first = stage.between[variable][unit]
                    + (calibrated ? 0 : imbalance * stage.imbalance(variable, unit, mean));
            sum += (1 / probabilities[unit] - 1) * first + secondStage[variable][unit] / probabilities[unit];
        }
        if (variable >= stage.frame.named()) {
            Residuals left = stage.residualsAfter(further).get(variable);
            sum += Arrays.stream(units)
                    .mapToDouble(unit -> (1 / probabilities[unit] - 1) * Vectors.square(left.totals()[unit]))
                    .sum();
        }
        double furtherCost = units.length == stage.size() && drawn > 0 ? (further.size() - balancedCount) / drawn : 0;
        return (calibrated ? 1 + leftToChance + furtherCost : 1)
                * Math.max(0, sum)
                / Vectors.square(stage.householdsIn(units));
    }

    private double[] unitTotals(double[] values) {
        return stage.frame.unitSums(row -> stage.frame.households()[row] * values[row]);
    }

    /** What the overall mean's variance gains if households are drawn from a listing, at random and with no predictions. */
    public double addedByListing(int variable) {
        return Vectors.sum(
                        stage.size(),
                        unit -> (stage.randomSecondStage(
                                                variable, unit, takes[unit], stage.predictedSpread[variable][unit])
                                        - secondStage[variable][unit])
                                / probabilities[unit])
                / Vectors.square(Vectors.sum(stage.households));
    }

    /**
     * The variance of the first variable's change between two rounds, over that of its level, if one of so many panels is replaced. An area's own error lasts, and so
     * counts only where the area comes or goes, which has the probability min(π/panels, 1 − π) each way.
     *
     * @param lasting the correlation between two rounds' errors within an area that stays
     */
    public double changeOverLevel(int panels, double lasting) {
        double level = 0;
        double change = 0;
        for (int unit = 0; unit < probabilities.length; unit++) {
            double p = probabilities[unit];
            double leaving = Math.min(1.0 / panels, 1 / p - 1);
            level += ((1 - p) * stage.between[0][unit] + secondStage[0][unit]) / p;
            change += 2 * (leaving * stage.between[0][unit] + (1 - (1 - leaving) * lasting) * secondStage[0][unit]) / p;
        }
        return level > 0 ? change / level : 0;
    }

    /** Kish's design effect of unequal weights: what the design costs a variable that has nothing to do with the maps. */
    public double weightingEffect() {
        double[] counts = stage.frame.households();
        return Vectors.sum(counts.length, row -> counts[row] * householdProbability(row))
                * Vectors.sum(counts.length, row -> counts[row] / householdProbability(row))
                / Vectors.square(Vectors.sum(counts));
    }

    /**
     * The scheme of the first stage alone, calibrated on its units' totals.
     *
     * @param domains each set of domains, by rows of the frame
     */
    public StagedScheme firstStage(List<String> names, List<Groups> domains) {
        return selection()
                .calibratedOn(auxiliaries(stage.households, this::unitTotals, names, domains, stage.frame::ofUnits));
    }

    /** The scheme of the whole design. For a frame of clusters that is the first stage. */
    public StagedScheme scheme(List<String> names, List<Groups> domains) {
        if (stage.frame.clusters().isEmpty()) {
            return firstStage(names, domains);
        }

        return selection()
                .thenWithinSharing(
                        stage.frame.clusters().orElseThrow(),
                        withinProbabilities(),
                        stage.frame.maps().get(0).meansInPlace())
                .calibratedOn(auxiliaries(
                        stage.frame.households(), UnaryOperator.identity(), names, domains, UnaryOperator.identity()));
    }

    StagedScheme selection() {
        Optional<Spread> spread = stage.frame.spread();
        Selection selection = switch (method) {
            case BALANCED ->
                Selection.balanced(
                        Stream.of(
                                        Arrays.stream(stage.predicted).limit(stage.frame.named()),
                                        Stream.of(stage.households),
                                        further.values().stream()
                                                .limit(balancedCount)
                                                .map(this::unitTotals))
                                .flatMap(each -> each)
                                .toList(),
                        spread);
            case PIVOTAL ->
                Selection.pivotal(spread.orElseThrow(
                        () -> new InputException("Pivotal selection needs coordinates.", "selection")));
            default -> Selection.simpleRandom();
        };
        return StagedScheme.of(selection.withProbabilities(probabilities), strata, allocation.sizesByLabel());
    }

    /** The count and each predicted total: for the whole frame, and then for each domain that is large enough. The further totals come last. */
    private Auxiliaries auxiliaries(
            double[] counts,
            UnaryOperator<double[]> totalled,
            List<String> names,
            List<Groups> domains,
            UnaryOperator<Groups> onRows) {
        Auxiliaries known = Auxiliaries.none(counts.length);
        double[][] totals = stage.namedMeans().stream().map(totalled).toArray(double[][]::new);
        Groups whole = Groups.single(stage.frame.households().length);
        for (Groups set : Stream.concat(Stream.of(whole), domains.stream()).toList()) {
            Groups ofUnits = stage.frame.ofUnits(set);
            Groups ofRows = onRows.apply(set);
            IntPredicate large = d -> calibrates(ofUnits.members(d));
            known = known.sharing("households", counts, ofRows, large);
            for (int k = 0; k < totals.length; k++) {
                known = known.sharing("predicted " + names.get(k), totals[k], ofRows, large);
            }
        }
        for (Map.Entry<String, double[]> covariate : further.entrySet()) {
            known = known.sharing(
                    covariate.getKey(), totalled.apply(covariate.getValue()), onRows.apply(whole), domain -> true);
        }
        return known;
    }
}
