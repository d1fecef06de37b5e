package org.quadrat.design.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.ZOrder;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.internal.planning.Shares;

/**
 * The variance that a scheme without a map would have on a mapped frame. Clusters are drawn in proportion to the frame's
 * counts within each cell, and a fixed take at random within them.
 *
 * <p>Systematic selection from a sorted list acts as if each stretch of it which holds one expected cluster were a stratum.
 * Calibration on p totals leaves only residuals, and costs a factor of 1 + p/n.
 */
public final class OfficeScheme {
    private final VarianceTerms stage;
    private final double[] visits;
    private final double[] sizes;

    /** The units of each cell, in the order of selection if that is systematic. */
    private final List<int[]> lists;

    private final boolean sorted;

    /** Whether a draw stands for its zone alone. Release 0.2.0 also gave it a finite-population correction. */
    private final boolean drawnFromZones;

    private final List<Residuals> plain;
    private final Optional<List<Residuals>> calibrated;
    private final int totalCount;

    private OfficeScheme(
            VarianceTerms stage,
            double[] visits,
            Optional<double[]> order,
            Groups strata,
            List<Residuals> plain,
            Optional<List<Residuals>> calibrated,
            Release release) {
        MappedFrame frame = stage.frame;
        this.plain = plain;
        this.calibrated = calibrated;
        this.stage = stage;
        this.visits = visits;
        this.sorted = order.isPresent();
        this.drawnFromZones = sorted && release == Release.CURRENT;
        double[] counts = countsOf(stage);
        sizes = frame.unitSums(row -> counts[row]);

        Groups ofUnits = frame.ofUnits(strata);
        lists = IntStream.range(0, visits.length)
                .mapToObj(stage.cells::members)
                .map(units -> order.map(ranks -> Vectors.select(
                                units,
                                Vectors.order(Vectors.of(
                                        units.length,
                                        k -> (double) ofUnits.groupOf(units[k]) * sizes.length + ranks[units[k]]))))
                        .orElse(units))
                .toList();

        totalCount = frame.office().map(office -> office.covariates().size()).orElse(0);
    }

    private static Groups strataOf(MappedFrame frame) {
        return frame.office()
                .map(office -> crossed(crossed(frame.cells(), office.regions()), office.kinds()))
                .orElse(frame.cells());
    }

    private static Groups crossed(Groups first, Groups second) {
        if (second.count() == 1) {
            return first;
        }
        return Groups.numbered(IntStream.range(0, first.rowCount())
                .map(row -> first.groupOf(row) * second.count() + second.groupOf(row))
                .toArray());
    }

    private static double[] countsOf(VarianceTerms stage) {
        return stage.frame.office().map(MappedFrame.Office::counts).orElse(stage.frame.households());
    }

    /** The HEIS scheme, for the first variable alone: stratified by region and by urban or rural, and at its best sorted geographically, but not calibrated. */
    public static OfficeScheme heis(OptimalPlan plan, boolean sorted, Release release) {
        VarianceTerms stage = plan.stage();
        Groups strata = strataOf(stage.frame);
        Optional<double[]> order =
                (sorted ? stage.frame.unitPlaces() : Optional.<Locations>empty()).map(OfficeScheme::geographicRanks);
        return new OfficeScheme(
                stage,
                plan.visitsByCell(),
                order,
                strata,
                Residuals.ofMaps(
                        stage, 1, countsOf(stage), order.isPresent() ? stage.frame.cells() : strata, List.of()),
                Optional.empty(),
                release);
    }

    /** The conventional design with so many clusters in each cell. It is sorted in the frame's order or by its coordinates, whichever is better. */
    public static OfficeScheme conventional(VarianceTerms stage, double[] visits) {
        Stream<double[]> orders = Stream.concat(
                Stream.of(Vectors.of(stage.size(), unit -> unit)),
                stage.frame.unitPlaces().map(OfficeScheme::geographicRanks).stream());
        Groups strata = strataOf(stage.frame);
        Function<List<double[]>, List<Residuals>> leftBy = covariates ->
                Residuals.ofMaps(stage, stage.variableCount(), countsOf(stage), stage.frame.cells(), covariates);
        List<Residuals> plain = leftBy.apply(List.of());
        Optional<List<Residuals>> calibrated = stage.frame
                .office()
                .map(office -> leftBy.apply(List.copyOf(office.covariates().values())));
        return orders.map(order ->
                        new OfficeScheme(stage, visits, Optional.of(order), strata, plain, calibrated, Release.CURRENT))
                .min(Comparator.comparingDouble(scheme -> scheme.variance(0, 1)))
                .orElseThrow();
    }

    /** The mean cost of a cluster of each cell under selection by size, and then each cell's households. */
    public static double[][] costsAndSizes(VarianceTerms stage, double[] costs) {
        double[] counts = countsOf(stage);
        double[] sizes = stage.frame.unitSums(row -> counts[row]);
        double[] households =
                Vectors.of(stage.cells.count(), cell -> Vectors.sum(Vectors.select(sizes, stage.cells.members(cell))));
        return new double[][] {
            Vectors.of(
                    households.length,
                    cell -> Arrays.stream(stage.cells.members(cell))
                                    .mapToDouble(unit -> sizes[unit] * costs[unit])
                                    .sum()
                            / households[cell]),
            households
        };
    }

    /** Each place's position along a curve that keeps neighbours together. */
    public static double[] geographicRanks(Locations places) {
        int[] order = ZOrder.of(Embedding.pointsOf(places));
        double[] ranks = new double[order.length];
        IntStream.range(0, order.length).forEach(position -> ranks[order[position]] = position);
        return ranks;
    }

    /** Each first-stage unit's inclusion probability, with this many times the clusters. */
    double[] probabilities(double multiple) {
        double[] all = new double[sizes.length];
        for (int cell = 0; cell < visits.length; cell++) {
            int[] units = lists.get(cell);
            double[] own = multiple * visits[cell] >= units.length
                    ? Vectors.filled(units.length, 1)
                    : Shares.of(
                            Vectors.of(units.length, k -> Math.max(1e-6, sizes[units[k]])),
                            multiple * visits[cell],
                            0,
                            1);
            IntStream.range(0, units.length).forEach(k -> all[units[k]] = own[k]);
        }
        return all;
    }

    /** The variance of a variable's overall mean, with this many times the clusters. It is calibrated only if that helps. */
    public double variance(int variable, double multiple) {
        return varianceFor(variable).applyAsDouble(multiple);
    }

    private DoubleUnaryOperator varianceFor(int variable) {
        Residuals raw = plain.get(variable);
        Optional<Residuals> left = calibrated.map(each -> each.get(variable));
        return multiple -> {
            double[] probabilities = probabilities(multiple);
            return Math.min(
                            Vectors.sum(terms(variable, raw, probabilities)),
                            left.map(own -> Vectors.sum(terms(variable, own, probabilities))
                                            * (1 + totalCount / (multiple * Vectors.sum(visits))))
                                    .orElse(Double.POSITIVE_INFINITY))
                    / Vectors.square(Vectors.sum(stage.households));
        };
    }

    /** The variance of a variable's mean in any domain, given its units. Calibration to national totals does not help there. */
    public ToDoubleFunction<int[]> domainVariance(int variable) {
        double[] terms = terms(variable, plain.get(variable), probabilities(1));
        return units -> units.length == terms.length
                ? variance(variable, 1)
                : Vectors.sum(Vectors.select(terms, units)) / Vectors.square(stage.householdsIn(units));
    }

    /** What each unit adds to the variance of a total. */
    private double[] terms(int variable, Residuals left, double[] probabilities) {
        double[] totals = sorted ? withinZones(left.totals(), probabilities) : left.totals();
        return Vectors.of(
                sizes.length,
                unit -> (1 / probabilities[unit] - 1) * stage.between[variable][unit]
                        // One draw from a zone has no finite-population correction beyond the zone's own mean.
                        + (1 / probabilities[unit] - (drawnFromZones && probabilities[unit] < 1 ? 0 : 1))
                                * Vectors.square(totals[unit])
                        + stage.randomSecondStage(variable, unit, stage.take, left.spreads()[unit])
                                / probabilities[unit]);
    }

    private double[] withinZones(double[] residuals, double[] probabilities) {
        double[] left = residuals.clone();
        for (int[] units : lists) {
            double passed = 0;
            for (int start = 0, end = 1; end <= units.length; end++) {
                passed += probabilities[units[end - 1]];
                if (passed >= 1 || end == units.length) {
                    int[] zone = Arrays.copyOfRange(units, start, end);
                    double mean = Vectors.sum(Vectors.select(residuals, zone))
                            / Math.max(1e-150, Vectors.sum(Vectors.select(sizes, zone)));
                    Arrays.stream(zone).forEach(unit -> left[unit] -= sizes[unit] * mean);
                    passed -= 1;
                    start = end;
                }
            }
        }
        return left;
    }

    /** How many times its clusters the scheme needs to reach a variance, unless even all its clusters would not. */
    public OptionalDouble multipleFor(int variable, double variance) {
        DoubleUnaryOperator with = varianceFor(variable);
        double high = IntStream.range(0, visits.length)
                .mapToDouble(cell -> lists.get(cell).length / visits[cell])
                .max()
                .orElseThrow();
        if (with.applyAsDouble(high) > variance) {
            return OptionalDouble.empty();
        }
        double low = 0.01;
        while (high > 1.003 * low) {
            double middle = Math.sqrt(low * high);
            boolean enough = with.applyAsDouble(middle) <= variance;
            low = enough ? low : middle;
            high = enough ? middle : high;
        }
        return OptionalDouble.of(high);
    }
}
