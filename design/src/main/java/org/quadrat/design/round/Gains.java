package org.quadrat.design.round;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.sampling.allocation.Strata;

/**
 * What each ingredient of a design gains. Every step is scored on the design's own map, with the same number of strata,
 * so the steps differ in one thing only.
 */
final class Gains {
    /** A larger frame is scored on evenly spaced units of it. */
    private static final int MOST_UNITS = 50_000;

    private Gains() {}

    static Optional<Table> of(DesignedRound round) {
        CheckedMap map = round.maps().get(0);
        Strata own = round.allocation().strata();
        boolean plain =
                own.summaries().stream().allMatch(stratum -> stratum.label().matches("\\d+"));
        int count = own.summaries().size();
        if (!plain
                || count < 2
                || count > MOST_UNITS
                || map.linearPredictions().isEmpty()
                || round.promise().relativeEfficiency().isEmpty()) {
            return Optional.empty();
        }
        int size = map.predictions().size();
        int[] units = IntStream.range(0, Math.min(size, MOST_UNITS))
                .map(k -> (int) ((long) k * size / Math.min(size, MOST_UNITS)))
                .toArray();
        double[] means = Vectors.select(map.predictions().means(), units);
        double[] variances = Vectors.select(map.predictions().variances(), units);
        Groups actual = own.membership().orElseThrow().select(units);
        // The linear trend's strata have the same sizes as the design's, but are cut from its own ranking of the units.
        int[] ranked = Vectors.order(Vectors.select(map.linearPredictions().orElseThrow(), units));
        int[] labels = new int[units.length];
        for (int h = 0, position = 0; h < actual.count(); h++) {
            for (int k = 0; k < actual.size(h); k++) {
                labels[ranked[position++]] = h;
            }
        }
        Groups linear = map.trend().equals("linear") ? actual : Groups.numbered(labels);
        double rate = (double) round.allocation().n() / size;
        ToDoubleBiFunction<Groups, Boolean> efficiency =
                (strata, neyman) -> variance(Groups.single(units.length), false, means, variances, rate)
                        / variance(strata, neyman, means, variances, rate);

        Map<String, Double> steps = new LinkedHashMap<>();
        double promised = round.promise().relativeEfficiency().orElseThrow();
        boolean equalWithinStrata = round.stratified().isPresent();
        boolean blended = !map.trend().equals("linear");
        steps.put("strata", efficiency.applyAsDouble(linear, false));
        steps.put("allocation", equalWithinStrata && !blended ? promised : efficiency.applyAsDouble(linear, true));
        if (blended) {
            steps.put("map", equalWithinStrata ? promised : efficiency.applyAsDouble(actual, true));
        }
        if (!equalWithinStrata) {
            steps.put("balance", promised);
        }
        return Optional.of(steps)
                .filter(all -> all.values().stream().allMatch(value -> value > 0 && Double.isFinite(value)))
                .map(all -> Table.ofRows("gains", all.size())
                        .with("ingredient", List.copyOf(all.keySet()))
                        .with("relative_efficiency", Vectors.of(all.values())));
    }

    /** Σ N_h·S_h²·(N_h/n_h − 1), for a sample that is shared in proportion to N_h or to N_h·S_h. */
    private static double variance(Groups strata, boolean neyman, double[] means, double[] variances, double rate) {
        double[] sd = Vectors.of(
                strata.count(),
                h -> Math.sqrt(Vectors.variance(Vectors.select(means, strata.members(h)))
                        + Vectors.mean(Vectors.select(variances, strata.members(h)))));
        double meanSd = Vectors.sum(sd.length, h -> strata.size(h) * sd[h]) / means.length;
        return Vectors.sum(
                sd.length, h -> strata.size(h) * sd[h] * sd[h] * Math.max(0, (neyman ? meanSd / sd[h] : 1) / rate - 1));
    }
}
