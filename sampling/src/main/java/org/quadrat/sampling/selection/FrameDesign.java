package org.quadrat.sampling.selection;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.estimation.Auxiliaries;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.internal.calibration.KnownTotals;

/**
 * A first stage as it bears on every unit of its frame, from which further samples can be drawn.
 *
 * @param order the values by which a systematic selection's list is sorted
 * @param totals what the weights are calibrated to
 * @param balanced the numbers of those totals that the selection is balanced on too
 */
@Internal
public record FrameDesign(
        Groups strata,
        double[] probabilities,
        SelectionMethod method,
        Optional<Spread> spread,
        Optional<double[]> order,
        Optional<KnownTotals> totals,
        List<Integer> balanced) {
    public FrameDesign {
        Require.sameSize(strata.rowCount(), probabilities.length, "probabilities");
    }

    /** Probabilities in proportion to sizes, for so many units of each stratum. */
    public static double[] proportionalTo(Groups strata, double[] sizes, ToIntFunction<String> counts) {
        double[] all = new double[sizes.length];
        for (int h = 0; h < strata.count(); h++) {
            int[] units = strata.members(h);
            double[] own = InclusionProbabilities.proportionalTo(
                    Vectors.select(sizes, units), Math.min(units.length, counts.applyAsInt(strata.label(h))));
            IntStream.range(0, units.length).forEach(k -> all[units[k]] = own[k]);
        }
        return all;
    }

    /** The planned sample of each stratum. */
    public Map<String, Integer> counts() {
        return IntStream.range(0, strata.count()).boxed().collect(Collectors.toMap(strata::label, h ->
                (int) Math.round(Vectors.sum(Vectors.select(probabilities, strata.members(h))))));
    }

    public StagedScheme scheme() {
        Selection selection = switch (method) {
            case BALANCED ->
                Selection.balanced(
                        balanced.stream()
                                .map(k -> totals.orElseThrow().column(k))
                                .toList(),
                        spread);
            case SYSTEMATIC -> order.map(Selection::sortedBy).orElseGet(Selection::systematic);
            default -> spread.map(Selection::pivotal).orElseGet(Selection::simpleRandom);
        };
        StagedScheme scheme = StagedScheme.of(selection.withProbabilities(probabilities), strata, counts());
        return totals.map(Auxiliaries::of).map(scheme::calibratedOn).orElse(scheme);
    }
}
