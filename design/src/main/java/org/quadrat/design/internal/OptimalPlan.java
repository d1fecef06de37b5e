package org.quadrat.design.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Allocation;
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
    private final double[] withinProbabilities;
    private final double[][] secondStage;

    OptimalPlan(
            VarianceTerms stage, SelectionMethod method, Allocation allocation, double[] probabilities, int[] takes) {
        this.stage = stage;
        this.method = method;
        this.allocation = allocation;
        this.strata = allocation.strata().membership().orElseThrow();
        this.probabilities = probabilities;
        this.takes = takes;
        withinProbabilities = stage.withinProbabilities(takes);
        secondStage = stage.secondStage(withinProbabilities);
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
        return probabilities[stage.frame.unitOf(row)] * withinProbabilities[row];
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
        return drawnAtRandomIn(units) >= UNITS_A_TOTAL * (stage.variableCount() + 1) - 1e-6;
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
        double leftToChance = drawn > 0 ? Math.min(1, (stage.variableCount() + 1) / drawn) : 0;
        boolean calibrated = balanced && calibrates(units);
        double imbalance = calibrated ? 0 : balanced && method == SelectionMethod.BALANCED ? leftToChance : 1;
        double mean = stage.meanIn(variable, units);
        double sum = 0;
        for (int unit : units) {
            double first = stage.between[variable][unit]
                    + (calibrated ? 0 : imbalance * stage.imbalance(variable, unit, mean));
            sum += (1 / probabilities[unit] - 1) * first + secondStage[variable][unit] / probabilities[unit];
        }
        return (calibrated ? 1 + leftToChance : 1) * Math.max(0, sum) / Vectors.square(stage.householdsIn(units));
    }

    /** What the overall mean's variance gains if households are drawn from a listing, at random and with no predictions. */
    public double addedByListing(int variable) {
        return Vectors.sum(
                        stage.size(),
                        unit -> (stage.randomSecondStage(variable, unit, takes[unit]) - secondStage[variable][unit])
                                / probabilities[unit])
                / Vectors.square(Vectors.sum(stage.households));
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
                .calibratedOn(auxiliaries(stage.households, stage.predicted, names, domains, stage.frame::ofUnits));
    }

    /** The scheme of the whole design. For a frame of clusters that is the first stage. */
    public StagedScheme scheme(List<String> names, List<Groups> domains) {
        if (stage.frame.clusters().isEmpty()) {
            return firstStage(names, domains);
        }
        double[][] means = stage.frame.maps().stream().map(Predictions::means).toArray(double[][]::new);
        return selection()
                .thenWithin(stage.frame.clusters().orElseThrow(), withinProbabilities, means[0])
                .calibratedOn(auxiliaries(stage.frame.households(), means, names, domains, UnaryOperator.identity()));
    }

    StagedScheme selection() {
        Optional<Spread> spread = stage.frame.unitPlaces().map(Spread::over);
        Selection selection = switch (method) {
            case BALANCED ->
                Selection.balanced(
                        Stream.concat(Arrays.stream(stage.predicted), Stream.of(stage.households))
                                .toList(),
                        spread);
            case PIVOTAL ->
                Selection.pivotal(spread.orElseThrow(
                        () -> new InputException("Pivotal selection needs coordinates.", "selection")));
            default -> Selection.simpleRandom();
        };
        // A size far above the others makes a unit certain, whatever rounding does to the sums.
        double[] sizes = Arrays.stream(probabilities)
                .map(probability -> probability == 1 ? 1e3 : probability)
                .toArray();
        return StagedScheme.of(selection.proportionalTo(sizes), strata, allocation.sizesByLabel());
    }

    /** The count and each predicted total: for the whole frame, and then for each domain that is large enough. */
    private Auxiliaries auxiliaries(
            double[] counts,
            double[][] totals,
            List<String> names,
            List<Groups> domains,
            UnaryOperator<Groups> onRows) {
        Auxiliaries known = Auxiliaries.none(counts.length);
        for (Groups set : Stream.concat(Stream.of(Groups.single(stage.frame.households().length)), domains.stream())
                .toList()) {
            Groups ofUnits = stage.frame.ofUnits(set);
            Groups ofRows = onRows.apply(set);
            IntPredicate large = d -> calibrates(ofUnits.members(d));
            known = known.with("households", counts, ofRows, large);
            for (int k = 0; k < totals.length; k++) {
                known = known.with("predicted " + names.get(k), totals[k], ofRows, large);
            }
        }
        return known;
    }
}
