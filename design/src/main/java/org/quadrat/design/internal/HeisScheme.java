package org.quadrat.design.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.ZOrder;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.sampling.internal.planning.Shares;

/**
 * The variance that today's scheme would have on a mapped frame: clusters in proportion to size within each cell, and
 * random households within them. At its best, the clusters are taken systematically from a list in geographic order. That
 * acts as if each stretch of the list which holds one expected cluster were a stratum.
 */
public final class HeisScheme {
    private final VarianceTerms stage;
    private final double[] visits;
    private final List<int[]> lists = new ArrayList<>();

    /** The scheme shares its visits among the cells as the plan does. */
    public HeisScheme(OptimalPlan plan) {
        stage = plan.stage();
        visits = Vectors.of(
                stage.cells.count(),
                cell -> Arrays.stream(stage.cells.members(cell))
                        .mapToDouble(plan::visits)
                        .sum());
        Optional<double[]> ranks = stage.frame.unitPlaces().map(HeisScheme::geographicRanks);
        for (int cell = 0; cell < visits.length; cell++) {
            int[] units = stage.cells.members(cell);
            lists.add(ranks.map(all -> Vectors.select(units, Vectors.order(Vectors.select(all, units))))
                    .orElse(units));
        }
    }

    /** Each place's position along a curve that keeps neighbours together. */
    public static double[] geographicRanks(Locations places) {
        int[] order = ZOrder.of(Embedding.pointsOf(places));
        double[] ranks = new double[order.length];
        IntStream.range(0, order.length).forEach(position -> ranks[order[position]] = position);
        return ranks;
    }

    /** The variance of a variable's overall mean, with this many times the plan's visits. */
    public double variance(int variable, double multiple, boolean sorted) {

        double sum = 0;
        for (int cell = 0; cell < visits.length; cell++) {
            int[] units = lists.get(cell);
            double[] probabilities = multiple * visits[cell] >= units.length
                    ? Vectors.of(units.length, k -> 1)
                    : Shares.of(
                            Vectors.of(units.length, k -> Math.max(1e-6, stage.households[units[k]])),
                            multiple * visits[cell],
                            0,
                            1);
            double mean = stage.householdsIn(units) > 0 ? stage.meanIn(variable, units) : 0;
            double[] zoneMeans =
                    sorted ? zoneMeans(variable, units, probabilities) : Vectors.of(units.length, k -> mean);
            for (int k = 0; k < units.length; k++) {
                int unit = units[k];
                double size = stage.households[unit];

                sum += (1 / probabilities[k] - 1)
                                * (stage.between[variable][unit]
                                        + Vectors.square(stage.predicted[variable][unit] - size * zoneMeans[k]))
                        + stage.randomSecondStage(variable, unit, stage.take) / probabilities[k];
            }
        }
        return sum / Vectors.square(Vectors.sum(stage.households));
    }

    private double[] zoneMeans(int variable, int[] units, double[] probabilities) {
        double[] means = new double[units.length];
        double passed = 0;
        for (int start = 0, end = 1; end <= units.length; end++) {
            passed += probabilities[end - 1];
            if (passed >= 1 || end == units.length) {
                int[] zone = Arrays.copyOfRange(units, start, end);
                Arrays.fill(means, start, end, stage.householdsIn(zone) > 0 ? stage.meanIn(variable, zone) : 0);
                passed -= 1;
                start = end;
            }
        }
        return means;
    }

    /** How many times the plan's visits the scheme needs to reach a variance, unless even all its clusters would not. */
    public OptionalDouble multipleFor(int variable, double variance, boolean sorted) {
        double high = IntStream.range(0, visits.length)
                .mapToDouble(cell -> lists.get(cell).length / visits[cell])
                .max()
                .orElseThrow();
        if (variance(variable, high, sorted) > variance) {
            return OptionalDouble.empty();
        }
        double low = 0.01;
        while (high > 1.003 * low) {
            double middle = Math.sqrt(low * high);
            boolean enough = variance(variable, middle, sorted) <= variance;
            low = enough ? low : middle;
            high = enough ? middle : high;
        }
        return OptionalDouble.of(high);
    }
}
